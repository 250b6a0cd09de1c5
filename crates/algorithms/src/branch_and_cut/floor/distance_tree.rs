//! A minimum spanning tree of the terminals, where two are as far apart as their shortest path.
//!
//! Each node belongs to its nearest terminal, and the tree needs only the links between those regions
//! (Mehlhorn 1988). A terminal's penalty is added to all its distances, as if it hung on a link of that length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The other end and the cost of each link at each node.
pub(super) type Graph = Vec<Vec<(u32, f64)>>;

pub(super) struct DistanceTree {
    /// Each node's distance from its nearest terminal, with that terminal's penalty.
    pub distances: Vec<f64>,
    /// The nodes in the order in which Prim's method took them, each with the length that joined it.
    pub order: Vec<(usize, f64)>,
    /// Each edge as the places of its two terminals in their list, and its length.
    pub edges: Vec<([usize; 2], f64)>,
}

impl DistanceTree {
    /// No penalty may be negative. Returns `None` if the terminals are apart.
    pub fn new(graph: &Graph, terminals: &[usize], penalties: &[f64]) -> Option<Self> {
        let mut labels = Labels::new(graph.len());
        for (place, (&terminal, &penalty)) in terminals.iter().zip(penalties).enumerate() {
            labels.offer(terminal, penalty, place);
        }
        while let Some(node) = labels.settle() {
            let (distance, region) = (labels.values[node], labels.origins[node]);
            graph[node]
                .iter()
                .for_each(|&(to, cost)| labels.offer(to as usize, distance + cost, region));
        }
        let Labels { values: distances, origins: regions, .. } = labels;

        let (mut keys, mut order, mut edges) = (Labels::new(graph.len()), Vec::new(), Vec::new());
        keys.offer(terminals[0], 0.0, regions[terminals[0]]);
        while let Some(entry) = keys.settle() {
            let region = regions[entry];
            order.push((entry, keys.values[entry]));
            if keys.origins[entry] != region {
                edges.push(([keys.origins[entry], region], keys.values[entry]));
            }
            // A region is taken whole. Going depth first keeps neighbours together in the order.
            let mut stack = vec![entry];
            while let Some(node) = stack.pop() {
                for &(to, cost) in &graph[node] {
                    let to = to as usize;
                    if regions[to] != region {
                        keys.offer(to, distances[node] + cost + distances[to], region);
                    } else if keys.close(to) {
                        order.push((to, 0.0));
                        stack.push(to);
                    }
                }
            }
        }
        // A high penalty leaves a terminal in another's region, as a leaf of the tree.
        for (place, &terminal) in terminals.iter().enumerate() {
            if regions[terminal] != place {
                edges.push(([place, regions[terminal]], penalties[place] + distances[terminal]));
            }
        }
        (edges.len() + 1 == terminals.len()).then_some(Self { distances, order, edges })
    }
}

/// The tentative values of Dijkstra's and Prim's methods, and where each one comes from.
struct Labels {
    values: Vec<f64>,
    origins: Vec<usize>,
    /// A value must be below this to be taken. A settled node has minus infinity.
    to_beat: Vec<f64>,
    waiting: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Labels {
    fn new(nodes: usize) -> Self {
        let values = vec![f64::INFINITY; nodes];
        Self {
            to_beat: values.clone(),
            values,
            origins: vec![0; nodes],
            waiting: BinaryHeap::new(),
        }
    }

    #[inline]
    fn offer(&mut self, node: usize, value: f64, origin: usize) {
        if value < self.to_beat[node] {
            (self.to_beat[node], self.values[node], self.origins[node]) = (value, value, origin);
            self.waiting.push(Reverse((value.to_bits(), node)));
        }
    }

    /// The unsettled node of least value.
    fn settle(&mut self) -> Option<usize> {
        loop {
            let Reverse((_, node)) = self.waiting.pop()?;
            if self.close(node) {
                return Some(node);
            }
        }
    }

    /// Settles the node, and tells whether it was open.
    #[inline]
    fn close(&mut self, node: usize) -> bool {
        std::mem::replace(&mut self.to_beat[node], f64::NEG_INFINITY) >= 0.0
    }
}
