use proptest::prelude::*;

use super::*;
use crate::testing::{
    any_modelled_network, any_network, any_uniform_network, close, complete, enumerate,
    enumerate_model, grid, quick,
};
use crate::{Link, Model, Rng};

fn connections(network: &Network) -> Vec<Connection> {
    network.links().iter().map(Connection::from).collect()
}

fn agree(left: Reliability, right: Reliability) -> bool {
    close(left.up, right.up) && close(left.down, right.down)
}

proptest! {
    #![proptest_config(quick(400))]

    #[test]
    fn both_tails_match_enumeration(network in prop_oneof![any_network(), any_uniform_network()]) {
        let (up, down) = enumerate(network.nodes(), network.links());
        let exact = Exact::default().reliability(&network).unwrap();
        prop_assert!(agree(exact, Reliability { up, down }), "{exact:?} against {up}, {down}");
    }

    #[test]
    fn every_model_matches_enumeration_with_and_without_each_link(network in any_modelled_network()) {
        let exact = Exact::default().reliability(&network).unwrap();
        prop_assert!(agree(exact, enumerate_model(&network, None)), "{exact:?}");
        let without = Exact::default().without_each_link(&System::of(&network)).unwrap();
        prop_assert_eq!(without.len(), network.links().len());
        for (link, remaining) in without.into_iter().enumerate() {
            prop_assert!(agree(remaining, enumerate_model(&network, Some(link))), "link {link}");
        }
    }

    #[test]
    fn failing_junctions_side_by_side_match_enumeration(network in any_uniform_network(), seed: u64) {
        let (nodes, mut rng) = (network.nodes().min(5), Rng::new(seed));
        let inside = network.links().iter().filter(|link| link.ends.iter().all(|&end| end < nodes));
        let node_reliabilities = (0..nodes).map(|node| if node < 2 { 1.0 } else { rng.unit() }).collect();
        let model = Model { terminals: Some(vec![0, 1]), node_reliabilities, ..Model::default() };
        let network = Network::new(nodes, inside.take(7).copied().collect()).unwrap().with_model(model).unwrap();
        prop_assert!(agree(Exact::default().reliability(&network).unwrap(), enumerate_model(&network, None)));
    }

    #[test]
    fn a_line_with_terminals_matches_enumeration_with_and_without_each_link(
        network in any_uniform_network(),
        seed: u64,
    ) {
        let mut rng = Rng::new(seed);
        let mut links = network.links()[..network.links().len().min(9)].to_vec();
        links.iter_mut().for_each(|link| link.reliability = 1.0 - 0.6 * rng.unit().powi(3));
        let mut terminals: Vec<_> = (0..network.nodes()).collect();
        rng.shuffle(&mut terminals);
        terminals.truncate(2 + rng.below(3));
        let model = Model { terminals: Some(terminals), ..Model::default() };
        let network = Network::new(network.nodes(), links).unwrap().with_model(model).unwrap();
        let (system, limits) = (System::of(&network), Exact::default().limits);
        let line = unreduced::Line::new(&system, f64::INFINITY).filter(|_| system.is_joined_by(|_| true));
        prop_assume!(line.is_some());
        let line = line.unwrap();
        prop_assert!(agree(line.programme.reliability(&limits).unwrap(), enumerate_model(&network, None)));
        for (link, remaining) in line.without_each_link(&system, &limits).unwrap().into_iter().enumerate() {
            prop_assert!(close(remaining.down, enumerate_model(&network, Some(link)).down), "link {link}");
        }
    }

    #[test]
    fn every_programme_and_order_gives_the_same_value(nodes in 5..=9usize, seed: u64) {
        let mut rng = Rng::new(seed);
        let mut links = complete(nodes, 0.9, seed).links().to_vec();
        links.retain(|_| rng.chance(0.8));
        links.iter_mut().for_each(|link| link.reliability = 1.0 - rng.unit().powi(3) * 0.6);
        let network = Network::new(nodes, links).unwrap();
        let expected = Exact::default().reliability(&network).unwrap();

        let mut exact = Exact::default();
        let factor = exact.kernel.reduce(nodes, connections(&network).into_iter());
        prop_assume!(exact.kernel.nodes().len() > 1 && exact.order.greedy(&exact.kernel, nodes) == Ok(true));
        for sweep in [exact.order.clone(), order::beam(&exact.kernel, 3, 1.0).unwrap()] {
            let steps = exact.steps.steps(&exact.kernel, sweep.nodes());
            prop_assert!(agree(factor.and(hashed::run(steps, &exact.limits).unwrap()), expected));
            prop_assert!(agree(factor.and(exact.tabled.run(steps)), expected));
            if let Some(line) = TransferMatrix::new(steps, Terminals::All) {
                prop_assert!(agree(factor.and(line.reliability(&exact.limits).unwrap()), expected));
            }
        }
        if let Some(by_subsets) = subsets::reliability(nodes, &connections(&network), 1 << 20) {
            prop_assert!(agree(by_subsets, expected));
        }
    }
}

#[test]
fn a_line_and_an_annealed_tree_agree_with_the_hashed_sweep_on_an_uneven_grid() {
    let (mut links, mut rng) = (grid(9, 0.9), Rng::new(1));
    links.iter_mut().for_each(|link| link.reliability = 1.0 - 0.3 * rng.unit());
    let network = Network::new(81, links).unwrap();
    let mut exact = Exact::with_work_limit(1e9);
    let expected = exact.reliability(&network).unwrap();
    let factor = exact.kernel.reduce(81, connections(&network).into_iter());
    exact.order.greedy(&exact.kernel, 81).unwrap();
    assert!(agree(factor.and(exact.line().unwrap().reliability(&exact.limits).unwrap()), expected));
    let system = System::of(&network);
    let tree = Decomposition::new(&system, f64::INFINITY, &exact.limits).unwrap();
    assert!(agree(tree.reliability(&exact.limits).unwrap(), expected));

    // With so little memory, the pass back has to compute stretches again.
    let cramped = Exact::with_memory_limit(500_000);
    let line = unreduced::Line::new(&system, f64::INFINITY).unwrap();
    let by_tree = tree.without_each_link(&exact.limits).unwrap();
    let by_line = line.without_each_link(&system, &cramped.limits).unwrap();
    assert_eq!(by_line.len(), by_tree.len());
    assert!(by_line.iter().zip(by_tree).all(|(line, tree)| close(line.down, tree.down)));
}

#[test]
fn terminals_on_the_rim_of_a_grid_get_a_line_that_agrees_with_the_tree() {
    let (mut links, mut rng) = (grid(7, 0.9), Rng::new(1));
    links.iter_mut().for_each(|link| link.reliability = 1.0 - 0.3 * rng.unit());
    let (whole, limits) = (System::of(&Network::new(49, links).unwrap()), Exact::default().limits);
    for terminals in [&[0, 48][..], &[6, 42], &[3, 21, 27, 45]] {
        let is_terminal = (0..49).map(|node| terminals.contains(&node)).collect();
        let system = System { is_terminal, ..whole.clone() };
        let tree = Decomposition::new(&system, f64::INFINITY, &limits).unwrap();
        let line = unreduced::Line::new(&system, f64::INFINITY).unwrap();
        let expected = tree.reliability(&limits).unwrap();
        assert!(agree(line.programme.reliability(&limits).unwrap(), expected), "{terminals:?}");
        assert!(agree(Exact::default().of_system(&system).unwrap(), expected));
    }
}

#[test]
fn the_gates_of_junctions_that_were_merged_keep_all_their_links() {
    // Each terminal has two links to a junction of its own. A bound then merges the junctions.
    let links = [(0, 2), (0, 2), (1, 3), (1, 3)]
        .map(|(source, target)| Link::new(source, target, 1.0, 1.0));
    let node_reliabilities = vec![1.0, 1.0, 0.5, 0.5];
    let model = Model { terminals: Some(vec![0, 1]), node_reliabilities, ..Model::default() };
    let network = Network::new(4, links.into()).unwrap().with_model(model).unwrap();
    let mut system = System::of(&network);
    system.connections.iter_mut().for_each(|link| link.ends = link.ends.map(|end| end.min(2)));
    assert_eq!(Exact::default().of_system(&system).unwrap().value(), 0.25);
}

#[test]
fn published_values_are_reproduced() {
    let mut exact = Exact::default();
    assert!(
        (exact.reliability(&complete(6, 0.9, 0)).unwrap().value() - 0.99993987108648).abs() < 1e-14
    );
    // From graphillion 2.1.
    let grid = Network::new(64, grid(8, 0.9)).unwrap();
    assert!(close(exact.reliability(&grid).unwrap().value(), 0.9250282165299377));
}

#[test]
fn a_tiny_unreliability_keeps_its_digits() {
    let unreliability = Exact::default().reliability(&complete(12, 0.999, 0)).unwrap().down;
    assert!((unreliability / 12e-33 - 1.0).abs() < 1e-9, "{unreliability}");
}

#[test]
fn an_unreliable_dense_network_keeps_its_digits() {
    // All but spanning trees are negligible, and Cayley counts those.
    let reliability = Exact::default().reliability(&complete(10, 1e-12, 0)).unwrap().value();
    assert!((reliability / 1e-100 - 1.0).abs() < 1e-9, "{reliability}");
}

#[test]
fn blocks_multiply() {
    let block = complete(12, 0.6, 0);
    let shifted = |by: usize| {
        block.links().iter().map(move |link| Link { ends: link.ends.map(|end| end + by), ..*link })
    };
    let links =
        shifted(0).chain(shifted(11)).chain(shifted(23)).chain([Link::new(3, 30, 1.0, 0.5)]);
    let mut exact = Exact::default();
    let one = exact.reliability(&block).unwrap().value();
    let chain = exact.reliability(&Network::new(35, links.collect()).unwrap()).unwrap();
    assert!(close(chain.value(), one.powi(3) * 0.5));
}

#[test]
fn limits_are_kept() {
    let grid = Network::new(100, grid(10, 0.9)).unwrap();
    assert_eq!(Exact::with_memory_limit(20_000).reliability(&grid), Err(OutOfReach));
    assert_eq!(Exact::with_work_limit(1e5).reliability(&grid), Err(OutOfReach));
    assert_eq!(Exact::default().reliability(&complete(40, 0.9, 0)), Err(OutOfReach));
}
