//! Maximum flows by augmenting paths, from one node to a growing set of others.

use crate::Rng;
use crate::sort::sort_by_number;

/// Flow also starts from a node together with each of this many of its heaviest neighbours, since
/// alone it would seldom find more than the cut around itself.
const PARTNERS: usize = 2;

/// An edge with no more room than this is full.
const FULL: f64 = 1e-9;

/// Two nodes, and the weight between them.
pub(crate) type Edge = ([usize; 2], f64);

/// Arcs 2 e and 2 e + 1 leave the first end of edge e and the second.
pub(crate) struct Graph<'a> {
    pub edges: &'a [Edge],
    starts: Vec<usize>,
    /// Each arc, with the node that it leads to.
    arcs: Vec<(usize, usize)>,
}

impl<'a> Graph<'a> {
    pub fn new(nodes: usize, edges: &'a [Edge]) -> Self {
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

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn arcs_from(&self, node: usize) -> &[(usize, usize)] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    /// A random order in which each node is next to an earlier one, as far as any is.
    pub fn outward_order(&self, rng: &mut Rng) -> Vec<usize> {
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
pub(crate) struct Flow<'a> {
    graph: &'a Graph<'a>,
    /// The place of each node in the order of placing. The first `sinks` places are sinks.
    places: Vec<usize>,
    pub sinks: usize,
    capacities: Vec<f64>,
    /// The residual capacity of each arc.
    room: Vec<f64>,
    /// The edges whose room may differ from their capacity.
    changed: Vec<usize>,
    /// The last search that reached each node, and the arc by which it did.
    visits: Vec<(usize, Option<usize>)>,
    searches: usize,
    pub reached: Vec<usize>,
    /// How many more arcs the searches may look at. A flow that runs out counts as reaching its limit.
    pub effort_left: usize,
}

impl<'a> Flow<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let capacities: Vec<_> = graph.edges.iter().flat_map(|edge| [edge.1; 2]).collect();
        Self {
            graph,
            places: vec![usize::MAX; graph.nodes()],
            sinks: 0,
            room: capacities.clone(),
            capacities,
            changed: Vec::new(),
            effort_left: usize::MAX,
            visits: vec![(0, None); graph.nodes()],
            searches: 0,
            reached: Vec::new(),
        }
    }

    pub fn place(&mut self, node: usize) {
        self.places[node] = self.sinks;
        self.sinks += 1;
    }

    #[inline]
    fn is_sink(&self, node: usize) -> bool {
        self.places[node] < self.sinks
    }

    /// Sets what an edge can carry from its first end, and from its second.
    pub fn set_capacities(&mut self, edge: usize, capacities: [f64; 2]) {
        self.capacities[2 * edge..][..2].copy_from_slice(&capacities);
        self.changed.push(edge);
    }

    /// The edges that the last flow has used, some of them more than once.
    pub fn used_edges(&self) -> &[usize] {
        &self.changed
    }

    /// The edges that could carry flow out of `reached`.
    pub fn cut_edges(&self) -> impl Iterator<Item = usize> {
        let arcs = self.reached.iter().flat_map(|&node| self.graph.arcs_from(node));
        let leaves = |&&(arc, to): &&(usize, usize)| {
            self.visits[to].0 != self.searches && self.capacities[arc] > 0.0
        };
        arcs.filter(leaves).map(|(arc, _)| arc / 2)
    }

    pub fn partners(&self, node: usize) -> Vec<usize> {
        let open = self.graph.arcs_from(node).iter().filter(|arc| !self.is_sink(arc.1));
        let mut open: Vec<_> = open.collect();
        sort_by_number(&mut open, |arc| -self.graph.edges[arc.0 / 2].1);
        open.into_iter().take(PARTNERS).map(|arc| arc.1).collect()
    }

    /// Whether less than `limit` can flow. If so, `reached` is a side of the lightest cut.
    pub fn is_below(&mut self, limit: f64, sources: [usize; 2]) -> bool {
        for edge in self.changed.drain(..) {
            self.room[2 * edge..][..2].copy_from_slice(&self.capacities[2 * edge..][..2]);
        }
        let mut total = 0.0;
        while total < limit && self.effort_left > 0 {
            let Some(last) = self.search(sources) else { return true };
            let earlier = |&arc: &usize| self.visits[self.graph.edges[arc / 2].0[arc % 2]].1;
            let path = std::iter::successors(Some(last), earlier);
            let amount = path.clone().map(|arc| self.room[arc]).fold(f64::INFINITY, f64::min);
            for arc in path {
                self.room[arc] -= amount;
                self.room[arc ^ 1] += amount;
                self.changed.push(arc / 2);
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
            let arcs = self.graph.arcs_from(node);
            self.effort_left = self.effort_left.saturating_sub(arcs.len());
            for &(arc, neighbour) in arcs {
                if self.room[arc] > FULL && self.visits[neighbour].0 != self.searches {
                    if self.is_sink(neighbour) {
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
