//! Slow, obvious answers and random cases for the property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::network::Components;
use crate::{Link, Network, Problem, Rng};

/// A seeded run of `cases` cases that leaves no files behind.
pub fn quick(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2009);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Reliability and unreliability, each summed over every state of the links.
pub fn enumerate(nodes: usize, links: &[Link]) -> (f64, f64) {
    let (mut up, mut down) = (0.0, 0.0);
    for state in 0..1usize << links.len() {
        let mut components = Components::new(nodes);
        let mut probability = 1.0;
        for (index, link) in links.iter().enumerate() {
            if state >> index & 1 == 1 {
                components.join(link.ends);
                probability *= link.reliability;
            } else {
                probability *= 1.0 - link.reliability;
            }
        }
        *(if components.count() == 1 { &mut up } else { &mut down }) += probability;
    }
    (up, down)
}

/// The reliability of every design, indexed by one bit a link.
pub fn reliability_of_every_design(network: &Network) -> Vec<f64> {
    let links = network.links();
    let connects = |design: usize| {
        let chosen = (0..links.len()).filter(|link| design >> link & 1 == 1);
        Components::default().connect(network.nodes(), chosen.map(|link| &links[link]))
    };
    let mut table: Vec<f64> =
        (0..1 << links.len()).map(|design| f64::from(u8::from(connects(design)))).collect();
    // Lets the links fail one at a time.
    for (index, link) in links.iter().enumerate() {
        for design in (0..table.len()).filter(|design| design >> index & 1 == 1) {
            table[design] = link.reliability * table[design]
                + (1.0 - link.reliability) * table[design ^ 1 << index];
        }
    }
    table
}

/// Every feasible design, as its links.
pub fn feasible_designs(problem: &Problem) -> Vec<Vec<usize>> {
    let count = problem.network().links().len();
    (reliability_of_every_design(problem.network()).into_iter().enumerate())
        .filter(|&(_, reliability)| problem.is_met_by(reliability))
        .map(|(design, _)| (0..count).filter(|link| design >> link & 1 == 1).collect::<Vec<_>>())
        .filter(|links| problem.built().iter().all(|built| links.contains(built)))
        .collect()
}

/// The least cost of any feasible design.
pub fn optimum(problem: &Problem) -> Option<f64> {
    feasible_designs(problem).iter().map(|links| problem.network().cost_of(links)).reduce(f64::min)
}

pub fn close(left: f64, right: f64) -> bool {
    (left - right).abs() <= 1e-10 * left.abs().max(right.abs())
}

pub fn complete(nodes: usize, reliability: f64, seed: u64) -> Network {
    let mut rng = Rng::new(seed);
    let pairs = (0..nodes).flat_map(|source| (source + 1..nodes).map(move |to| (source, to)));
    let links = pairs.map(|(u, v)| Link::new(u, v, 1.0 + rng.below(100) as f64, reliability));
    Network::new(nodes, links.collect()).unwrap()
}

pub fn complete_problem(nodes: usize, reliability: f64, target: f64, seed: u64) -> Problem {
    Problem::new(complete(nodes, reliability, seed), target).unwrap()
}

pub fn with_costs(problem: &Problem, cost: impl Fn(f64) -> f64) -> Problem {
    let links =
        problem.network().links().iter().map(|link| Link { cost: cost(link.cost), ..*link });
    let network = Network::new(problem.network().nodes(), links.collect()).unwrap();
    Problem::new(network, problem.target()).unwrap()
}

/// Multigraphs of up to 7 nodes and 13 links, with every awkward cost and reliability.
pub fn any_network() -> impl Strategy<Value = Network> {
    let palettes: [&[f64]; 6] = [
        &[1e-17, 1e-9],
        &[0.9],
        &[0.7, 0.9, 0.99],
        &[0.0, 0.3, 0.8, 0.95, 1.0],
        &[0.999, 0.999_999_9],
        &[0.05, 0.5],
    ];
    (2..=7usize, 0..=13usize, 0..palettes.len(), any::<u64>()).prop_map(
        move |(nodes, count, palette, seed)| {
            let mut rng = Rng::new(seed);
            let links = (0..count).map(|index| {
                // The first links form a path, or few cases would be connected.
                let source = if index + 1 < nodes { index } else { rng.below(nodes) };
                let step = if index + 1 < nodes { 1 } else { 1 + rng.below(nodes - 1) };
                let cost = rng.below(40) as f64 / if seed % 2 == 0 { 1.0 } else { 4.0 };
                let cost = if seed % 10 == 0 { Link::MAX_COST - cost } else { cost };
                let reliability = rng.choose(palettes[palette]).unwrap();
                let link = Link::new(source, (source + step) % nodes, cost, reliability);
                Link { built: seed % 3 == 0 && rng.chance(0.2), ..link }
            });
            Network::new(nodes, links.collect()).unwrap()
        },
    )
}

/// Simple graphs of up to 8 nodes and 14 links, all equally reliable.
pub fn any_uniform_network() -> impl Strategy<Value = Network> {
    let reliability = prop::sample::select(vec![0.3, 0.8, 0.9, 0.95, 0.999]);
    (3..=8usize, 8..=14usize, reliability, any::<u64>()).prop_map(|(nodes, count, r, seed)| {
        let mut links = complete(nodes, r, seed).links().to_vec();
        Rng::new(seed).shuffle(&mut links);
        links.truncate(count);
        Network::new(nodes, links).unwrap()
    })
}

/// Problems whose target is mostly the reliability of one of their designs, so that it binds.
pub fn any_problem() -> impl Strategy<Value = Problem> {
    (prop_oneof![any_network(), any_uniform_network()], any::<u64>()).prop_map(|(network, seed)| {
        let mut rng = Rng::new(seed);
        let links: Vec<Link> =
            network.links().iter().copied().filter(|_| rng.chance(0.8)).collect();
        let reached = enumerate(network.nodes(), &links).0.min(1.0);
        let target = if reached > 0.0 { reached } else { rng.choose(&[0.5, 0.9, 1.0]).unwrap() };
        Problem::new(network, target).unwrap()
    })
}
