//! The cuts of a weighted graph that are lighter than a limit, as far as a quick search finds them.
//!
//! Nodes are placed one by one, and flows from each to those before it find cuts, as in Hao and
//! Orlin's method. Such flows are mostly short. Two cuts that share an edge then add up to others.

use rustc_hash::FxHashSet;

use super::Side;
use crate::Rng;
use crate::sort::sort_by_number;

/// Flow also starts from a node together with each of this many of its heaviest neighbours, since
/// alone it would seldom find more than the cut around itself.
const PARTNERS: usize = 2;

/// An edge with no more room than this is full.
const FULL: f64 = 1e-9;

/// Two nodes, and the weight between them.
pub(crate) type Edge = ([usize; 2], f64);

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
        if flow.has_sink && (is_light || flow.is_below(limit, [node; 2])) {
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
            if flow.has_sink && flow.is_below(limit, [terminal; 2]) {
                sides.push(Side::of(nodes, flow.reached.iter().copied()));
            }
            flow.place(terminal);
        }
    }
    sides.sort_unstable();
    sides.dedup();
    sides
}

/// Arcs 2 e and 2 e + 1 leave the first end of edge e and the second.
struct Graph<'a> {
    edges: &'a [Edge],
    starts: Vec<usize>,
    /// Each arc, with the node that it leads to.
    arcs: Vec<(usize, usize)>,
}

impl<'a> Graph<'a> {
    fn new(nodes: usize, edges: &'a [Edge]) -> Self {
        let (mut starts, mut total) = (vec![0; nodes + 1], 0);
        edges.iter().flat_map(|edge| edge.0).for_each(|end| starts[end] += 1);
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut arcs = vec![(0, 0); total];
        for (edge, (ends, _)) in edges.iter().enumerate() {
            for end in 0..2 {
                starts[ends[end]] -= 1;
                arcs[starts[ends[end]]] = (2 * edge + end, ends[1 - end]);
            }
        }
        Self { edges, starts, arcs }
    }

    fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn arcs_from(&self, node: usize) -> &[(usize, usize)] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    /// A random order in which each node is next to an earlier one, as far as any is.
    fn outward_order(&self, rng: &mut Rng) -> Vec<usize> {
        let (nodes, first) = (self.nodes(), rng.below(self.nodes()));
        let (mut order, mut is_seen, mut waiting) = (Vec::new(), vec![false; nodes], Vec::new());
        for start in (first..nodes).chain(0..first) {
            waiting.extend((!std::mem::replace(&mut is_seen[start], true)).then_some(start));
            while !waiting.is_empty() {
                let node = waiting.swap_remove(rng.below(waiting.len()));
                let neighbours = self.arcs_from(node).iter().map(|arc| arc.1);
                waiting.extend(neighbours.filter(|&it| !std::mem::replace(&mut is_seen[it], true)));
                order.push(node);
            }
        }
        order
    }
}

/// Augmenting paths towards the placed nodes.
struct Flow<'a> {
    graph: &'a Graph<'a>,
    is_placed: Vec<bool>,
    has_sink: bool,
    /// The residual capacity of each arc.
    room: Vec<f64>,
    used: Vec<usize>,
    /// The last search that reached each node, and the arc by which it did.
    visits: Vec<(usize, Option<usize>)>,
    searches: usize,
    reached: Vec<usize>,
}

impl<'a> Flow<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            is_placed: vec![false; graph.nodes()],
            has_sink: false,
            room: graph.edges.iter().flat_map(|edge| [edge.1; 2]).collect(),
            used: Vec::new(),
            visits: vec![(0, None); graph.nodes()],
            searches: 0,
            reached: Vec::new(),
        }
    }

    fn place(&mut self, node: usize) {
        (self.is_placed[node], self.has_sink) = (true, true);
    }

    fn partners(&self, node: usize) -> Vec<usize> {
        let open = self.graph.arcs_from(node).iter().filter(|arc| !self.is_placed[arc.1]);
        let mut open: Vec<_> = open.collect();
        sort_by_number(&mut open, |arc| -self.graph.edges[arc.0 / 2].1);
        open.into_iter().take(PARTNERS).map(|arc| arc.1).collect()
    }

    /// Whether less than `limit` can flow. If so, `reached` is a side of the lightest cut.
    fn is_below(&mut self, limit: f64, sources: [usize; 2]) -> bool {
        for edge in self.used.drain(..) {
            self.room[2 * edge..][..2].fill(self.graph.edges[edge].1);
        }
        let mut total = 0.0;
        while total < limit {
            let Some(last) = self.search(sources) else { return true };
            let earlier = |&arc: &usize| self.visits[self.graph.edges[arc / 2].0[arc % 2]].1;
            let path = std::iter::successors(Some(last), earlier);
            let amount = path.clone().map(|arc| self.room[arc]).fold(f64::INFINITY, f64::min);
            for arc in path {
                self.room[arc] -= amount;
                self.room[arc ^ 1] += amount;
                self.used.push(arc / 2);
            }
            total += amount;
        }
        false
    }

    /// The last arc of a shortest path with room.
    fn search(&mut self, sources: [usize; 2]) -> Option<usize> {
        self.searches += 1;
        self.reached.clear();
        self.reached.extend(&sources[usize::from(sources[0] == sources[1])..]);
        sources.iter().for_each(|&source| self.visits[source] = (self.searches, None));
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            for &(arc, neighbour) in self.graph.arcs_from(node) {
                if self.room[arc] > FULL && self.visits[neighbour].0 != self.searches {
                    if self.is_placed[neighbour] {
                        return Some(arc);
                    }
                    self.visits[neighbour] = (self.searches, Some(arc));
                    self.reached.push(neighbour);
                }
            }
            next += 1;
        }
        None
    }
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
