//! A short ring through the terminals, as a design to start from.
//!
//! A ring is the cheapest way to give all the terminals two routes, and a good one has the large shape
//! right. Annealing can change that shape only slowly.

mod distances;
mod lin_kernighan;
mod tour;

use super::moves::ShortestPaths;
use crate::deadline::Deadline;
use crate::network::Design;
use crate::{Problem, Rng};
use distances::Distances;
use lin_kernighan::LinKernighan;

/// Where a leg can go round the links of the others, it does so at up to this many times their cost.
const DETOUR_WORTH: f64 = 20.0;

pub(super) struct Ring {
    terminals: Vec<usize>,
    search: LinKernighan,
}

impl Ring {
    pub fn new(problem: &Problem) -> Self {
        let terminals = problem.network().terminals();
        Self { search: LinKernighan::new(Distances::new(problem, &terminals)), terminals }
    }

    /// Makes up to so many moves, and returns how many it made. The first deadline is for the first descent,
    /// which gains the most, and the second for the rest.
    pub fn improve(&mut self, moves: u64, deadline: &[Deadline; 2], rng: &mut Rng) -> u64 {
        self.search.improve(moves, deadline, rng)
    }

    /// Lays each leg of the ring along a shortest path that keeps off the other legs. The legs that are single
    /// links come first.
    pub fn design(&self, problem: &Problem, deadline: &Deadline) -> Option<Design> {
        let (network, LinKernighan { tour, distances, .. }) = (problem.network(), &self.search);
        let (mut is_taken, mut paths) =
            (vec![false; network.links().len()], ShortestPaths::new(network));
        let price = |link: usize| network.links()[link].price();
        let mut longer = Vec::new();
        for stop in 0..self.terminals.len() {
            let next = tour.beside(stop, true);
            let [source, target] = [stop, next].map(|it| self.terminals[it]);
            let direct = network.incident(source).iter().find(|to| {
                to.neighbour == target
                    && !is_taken[to.link]
                    && price(to.link) <= distances.between(stop, next)
            });
            match direct {
                Some(to) => is_taken[to.link] = true,
                None => longer.push([source, target]),
            }
        }
        for [source, target] in longer {
            deadline.check().ok()?;
            let length =
                |link: usize| price(link) * if is_taken[link] { DETOUR_WORTH } else { 1.0 };
            paths.search(
                source,
                |node| network.incident(node).iter(),
                length,
                |node| node == target,
            )?;
            paths.back_from(target).for_each(|step| is_taken[step.link] = true);
        }
        Some(Design::with_links(problem, (0..is_taken.len()).filter(|&link| is_taken[link])))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::blocks::bridges;
    use crate::testing::{quick, roads, sites};
    use crate::{Model, Network, Rng};

    fn ring_of(network: Network, moves: u64, seed: u64) -> (Problem, Design) {
        let (problem, no_limit) = (Problem::connecting(network).unwrap(), Deadline::default());
        let mut ring = Ring::new(&problem);
        assert!(
            ring.improve(moves, &[no_limit.clone(), no_limit.clone()], &mut Rng::new(seed))
                <= moves
        );
        let design = ring.design(&problem, &no_limit).unwrap();
        (problem, design)
    }

    /// By Bellman's recurrence over the sets of stops.
    fn shortest_tour(network: &Network) -> f64 {
        let nodes = network.nodes();
        let mut least = vec![vec![f64::INFINITY; nodes]; 1 << nodes];
        least[0][0] = 0.0;
        for (visited, last) in
            (0..1usize << nodes).flat_map(|set| (0..nodes).map(move |it| (set, it)))
        {
            for to in network.incident(last).iter().filter(|to| visited >> to.neighbour & 1 == 0) {
                let cost = least[visited][last] + network.links()[to.link].cost;
                let next = &mut least[visited | 1 << to.neighbour][to.neighbour];
                *next = next.min(cost);
            }
        }
        least[(1 << nodes) - 1][0]
    }

    proptest! {
        #![proptest_config(quick(60))]

        #[test]
        fn a_ring_of_a_few_sites_is_the_shortest_tour(nodes in 3..=11usize, seed: u64) {
            let (problem, design) = ring_of(sites(nodes, seed, 0.9), 3000, seed);
            prop_assert_eq!(design.degrees(), vec![2; nodes]);
            prop_assert_eq!(design.cost(), shortest_tour(problem.network()));
        }

        #[test]
        fn more_moves_never_give_a_longer_ring(seed: u64, moves in 0..2000u64) {
            let [few, more] = [moves, 2 * moves].map(|it| ring_of(sites(40, seed, 0.9), it, seed).1);
            prop_assert!(more.cost() <= few.cost() && few.degrees() == [2; 40]);
        }

        #[test]
        fn a_ring_along_roads_gives_the_terminals_two_routes(seed: u64, count in 2..6usize) {
            let terminals = Some([11, 88, 18, 81, 45][..count].to_vec());
            let network = roads(10, seed, 0.9).with_model(Model { terminals, ..Model::default() });
            let (problem, design) = ring_of(network.unwrap(), 500, seed);
            let ends = problem.network().select(design.links()).map(|link| link.ends);
            prop_assert!(bridges(100, ends).is_empty());
            prop_assert!(crate::network::Components::default().connect_terminals(problem.network(), design.links()));
        }
    }
}
