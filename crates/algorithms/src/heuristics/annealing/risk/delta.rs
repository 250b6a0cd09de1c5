//! Delta evaluation: what a move would do to the cuts that the design has now.
//!
//! It misses the cuts that the move creates, so it understates the new risk. It rejects nearly all
//! moves at a small fraction of the cost of a fresh estimate.

use super::small_cuts::{NO_EDGE, SmallCuts, TrackedCuts};
use crate::Network;
use crate::heuristics::annealing::moves::Move;
use crate::network::Incidence;

/// The most cuts kept, and the share of the risk limit below which one is not worth keeping.
const MOST_CUTS: usize = 512;
const NEGLIGIBLE: f64 = 2e-4;

/// Links in series make many cuts of equal chance. A larger family would crowd out the others.
const LARGEST_FAMILY: usize = MOST_CUTS / 8;

/// Any move is supposed to remove this share of the risk in the cuts that were not kept.
const UNKEPT_RELIEF: f64 = 0.5;

/// A link's unreliability counts as at least this share of the risk limit. That gives the removal
/// of a perfect link a finite factor.
const LEAST_UNRELIABILITY: f64 = 1e-6;

#[derive(Default)]
pub struct DeltaEvaluator {
    /// The factors by which adding each link and removing it multiply a cut's probability.
    factors: Vec<[f64; 2]>,
    negligible: f64,
    /// The chance that each cut fails: first those around single nodes, then those kept.
    chances: Vec<f64>,
    /// Each node has a bit for each kept cut, which tells the side that the node is on.
    sides: Vec<[u64; MOST_CUTS / 64]>,
    /// The risk in cuts that were too many to keep.
    unkept: f64,
    edges: Vec<u32>,
    undo: Vec<(usize, f64)>,
}

impl DeltaEvaluator {
    pub fn new(network: &Network, limit: f64) -> Self {
        let unreliabilities = network
            .links()
            .iter()
            .map(|link| link.unreliability().max(limit * LEAST_UNRELIABILITY));
        let factors = unreliabilities.map(|down| [down, 1.0 / down]).collect();
        Self { factors, negligible: NEGLIGIBLE * limit, ..Self::default() }
    }

    /// The change in risk that `change` would bring, at best.
    #[inline]
    pub fn change_in_risk(&mut self, network: &Network, change: &Move) -> f64 {
        let nodes = self.sides.len();
        let words = (self.chances.len() - nodes).div_ceil(64);
        let mut total = -self.unkept * UNKEPT_RELIEF;
        for &(link, added) in change.steps() {
            let [source, target] = network.links()[link].ends;
            let factor = self.factors[link][usize::from(!added)];
            let mut scale = |cut: usize| {
                let chance = self.chances[cut];
                self.undo.push((cut, chance));
                self.chances[cut] = chance * factor;
                total += chance * (factor - 1.0);
            };
            scale(source);
            scale(target);
            for word in 0..words {
                let mut crossed = self.sides[source][word] ^ self.sides[target][word];
                while crossed != 0 {
                    scale(nodes + 64 * word + crossed.trailing_zeros() as usize);
                    crossed &= crossed - 1;
                }
            }
        }
        while let Some((cut, chance)) = self.undo.pop() {
            self.chances[cut] = chance;
        }
        total
    }

    /// Takes over the cuts of the design that `found` has just estimated.
    pub fn adopt(
        &mut self,
        network: &Network,
        around: &[Vec<Incidence>],
        found: &SmallCuts,
        tracked: &TrackedCuts,
    ) {
        self.chances.clear();
        let isolated = |links: &Vec<Incidence>| {
            links.iter().map(|to| self.factors[to.link][0]).product::<f64>()
        };
        self.chances.extend(around.iter().map(isolated));
        self.sides.clear();
        self.sides.resize(around.len(), Default::default());
        self.unkept = 0.0;
        let design = CutsOfDesign { network, around, found };
        for &bridge in &found.bridges {
            self.keep(&design, &[bridge]);
        }
        for &(first, risk) in &found.series {
            let pairs = design
                .series(first)
                .flat_map(|one| design.series(one).skip(1).map(move |other| [one, other]));
            let count = design.series(first).count().pow(2) / 2;
            if self.has_room(count, risk) {
                pairs.for_each(|pair| self.keep(&design, &pair));
            }
        }
        let mut start = 0;
        for &(chance, end) in &found.cuts {
            let firsts = &found.cut_edges[std::mem::replace(&mut start, end)..end];
            let count = firsts.iter().map(|&first| design.series(first).count()).product();
            if count == 1 {
                self.keep(&design, firsts);
            } else if self.has_room(count, chance) {
                self.keep_each_choice(&design, firsts);
            }
        }
        // So far a node has the bits of the cuts through its own tree edge.
        for (&node, &parent) in found.tree.order.iter().zip(&found.tree.parents).skip(1) {
            let above = self.sides[found.tree.order[parent as usize]];
            self.sides[node].iter_mut().zip(above).for_each(|(side, above)| *side ^= above);
        }
        for &(set, chance) in &found.tracked {
            let inside = (0..around.len()).filter(|&node| tracked.members[node] >> set & 1 == 1);
            self.push(chance, inside);
        }
    }

    /// Whether `count` cuts that share `risk` are worth keeping one by one; if not, notes the risk.
    fn has_room(&mut self, count: usize, risk: f64) -> bool {
        let has_room = count <= LARGEST_FAMILY && risk >= self.negligible * count as f64;
        if !has_room {
            self.unkept += risk;
        }
        has_room
    }

    /// Keeps every cut that takes one edge from each of these series.
    fn keep_each_choice(&mut self, design: &CutsOfDesign, firsts: &[u32]) {
        let Some((&first, rest)) = firsts.split_first() else {
            let edges = std::mem::take(&mut self.edges);
            self.keep(design, &edges);
            self.edges = edges;
            return;
        };
        for edge in design.series(first) {
            self.edges.push(edge);
            self.keep_each_choice(design, rest);
            self.edges.pop();
        }
    }

    fn keep(&mut self, design: &CutsOfDesign, edges: &[u32]) {
        if !design.surrounds_one_node(edges) {
            let tree = &design.found.tree;
            let chance =
                edges.iter().map(|&edge| self.factors[tree.links[edge as usize]][0]).product();
            self.push(
                chance,
                edges.iter().filter_map(|&edge| tree.order.get(edge as usize + 1).copied()),
            );
        }
    }

    fn push(&mut self, chance: f64, marked: impl Iterator<Item = usize>) {
        let cut = self.chances.len() - self.sides.len();
        if cut == MOST_CUTS {
            self.unkept += chance;
        } else {
            self.chances.push(chance);
            marked.for_each(|node| self.sides[node][cut / 64] |= 1 << (cut % 64));
        }
    }
}

/// A design together with the cuts found in it.
struct CutsOfDesign<'a> {
    network: &'a Network,
    around: &'a [Vec<Incidence>],
    found: &'a SmallCuts,
}

impl CutsOfDesign<'_> {
    /// `edge` and those after it in its series.
    fn series(&self, edge: u32) -> impl Iterator<Item = u32> {
        let next = |&edge: &u32| {
            Some(self.found.next_in_series[edge as usize]).filter(|&next| next != NO_EDGE)
        };
        std::iter::successors(Some(edge), next)
    }

    fn surrounds_one_node(&self, edges: &[u32]) -> bool {
        let ends = |edge: u32| self.network.links()[self.found.tree.links[edge as usize]].ends;
        ends(edges[0]).into_iter().any(|node| {
            self.around[node].len() == edges.len()
                && edges[1..].iter().all(|&edge| ends(edge).contains(&node))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Link;
    use crate::testing::close;

    #[test]
    fn a_chord_relieves_just_the_cuts_that_it_crosses() {
        let ring = (0..6).map(|node| Link::new(node, (node + 1) % 6, 1.0, 0.9));
        let chords = [Link::new(1, 4, 1.0, 0.9), Link::new(3, 5, 1.0, 0.5)];
        let network = Network::new(6, ring.chain(chords).collect()).unwrap();
        let on_ring =
            |node| network.incident(node).iter().copied().filter(|to| to.link < 6).collect();
        let (around, tracked): (Vec<_>, _) =
            ((0..6).map(on_ring).collect(), TrackedCuts::default());
        let (mut found, mut delta) = (SmallCuts::new(3), DeltaEvaluator::new(&network, 0.1));
        found.risk(&network, &around, &tracked);
        delta.adopt(&network, &around, &found, &tracked);
        // Of the ring's 15 cuts, the chords cross 3 * 3 and 2 * 4.
        for (chord, expected) in [(6, -9.0 * 0.01 * 0.9), (7, -8.0 * 0.01 * 0.5)] {
            let mut change = Move::default();
            change.push(&network, chord, true);
            assert!(close(delta.change_in_risk(&network, &change), expected));
        }
    }
}
