//! The networks that the benchmarks run on, with links of reliability 0.9.

use netrel_algorithms::{Link, Model, Network, Rng};

fn network(nodes: usize, ends: impl Iterator<Item = (usize, usize)>) -> Network {
    let mut rng = Rng::new(1);
    let links =
        ends.map(|(source, target)| Link::new(source, target, 1.0 + rng.below(100) as f64, 0.9));
    Network::new(nodes, links.collect()).unwrap()
}

pub fn between(network: Network, source: usize, target: usize) -> Network {
    let mut model = Model::default();
    model.terminals = Some(vec![source, target]);
    network.with_model(model).unwrap()
}

pub fn complete(nodes: usize) -> Network {
    network(
        nodes,
        (0..nodes).flat_map(|source| (source + 1..nodes).map(move |target| (source, target))),
    )
}

pub fn grid(side: usize) -> Network {
    let right = (0..side * side).filter(|node| (node + 1) % side != 0).map(|node| (node, node + 1));
    network(side * side, right.chain((0..side * (side - 1)).map(|node| (node, node + side))))
}

/// The chords are a random matching of nodes that are not neighbours; half as many as the nodes
/// make a cubic graph, which no reduction shrinks.
pub fn ring_with_chords(nodes: usize, chords: usize) -> Network {
    let (mut order, mut rng): (Vec<_>, _) = ((0..nodes).collect(), Rng::new(1));
    while order.chunks(2).any(|pair| [1, nodes - 1].contains(&pair[0].abs_diff(pair[1]))) {
        rng.shuffle(&mut order);
    }
    let ring = (0..nodes).map(|node| (node, (node + 1) % nodes));
    network(nodes, ring.chain(order.chunks(2).take(chords).map(|pair| (pair[0], pair[1]))))
}
