//! Dijkstra's method, for the many short searches that designs with junctions need.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Network;
use crate::network::Incidence;
use crate::reliability::{GateTable, System};

pub struct ShortestPaths {
    /// The last search that reached each node, the node's distance, and the way back.
    visits: Vec<(u64, f64, Option<Incidence>)>,
    searches: u64,
    waiting: BinaryHeap<Reverse<(u64, usize)>>,
}

impl ShortestPaths {
    pub fn new(network: &Network) -> Self {
        Self {
            visits: vec![(0, 0.0, None); network.nodes()],
            searches: 0,
            waiting: BinaryHeap::new(),
        }
    }

    /// The first node that `is_goal` accepts, which is asked in order of distance from `source`. A link
    /// whose length is infinite is not taken.
    pub fn search<'a, Links: Iterator<Item = &'a Incidence>>(
        &mut self,
        source: usize,
        links_at: impl Fn(usize) -> Links,
        length: impl Fn(usize) -> f64,
        mut is_goal: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        self.searches += 1;
        self.visits[source] = (self.searches, 0.0, None);
        self.waiting.clear();
        self.waiting.push(Reverse((0, source)));
        while let Some(Reverse((bits, node))) = self.waiting.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.visits[node].1 {
                continue;
            }
            if is_goal(node) {
                return Some(node);
            }
            for &Incidence { neighbour, link } in links_at(node) {
                let (visit, further) = (&mut self.visits[neighbour], distance + length(link));
                if further < if visit.0 == self.searches { visit.1 } else { f64::INFINITY } {
                    *visit = (self.searches, further, Some(Incidence { neighbour: node, link }));
                    self.waiting.push(Reverse((further.to_bits(), neighbour)));
                }
            }
        }
        None
    }

    /// The way from a node that the last search reached back to its source.
    pub fn back_from(&self, node: usize) -> impl Iterator<Item = Incidence> {
        std::iter::successors(self.visits[node].2, |step| self.visits[step.neighbour].2)
    }

    /// The new links of `count` trees that join the terminals, each of which avoids the links and
    /// gates of those before it wherever it can. Each terminal takes its shortest path to the tree so far.
    pub fn steiner_trees(&mut self, network: &Network, count: usize) -> Vec<Vec<usize>> {
        let (links, terminals) = (network.links(), network.terminals());
        let detour = network.nodes() as f64 * links.iter().map(|it| it.cost).fold(1.0, f64::max);
        let (system, mut uses) = (System::of(network), vec![0.0; links.len()]);
        let (gates, mut is_taken) = (GateTable::new(&system), vec![false; links.len()]);
        let mut grow = || {
            let (mut is_joined, mut tree) = (vec![false; network.nodes()], Vec::new());
            is_joined[terminals[0]] = true;
            for &terminal in &terminals[1..] {
                let length = |link: usize| match links[link] {
                    link if link.reliability == 0.0 => f64::INFINITY,
                    own => uses[link] * detour + if own.built { 0.0 } else { own.cost },
                };
                let links_at = |node| network.incident(node).iter();
                let reached = self.search(terminal, links_at, length, |node| is_joined[node]);
                for step in reached.into_iter().flat_map(|node| self.back_from(node)) {
                    is_joined[step.neighbour] = true;
                    tree.push(step.link);
                }
            }
            let of_tree = gates.of_any(tree.iter().copied());
            let shared = of_tree.into_iter().flat_map(|gate| &system.gates[gate].links);
            shared.chain(&tree).for_each(|&link| uses[link] += 1.0);
            tree.retain(|&link| {
                !links[link].built && !std::mem::replace(&mut is_taken[link], true)
            });
            tree
        };
        (0..count).map(|_| grow()).collect()
    }
}
