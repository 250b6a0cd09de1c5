//! Each site's risk of being cut off from the sources, from the design's small cuts.
//!
//! A tree is grown from a root behind the sources. A cut parts a site from the root exactly if an odd number of its
//! links lie on the tree's path to that site. So one walk down the tree gives every site's risk: each step changes
//! only the cuts of the link that it takes.

use super::small_cuts::{NO_EDGE, SmallCuts};
use crate::network::Incidence;
use crate::reliability::Reliability;

/// Links of which any two are a cut. It counts as one link in larger cuts.
#[derive(Clone, Copy, Default)]
struct Series {
    risk: f64,
    /// The risk of those links that the walk has passed.
    passed: f64,
    /// Its first entry in `memberships`, plus one. It is 0 if the series is in no larger cut.
    membership: u32,
}

impl Series {
    /// The probability that a link is down both behind the walk and ahead of it.
    #[inline]
    fn on_both_sides(self) -> f64 {
        probability(self.passed) * probability(self.risk - self.passed)
    }

    /// How much likelier a link is down only ahead of the walk than only behind it.
    #[inline]
    fn balance(self) -> f64 {
        probability(self.risk - self.passed) - probability(self.passed)
    }
}

/// About 1 - e^-risk, and much quicker.
#[inline]
pub fn probability(risk: f64) -> f64 {
    let growth = risk * (1.0 + risk / 2.0);
    growth / (1.0 + growth)
}

#[derive(Default)]
pub struct SiteCuts {
    pub cuts: SmallCuts,
    /// The risk of each node that the tree has reached, by its rank.
    pub risks: Vec<f64>,
    /// For each rank, how many of the node's links lie on a cycle.
    pub on_cycles: Vec<u32>,
    /// For each edge, its risk and the first edge of its series.
    edges: Vec<(f64, u32)>,
    series: Vec<Series>,
    /// Each cut of a series, and that series' next entry plus one.
    memberships: Vec<(u32, u32)>,
    /// The ranks of each node's children, which follow each other.
    children: Vec<[u32; 2]>,
    path: Vec<usize>,
}

/// The risk of each link and each node by itself.
pub struct OwnRisks<'a> {
    /// The last links are those from the root to the sources.
    pub of_links: &'a [f64],
    /// The last node is the root.
    pub of_nodes: &'a [f64],
}

impl SiteCuts {
    /// Works out the risks on the links that `is_used` accepts, with cuts of up to `largest` links.
    #[inline]
    pub fn walk(
        &mut self,
        (around, from_root): (&[Vec<Incidence>], &[Incidence]),
        is_used: impl Fn([usize; 2], usize) -> bool,
        own: &OwnRisks,
        largest: usize,
    ) {
        let root = around.len();
        let links_at = |node: usize| around.get(node).map_or(from_root, Vec::as_slice);
        self.cuts.tree.grow_along(root + 1, links_at, &[root], is_used);
        self.weigh_edges(own);
        self.cuts.largest = largest;
        // Only which cuts there are matters here, and not their probabilities.
        self.cuts.search(|_, _| Reliability::NONE);
        self.list_series();
        self.descend(own);
    }

    /// Whether cycles cross at the node of this rank. Its failure can then do what that of none of its links does, and
    /// is left to the caller.
    pub fn is_crossing(&self, rank: usize) -> bool {
        self.on_cycles[rank] > 3 && !self.hangs_on_bridge(rank)
    }

    fn hangs_on_bridge(&self, rank: usize) -> bool {
        rank == 0 || self.cuts.tree.labels[rank - 1].cycles == 0
    }

    /// A node fails like a link of each series that it ends. One in the middle of a series gives each of its two links
    /// half of its risk.
    fn weigh_edges(&mut self, own: &OwnRisks) {
        let tree = &self.cuts.tree;
        self.edges.clear();
        self.edges.extend(tree.links.iter().map(|&link| (own.of_links[link], NO_EDGE)));
        if own.of_nodes.is_empty() {
            return;
        }
        self.on_cycles.clear();
        self.on_cycles.resize(tree.order.len(), 0);
        let on_cycles = || (0..tree.links.len()).filter(|&edge| tree.labels[edge].cycles != 0);
        on_cycles()
            .flat_map(|edge| tree.ends[edge])
            .for_each(|it| self.on_cycles[it as usize] += 1);
        for edge in on_cycles() {
            for rank in tree.ends[edge].map(|it| it as usize) {
                if !self.hangs_on_bridge(rank) && !self.is_crossing(rank) {
                    let share = if self.on_cycles[rank] == 2 { 0.5 } else { 1.0 };
                    self.edges[edge].0 += share * own.of_nodes[tree.order[rank]];
                }
            }
        }
    }

    fn list_series(&mut self) {
        self.series.clear();
        self.series.resize(self.edges.len(), Series::default());
        for (edge, (risk, first)) in self.edges.iter_mut().enumerate() {
            *first = self.cuts.series_of(edge);
            self.series.get_mut(*first as usize).into_iter().for_each(|it| it.risk += *risk);
        }
        self.memberships.clear();
        for cut in 0..self.cuts.cuts.len() {
            for &first in self.cuts.edges_of(cut) {
                let series = &mut self.series[first as usize];
                self.memberships.push((cut as u32, series.membership));
                series.membership = self.memberships.len() as u32;
            }
        }
    }

    fn descend(&mut self, own: &OwnRisks) {
        let tree = &self.cuts.tree;
        self.children.clear();
        self.children.resize(tree.order.len(), [0; 2]);
        for (rank, &parent) in tree.parents.iter().enumerate().skip(1) {
            let children = &mut self.children[parent as usize];
            *children = [if children[1] == 0 { rank as u32 } else { children[0] }, rank as u32 + 1];
        }
        self.risks.clear();
        self.risks.resize(tree.order.len(), 0.0);
        self.path.push(0);
        while let Some(&rank) = self.path.last() {
            let [next, end] = &mut self.children[rank];
            if next == end {
                self.path.pop();
                if let Some(&(risk, first)) = self.edges.get(rank.wrapping_sub(1)) {
                    self.series
                        .get_mut(first as usize)
                        .into_iter()
                        .for_each(|it| it.passed -= risk);
                }
                continue;
            }
            let child = *next as usize;
            *next += 1;
            self.risks[child] =
                self.risks[rank] + self.through(rank, child, own) + self.pass(child - 1);
            self.path.push(child);
        }
    }

    /// The risk of the parent's own failure, if the child has no way round it.
    #[inline]
    fn through(&self, parent: usize, child: usize, own: &OwnRisks) -> f64 {
        let Some(&risk) = own.of_nodes.get(self.cuts.tree.order[parent]) else { return 0.0 };
        let is_only_way = self.hangs_on_bridge(parent) || self.hangs_on_bridge(child);
        if is_only_way && !self.is_crossing(parent) { risk } else { 0.0 }
    }

    /// Takes the walk down an edge, and returns the change in its risk.
    #[inline]
    fn pass(&mut self, edge: usize) -> f64 {
        let (risk, first) = self.edges[edge];
        let Some(&before) = self.series.get(first as usize) else { return risk };
        let after = Series { passed: before.passed + risk, ..before };
        self.series[first as usize] = after;
        let (mut of_others, mut entry) = (0.0, after.membership as usize);
        while let Some(&(cut, next)) = self.memberships.get(entry.wrapping_sub(1)) {
            let others = self.cuts.edges_of(cut as usize).iter().filter(|&&it| it != first);
            of_others += others.map(|&it| self.series[it as usize].balance()).product::<f64>();
            entry = next as usize;
        }
        after.on_both_sides() - before.on_both_sides()
            + (before.balance() - after.balance()) / 2.0 * of_others
    }
}
