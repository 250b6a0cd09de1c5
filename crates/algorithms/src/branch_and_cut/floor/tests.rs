use std::sync::Arc;

use proptest::prelude::*;

use super::distance_tree::DistanceTree;
use super::*;
use crate::network::Components;
use crate::testing::{any_modelled_problem, any_network, any_problem, optimum, quick};
use crate::{Link, Model, Network, Problem, Rng, Unlisted};

fn floor_of(problem: &Problem) -> f64 {
    let context = Context::new(problem);
    context.unit.lower_bound(floor(&context, &Deadline::default()).bound)
}

/// Kruskal's method.
fn spanning_tree(nodes: usize, mut edges: Vec<([usize; 2], f64)>) -> f64 {
    let mut components = Components::new(nodes);
    sort_by_number(&mut edges, |edge| edge.1);
    edges.iter().filter(|edge| components.join(edge.0)).map(|edge| edge.1).sum()
}

#[derive(Debug)]
struct Hidden {
    links: Vec<Link>,
    places: Option<Vec<[f64; 3]>>,
}

impl Unlisted for Hidden {
    fn links_at(&self, node: usize, cost: f64) -> Vec<Link> {
        self.links.iter().filter(|it| it.ends.contains(&node) && it.cost <= cost).copied().collect()
    }

    fn places(&self) -> Option<(Vec<[f64; 3]>, f64)> {
        Some((self.places.clone()?, 0.5))
    }
}

/// Sites in three towns, as a problem with all their pairs, and as one that lists a path and a few others.
fn all_and_some_listed(
    nodes: usize,
    model: Model,
    [reliability, target]: [f64; 2],
    seed: u64,
) -> [Problem; 2] {
    let mut rng = Rng::new(seed);
    let towns = [[0.0, 0.0], [300.0, 40.0], [100.0, 200.0]];
    let places: Vec<_> = (0..nodes)
        .map(|node| towns[node % 3].map(|it| it + 90.0 * rng.unit()))
        .map(|[x, y]| [x, y, 0.0])
        .collect();
    let pairs = (0..nodes).flat_map(|one| (0..one).map(move |other| [one, other]));
    let link = |[one, other]: [usize; 2]| {
        let distance =
            libm::hypot(places[one][0] - places[other][0], places[one][1] - places[other][1]);
        Link::new(one, other, distance.round(), reliability)
    };
    let all: Vec<_> = pairs.map(link).collect();
    let (listed, links) =
        all.iter().partition(|it| it.ends[0] == it.ends[1] + 1 || rng.chance(0.1));
    let problem = |links| {
        Problem::new(Network::new(nodes, links).unwrap().with_model(model.clone()).unwrap(), target)
            .unwrap()
    };
    let hidden = Hidden { links, places: rng.chance(0.7).then_some(places) };
    [problem(all), problem(listed).with_unlisted(Arc::new(hidden))]
}

proptest! {
    #![proptest_config(quick(400))]

    #[test]
    fn no_feasible_design_is_below_the_floor(problem in prop_oneof![any_problem(), any_modelled_problem()]) {
        prop_assert!(floor_of(&problem) <= optimum(&problem).unwrap_or(f64::INFINITY));
    }

    #[test]
    fn the_distance_tree_is_a_spanning_tree_of_all_the_shortest_paths(network in any_network(), seed: u64) {
        let (nodes, mut rng) = (network.nodes(), Rng::new(seed));
        let cost = |link: usize| network.links()[link].cost.min(50.0);
        let graph: Vec<Vec<_>> = (0..nodes).map(|node| network.incident(node).iter().map(|to| (to.neighbour as u32, cost(to.link))).collect()).collect();
        let terminals: Vec<_> = (0..nodes).filter(|&node| node < 2 || rng.chance(0.6)).collect();
        let penalties: Vec<_> = terminals.iter().map(|_| rng.below(60) as f64).collect();
        let mut between = Vec::new();
        for (place, &source) in terminals.iter().enumerate() {
            let mut distances = vec![f64::INFINITY; nodes];
            distances[source] = penalties[place];
            for node in (0..nodes).cycle().take(nodes * nodes) {
                graph[node].iter().for_each(|&(to, cost)| distances[to as usize] = distances[to as usize].min(distances[node] + cost));
            }
            between.extend((0..place).map(|other| ([place, other], distances[terminals[other]] + penalties[other])));
        }
        let tree = DistanceTree::new(&graph, &terminals, &penalties);
        let length = tree.map_or(f64::INFINITY, |tree| tree.edges.iter().map(|edge| edge.1).sum());
        prop_assert_eq!(length, spanning_tree(terminals.len(), between));
    }
}

proptest! {
    #![proptest_config(quick(60))]

    #[test]
    fn unlisted_links_give_the_tree_that_listing_them_would(seed: u64, step in 1..6usize) {
        let model = Model { terminals: Some((0..60).step_by(step).collect()), ..Model::default() };
        let [all, some] = all_and_some_listed(60, model, [0.9, 0.5], seed).map(|problem| {
            let (context, deadline) = (Context::new(&problem), Deadline::default());
            let places = Places::of(&context);
            context.unit.in_users(HeldKarp::new(&context, places.as_ref(), &deadline).without_penalties().unwrap().tree)
        });
        prop_assert!((all - some).abs() < 1e-6, "{all} {some}");
    }

    #[test]
    fn the_floor_allows_for_unlisted_links(seed: u64, terminals in 2..=6usize, setting in 0..3usize) {
        let model = Model { terminals: Some((0..terminals).collect()), ..Model::default() };
        let [all, some] = all_and_some_listed(6, model, [[1.0, 1.0], [0.99, 0.995], [0.9, 0.99]][setting], seed);
        let (floor, optimum) = (floor_of(&some), optimum(&all).unwrap_or(f64::INFINITY));
        prop_assert!(0.0 < floor && floor <= optimum, "{floor} against {optimum}");
    }

    #[test]
    fn the_floor_is_never_below_a_spanning_tree(seed: u64, target in 0.01..0.9999f64) {
        let [all, some] = all_and_some_listed(40, Model::default(), [0.999, target], seed);
        let tree = spanning_tree(40, all.network().links().iter().map(|it| (it.ends, it.cost)).collect());
        prop_assert!(floor_of(&some) >= tree - 1e-6);
    }
}
