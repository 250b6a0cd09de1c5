//! The cuts of a weighted graph that are lighter than a limit, as far as a quick search finds them.
//!
//! Nodes are placed one by one, and flows from each to those before it find cuts, as in Hao and
//! Orlin's method. Such flows are mostly short. Two cuts that share an edge then add up to others.

use rustc_hash::FxHashSet;

use super::Side;
use super::flow::{Edge, Flow, Graph};
use crate::Rng;

pub(crate) struct LightCut {
    pub side: Side,
    /// The indices of the edges that cross it.
    pub edges: Vec<usize>,
    pub weight: f64,
    /// The exclusive or of its nodes' keys.
    key: u64,
}

impl LightCut {
    /// The cut whose edges are in just one of the two.
    pub fn plus(&self, other: &Self, nodes: usize, edges: &[Edge]) -> Self {
        let side = self.side.sum(&other.side, nodes);
        let either = self.edges.iter().chain(&other.edges).copied();
        let crossing: Vec<_> = either.filter(|&edge| side.separates(edges[edge].0)).collect();
        let weight = crossing.iter().map(|&edge| edges[edge].1).sum();
        Self { side, edges: crossing, weight, key: self.key ^ other.key }
    }
}

/// Distinct cuts lighter than `limit`, and at least one if there is any. Sums are made only until there are `most`.
pub(crate) fn light_cuts(
    nodes: usize,
    edges: &[Edge],
    limit: f64,
    most: usize,
    rng: &mut Rng,
) -> Vec<LightCut> {
    let graph = Graph::new(nodes, edges);
    let keys: Vec<_> = (0..nodes).map(|_| rng.bits()).collect();
    let all = keys.iter().fold(0, |all, key| all ^ key);
    let mut found = FoundCuts { cuts: Vec::new(), seen: [0].into_iter().collect(), all };
    (0..nodes).for_each(|node| found.add(&graph, &keys, &[node]));
    let mut flow = Flow::new(&graph);
    for node in graph.outward_order(rng) {
        // The first cuts are those around single nodes.
        let is_light = found.cuts.get(node).is_some_and(|star| star.weight < limit);
        if flow.sinks > 0 && (is_light || flow.is_below(limit, [node; 2])) {
            if !is_light {
                found.add(&graph, &keys, &flow.reached);
            }
            for partner in flow.partners(node) {
                if flow.is_below(limit, [node, partner]) {
                    found.add(&graph, &keys, &flow.reached);
                }
            }
        }
        flow.place(node);
    }
    found.add_sums(&graph, limit, most);
    found.cuts.retain(|cut| cut.weight < limit);
    found.cuts
}

/// Distinct cuts that part `terminals` and are lighter than `limit`, and at least one if there is any.
pub(crate) fn between_terminals(
    nodes: usize,
    edges: &[Edge],
    terminals: &[usize],
    limit: f64,
) -> Vec<Side> {
    let (graph, mut sides) = (Graph::new(nodes, edges), Vec::new());
    // A flow finds the cut that is nearest to its source, so both directions are tried.
    for order in [terminals.to_vec(), terminals.iter().copied().rev().collect()] {
        let mut flow = Flow::new(&graph);
        for terminal in order {
            if flow.sinks > 0 && flow.is_below(limit, [terminal; 2]) {
                sides.push(Side::of(nodes, flow.reached.iter().copied()));
            }
            flow.place(terminal);
        }
    }
    sides.sort_unstable();
    sides.dedup();
    sides
}

struct FoundCuts {
    cuts: Vec<LightCut>,
    /// A cut is known by the lesser of its two sides' keys.
    seen: FxHashSet<u64>,
    all: u64,
}

impl FoundCuts {
    fn is_new(&mut self, key: u64) -> bool {
        self.seen.insert(key.min(key ^ self.all))
    }

    fn add(&mut self, graph: &Graph, keys: &[u64], members: &[usize]) {
        let key = members.iter().fold(0, |key, &node| key ^ keys[node]);
        if self.is_new(key) {
            let side = Side::of(graph.nodes(), members.iter().copied());
            let edges = members.iter().flat_map(|&node| graph.arcs_from(node)).map(|arc| arc.0 / 2);
            let edges: Vec<_> = edges.filter(|&edge| side.separates(graph.edges[edge].0)).collect();
            let weight = edges.iter().map(|&edge| graph.edges[edge].1).sum();
            self.cuts.push(LightCut { side, edges, weight, key });
        }
    }

    /// Adds each light cut, old or new, to each old one that shares an edge with it.
    fn add_sums(&mut self, graph: &Graph, limit: f64, most: usize) {
        let (mut overlaps, mut next) = (Overlaps::new(graph.edges, self.cuts.iter()), 0);
        while next < self.cuts.len() && self.cuts.len() < most {
            let cut = Some(&self.cuts[next]).filter(|cut| cut.weight < limit);
            for (partner, shared) in cut.map_or(Vec::new(), |cut| overlaps.with(cut)) {
                let [one, other] = [next, partner].map(|at| &self.cuts[at]);
                if one.weight + other.weight - 2.0 * shared < limit
                    && self.is_new(one.key ^ other.key)
                {
                    let sum = self.cuts[next].plus(&self.cuts[partner], graph.nodes(), graph.edges);
                    self.cuts.push(sum);
                }
            }
            next += 1;
        }
    }
}

/// Some cuts, by the edges that cross them.
pub(crate) struct Overlaps<'a> {
    edges: &'a [Edge],
    /// Each edge with each cut's index, in order, and where each edge starts among them.
    through: Vec<(usize, usize)>,
    starts: Vec<usize>,
    shared: Vec<f64>,
}

impl<'a> Overlaps<'a> {
    pub fn new<'cut>(
        edges: &'a [Edge],
        cuts: impl ExactSizeIterator<Item = &'cut LightCut>,
    ) -> Self {
        let (shared, numbered) = (vec![0.0; cuts.len()], cuts.enumerate());
        let mut through: Vec<_> =
            numbered.flat_map(|(at, cut)| cut.edges.iter().map(move |&edge| (edge, at))).collect();
        through.sort_unstable();
        let starts =
            (0..=edges.len()).map(|edge| through.partition_point(|it| it.0 < edge)).collect();
        Self { edges, through, starts, shared }
    }

    /// The index of each cut that shares edges with `cut`, and their weight.
    pub fn with(&mut self, cut: &LightCut) -> Vec<(usize, f64)> {
        let mut partners = Vec::new();
        for &edge in &cut.edges {
            for &(_, other) in &self.through[self.starts[edge]..self.starts[edge + 1]] {
                partners.extend((self.shared[other] == 0.0).then_some((other, 0.0)));
                self.shared[other] += self.edges[edge].1;
            }
        }
        partners
            .iter_mut()
            .for_each(|(other, shared)| *shared = std::mem::take(&mut self.shared[*other]));
        partners
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Rng;
    use crate::testing::{any_network, quick};

    proptest! {
        #![proptest_config(quick(400))]
        #[test]
        fn the_cuts_found_are_light_and_distinct_and_some_is_found_if_any_exists(
            network in any_network(),
            limit in 1..60u8,
            seed: u64,
        ) {
            let (nodes, limit) = (network.nodes(), f64::from(limit));
            let edges: Vec<_> = network.links().iter().map(|it| (it.ends, 0.25 + it.cost % 20.0)).collect();
            let weight = |side: &Side| -> f64 {
                edges.iter().filter(|edge| side.separates(edge.0)).map(|edge| edge.1).sum()
            };
            let cuts = light_cuts(nodes, &edges, limit, 100, &mut Rng::new(seed));
            let mut sides = FxHashSet::default();
            for cut in &cuts {
                prop_assert!(cut.weight == weight(&cut.side) && cut.weight < limit);
                prop_assert_eq!(cut.weight, cut.edges.iter().map(|&edge| edges[edge].1).sum::<f64>());
                prop_assert!(cut.side.size() > 0 && sides.insert(&cut.side));
            }
            let side = |set: usize| Side::of(nodes, (0..nodes).filter(|node| set >> node & 1 == 1));
            let any_exists = (1..1 << (nodes - 1)).any(|set| weight(&side(set)) < limit);
            prop_assert_eq!(!cuts.is_empty(), any_exists);
        }
    }

    #[test]
    fn every_pair_of_links_in_a_ring_is_found() {
        let ring: Vec<_> = (0..9).map(|node| ([node, (node + 1) % 9], 1.0)).collect();
        assert_eq!(light_cuts(9, &ring, 2.5, 100, &mut Rng::new(1)).len(), 36);
    }
}
