//! An estimate of a design's risk, -ln(reliability), from its cuts of a few links.
//!
//! Bridges and links in series are taken exactly. What is left has no cut below three links, and
//! its risk is close to the sum of the chances that each small cut fails.

use super::cycles::Cycles;
use super::labels::LabelledForest;
use crate::Network;
use crate::network::Incidence;
use crate::reliability::{Connection, Reliability};

pub const NO_EDGE: u32 = u32::MAX;

/// Most look-ups miss, and a sparse table makes a miss one predictable branch.
const SLOTS_PER_EDGE: usize = 32;

/// Node sets whose cuts count even when they are too large to be searched for: one bit each.
#[derive(Clone, Default)]
pub struct TrackedCuts {
    /// The sets that each node is in.
    pub members: Vec<u64>,
    pub count: u32,
}

impl TrackedCuts {
    pub fn none(nodes: usize) -> Self {
        Self { members: vec![0; nodes], count: 0 }
    }

    /// Tracks the cut around `side`, unless it is tracked already or there is no bit left.
    pub fn add(&mut self, side: &[usize]) {
        let size = |set: u32| self.members.iter().filter(|&&bits| bits >> set & 1 == 1).count();
        let is_side = |set| {
            size(set) == side.len() && side.iter().all(|&node| self.members[node] >> set & 1 == 1)
        };
        if self.count < u64::BITS && !(0..self.count).any(is_side) {
            side.iter().for_each(|&node| self.members[node] |= 1 << self.count);
            self.count += 1;
        }
    }
}

#[derive(Default)]
pub struct SmallCuts {
    pub tree: LabelledForest,
    cycles: Cycles,
    /// The next edge in series with each edge.
    pub next_in_series: Vec<u32>,
    pub bridges: Vec<u32>,
    /// The first edge of each series of two or more, and the series' own risk.
    pub series: Vec<(u32, f64)>,
    /// The cuts found, each as its chance of failing and its end in `cut_edges`, where a series
    /// stands as its first edge.
    pub cuts: Vec<(f64, usize)>,
    pub cut_edges: Vec<u32>,
    /// The tracked sets that count, by bit, with their chances.
    pub tracked: Vec<(u32, f64)>,
    /// The reliability of each series as one link, at the index of its first edge.
    merged: Vec<Reliability>,
    /// Edges that the search may not take: not first in a series, or dealt with already.
    barred: Vec<bool>,
    /// The edges that the search has barred, and those that it has chosen.
    trail: Vec<u32>,
    chosen: Vec<u32>,
    /// First edges by label, with open addressing.
    table: Vec<u32>,
    taken_slots: Vec<usize>,
    pub largest: usize,
}

impl SmallCuts {
    /// An estimator that finds the cuts of up to `largest` links.
    pub fn new(largest: usize) -> Self {
        Self { largest, ..Self::default() }
    }

    /// The estimate, or `None` if the design is disconnected.
    pub fn risk(
        &mut self,
        network: &Network,
        around: &[Vec<Incidence>],
        tracked: &TrackedCuts,
    ) -> Option<f64> {
        self.tree.grow(around, &[0], |_, _| true);
        if self.tree.order.len() < around.len() {
            return None;
        }
        let mut risk = self.search(|_, link| Connection::from(&network.links()[link]).reliability);
        for links in around.iter().filter(|links| links.len() > self.largest) {
            risk +=
                links.iter().map(|to| network.links()[to.link].unreliability()).product::<f64>();
        }
        self.weigh_tracked(network, tracked);
        Some(risk + self.tracked.iter().map(|set| set.1).sum::<f64>())
    }

    /// Finds the bridges, the series and the cuts of the tree that has been grown, and returns their risk.
    /// `reliability` is given an edge and its link.
    #[inline]
    pub fn search(&mut self, reliability: impl Fn(usize, usize) -> Reliability) -> f64 {
        self.merged.clear();
        self.merged
            .extend(self.tree.links.iter().enumerate().map(|(edge, &it)| reliability(edge, it)));
        let risk = self.merge_series();
        self.cuts.clear();
        self.cut_edges.clear();
        if self.largest < 3 {
            return risk;
        }
        self.cycles.find(&self.tree, self.largest > 3);
        // Tree edges come first, and every cut has one.
        for first in 0..self.tree.tree_edges as u32 {
            if !std::mem::replace(&mut self.barred[first as usize], true) {
                self.chosen.clear();
                self.chosen.push(first);
                self.complete_cuts(self.label(first), self.merged[first as usize].down);
            }
        }
        risk + self.cuts.iter().map(|cut| cut.0).sum::<f64>()
    }

    /// The edges of a cut that was found.
    #[inline]
    pub fn edges_of(&self, cut: usize) -> &[u32] {
        let start = cut.checked_sub(1).map_or(0, |before| self.cuts[before].1);
        &self.cut_edges[start..self.cuts[cut].1]
    }

    /// The first edge of the series that `edge` is in, or `NO_EDGE` for a bridge.
    #[inline]
    pub fn series_of(&self, edge: usize) -> u32 {
        self.table[self.slot(self.label(edge as u32))]
    }

    /// Edges with equal labels are in series: any two are a cut. Returns their risk and the
    /// bridges'.
    fn merge_series(&mut self) -> f64 {
        let edges = self.tree.links.len();
        self.taken_slots.drain(..).for_each(|slot| self.table[slot] = NO_EDGE);
        self.table
            .resize(self.table.len().max((SLOTS_PER_EDGE * edges).next_power_of_two()), NO_EDGE);
        self.next_in_series.clear();
        self.next_in_series.resize(edges, NO_EDGE);
        self.barred.clear();
        self.barred.resize(edges, true);
        self.bridges.clear();
        self.series.clear();
        let mut all = Reliability::PERFECT;
        for edge in 0..edges {
            let label = self.tree.labels[edge].cycles;
            let slot = self.slot(label);
            if label == 0 {
                self.bridges.push(edge as u32);
                all = all.and(self.merged[edge]);
            } else if self.table[slot] == NO_EDGE {
                (self.table[slot], self.barred[edge]) = (edge as u32, false);
                self.taken_slots.push(slot);
            } else {
                let first = self.table[slot] as usize;
                let (attached, through) = self.merged[first].in_series(self.merged[edge]);
                (self.merged[first], all) = (through, all.and(attached));
                match self.series.iter_mut().rfind(|series| series.0 == first as u32) {
                    Some(series) => series.1 += attached.down,
                    None => self.series.push((first as u32, attached.down)),
                }
                self.next_in_series[edge] =
                    std::mem::replace(&mut self.next_in_series[first], edge as u32);
            }
        }
        all.risk()
    }

    #[inline]
    fn label(&self, edge: u32) -> u64 {
        self.tree.labels[edge as usize].cycles
    }

    /// The slot that holds `label`, or the free one where it would go.
    #[inline]
    fn slot(&self, label: u64) -> usize {
        let mut slot = label as usize & (self.table.len() - 1);
        while self.table[slot] != NO_EDGE && self.label(self.table[slot]) != label {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    /// Finds the cuts that add two or more edges to the chosen ones. One of those lies on any cycle
    /// that the chosen meet an odd number of times; the last is looked up by its label.
    fn complete_cuts(&mut self, label: u64, chance: f64) {
        let Some(cycle) = self.cycles.odd_cycle(&self.chosen) else { return };
        let (mark, deeper) = (self.trail.len(), self.chosen.len() + 3 <= self.largest);
        for position in 0..self.cycles.edges_of(cycle).len() {
            let edge = self.cycles.edges_of(cycle)[position];
            if edge <= self.chosen[0] {
                break;
            }
            if self.barred[edge as usize] {
                continue;
            }
            let label = label ^ self.label(edge);
            let last = self.table[self.slot(label)];
            let chance = chance * self.merged[edge as usize].down;
            if last != NO_EDGE && !self.barred[last as usize] {
                self.cut_edges.extend(self.chosen.iter().chain(&[edge, last]));
                self.cuts.push((chance * self.merged[last as usize].down, self.cut_edges.len()));
            }
            if deeper {
                // Barring keeps a cut with three edges on this cycle from being found thrice.
                self.barred[edge as usize] = true;
                self.trail.push(edge);
                self.chosen.push(edge);
                self.complete_cuts(label, chance);
                self.chosen.pop();
            }
        }
        self.trail.drain(mark..).for_each(|edge| self.barred[edge as usize] = false);
    }

    fn weigh_tracked(&mut self, network: &Network, tracked: &TrackedCuts) {
        self.tracked.clear();
        for set in 0..tracked.count {
            let across = network.select(&self.tree.links).filter(|link| {
                (tracked.members[link.ends[0]] ^ tracked.members[link.ends[1]]) >> set & 1 == 1
            });
            let (size, chance) = across
                .fold((0, 1.0), |(size, chance), link| (size + 1, chance * link.unreliability()));
            if size > self.largest {
                self.tracked.push((set, chance));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::reliability::Exact;
    use crate::testing::{close, complete, quick};
    use crate::{Link, Rng};

    fn estimate(network: &Network, largest: usize) -> (Option<f64>, SmallCuts) {
        let around: Vec<_> =
            (0..network.nodes()).map(|node| network.incident(node).to_vec()).collect();
        let mut cuts = SmallCuts::new(largest);
        (cuts.risk(network, &around, &TrackedCuts::default()), cuts)
    }

    /// A ring with random chords, some of them parallel.
    fn ring_with_chords(nodes: usize, chords: usize, reliability: f64, seed: u64) -> Network {
        let mut rng = Rng::new(seed);
        let ring = (0..nodes).map(|node| (node, (node + 1) % nodes));
        let chords =
            (0..chords).map(|k| (k * 2 % nodes, (k * 2 + 1 + rng.below(nodes - 1)) % nodes));
        Network::new(
            nodes,
            ring.chain(chords).map(|(u, v)| Link::new(u, v, 1.0, reliability)).collect(),
        )
        .unwrap()
    }

    proptest! {
        #![proptest_config(quick(300))]

        #[test]
        fn each_small_cut_is_found_once(nodes in 4..=10usize, seed: u64, largest in 3..=5usize) {
            let mut links = complete(nodes, 0.9, seed).links().to_vec();
            Rng::new(seed).shuffle(&mut links);
            links.truncate(2 * nodes + 2);
            let network = Network::new(nodes, links).unwrap();
            let crosses =
                |side: usize, link: &Link| (side >> link.ends[0] ^ side >> link.ends[1]) & 1 == 1;
            let sizes: Vec<_> = (1..1 << (nodes - 1))
                .map(|side| network.links().iter().filter(|link| crosses(side, link)).count())
                .collect();
            prop_assume!(sizes.iter().all(|&size| size >= 3));
            let small = sizes.iter().filter(|&&size| size <= largest);
            let cuts = estimate(&network, largest).1.cuts;
            prop_assert_eq!(cuts.len(), small.clone().count());
            let plain = small.map(|&size| 0.1f64.powi(size as i32)).sum();
            prop_assert!(close(cuts.iter().map(|cut| cut.0).sum(), plain));
        }

        #[test]
        fn the_estimate_is_near_the_exact_risk(
            nodes in 8..=24usize,
            chords in 0..=12usize,
            seed: u64,
        ) {
            let network = ring_with_chords(nodes, chords, 0.99, seed);
            let exact = Exact::default().reliability(&network).unwrap().risk();
            let estimate = estimate(&network, 4).0.unwrap();
            prop_assert!((estimate / exact - 1.0).abs() < 0.03, "{estimate} against {exact}");
        }
    }

    #[test]
    fn more_than_64_cycles_are_no_limit() {
        // A prism's only cuts of three links are those around single nodes.
        let rings = (0..200).map(|node| (node, node / 100 * 100 + (node + 1) % 100));
        let links = rings.chain((0..100).map(|node| (node, node + 100)));
        let prism = Network::new(200, links.map(|(u, v)| Link::new(u, v, 1.0, 0.9)).collect());
        assert_eq!(estimate(&prism.unwrap(), 3).1.cuts.len(), 200);
    }
}
