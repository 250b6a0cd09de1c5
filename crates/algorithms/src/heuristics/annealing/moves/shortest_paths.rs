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
        is_goal: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        self.begin();
        self.add_source(source);
        self.go_on(links_at, length, is_goal)
    }

    fn begin(&mut self) {
        self.searches += 1;
        self.waiting.clear();
    }

    fn add_source(&mut self, source: usize) {
        self.visits[source] = (self.searches, 0.0, None);
        self.waiting.push(Reverse((0, source)));
    }

    fn go_on<'a, Links: Iterator<Item = &'a Incidence>>(
        &mut self,
        links_at: impl Fn(usize) -> Links,
        length: impl Fn(usize) -> f64,
        mut is_goal: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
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

    /// The distance of a node that the last search reached.
    pub fn distance(&self, node: usize) -> f64 {
        self.visits[node].1
    }

    /// The way from a node that the last search reached back to its source.
    pub fn back_from(&self, node: usize) -> impl Iterator<Item = Incidence> {
        std::iter::successors(self.visits[node].2, |step| self.visits[step.neighbour].2)
    }

    /// The links that join the pieces of the design `around` the nodes, or `None` if none do. The nearest piece joins that of `root`,
    /// again and again (Takahashi and Matsuyama 1980). One search serves throughout, since each new path only
    /// brings nodes nearer. With a service, all the sources take the place of the root.
    pub fn join_pieces<'a, Links: Iterator<Item = &'a Incidence>>(
        &mut self,
        (network, around): (&Network, &[Vec<Incidence>]),
        root: usize,
        links_at: impl Fn(usize) -> Links,
        length: impl Fn(usize) -> f64,
    ) -> Option<Vec<usize>> {
        let (model, mut is_joined) = (network.model(), vec![false; around.len()]);
        let roots = if model.service.is_some() { model.sources() } else { &[root] };
        let (mut new, mut reached, mut missing) =
            (Vec::new(), roots.to_vec(), network.terminal_count());
        self.begin();
        loop {
            while let Some(node) = reached.pop() {
                if !std::mem::replace(&mut is_joined[node], true) {
                    missing -= usize::from(model.is_terminal(node));
                    self.add_source(node);
                    reached.extend(around[node].iter().map(|to| to.neighbour));
                }
            }
            if missing == 0 {
                return Some(new);
            }
            let is_goal = |node: usize| {
                !is_joined[node] && (!around[node].is_empty() || model.is_terminal(node))
            };
            reached.push(self.go_on(&links_at, &length, is_goal)?);
            for step in self.back_from(reached[0]) {
                new.push(step.link);
                reached.push(step.neighbour);
            }
        }
    }

    /// A tree that joins the terminals, or no links if they are apart.
    pub fn grow_tree(
        &mut self,
        network: &Network,
        root: usize,
        length: impl Fn(usize) -> f64,
    ) -> Vec<usize> {
        let empty = vec![Vec::new(); network.nodes()];
        self.join_pieces((network, &empty), root, |node| network.incident(node).iter(), length)
            .unwrap_or_default()
    }

    /// The new links of `count` trees that join the terminals, each of which avoids the links and
    /// gates of those before it wherever it can.
    pub fn steiner_trees(&mut self, network: &Network, count: usize) -> Vec<Vec<usize>> {
        let (links, terminals) = (network.links(), network.terminals());
        let detour = network.nodes() as f64 * links.iter().map(|it| it.cost).fold(1.0, f64::max);
        let (system, mut uses) = (System::of(network), vec![0.0; links.len()]);
        let (gates, mut is_taken) = (GateTable::new(&system), vec![false; links.len()]);
        let mut grow = || {
            let length = |link: usize| uses[link] * detour + links[link].price();
            let mut tree = self.grow_tree(network, terminals[0], length);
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
