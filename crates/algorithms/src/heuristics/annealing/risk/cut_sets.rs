//! The risk of a design under any model, as a sum over its small minimal cut sets.
//!
//! Links, junctions and risk groups each take down a set of links. Together they part the terminals
//! if some of those links' labels cancel in their cycles and not in their paths, which Gaussian
//! elimination tells.
//!
//! Without junctions, the cuts of links alone are found more quickly elsewhere. Only the sets with a
//! risk group are then counted here.

use super::labels::{Label, LabelledForest};
use crate::Network;
use crate::network::Incidence;
use crate::reliability::{GateTable, System};

/// The sets are kept so small that there are about this many with one element less, at most.
const MOST_PREFIXES: f64 = 5_000.0;

/// A design that is far denser than that gets smaller sets, so that it has no more than this many.
const MOST_PREFIXES_OF_DENSE: f64 = 100_000.0;

/// A design has about this many links for each terminal that are not in series with another.
const LINKS_PER_TERMINAL: f64 = 1.5;

/// Each element of a set has this many bits in `Vector::sources`.
const BITS_PER_ELEMENT: usize = 10;

/// What can fail, for all the candidate links.
pub struct Failures {
    terminals: Vec<usize>,
    pub gates: GateTable,
    counts_links_alone: bool,
    /// The most elements in a set.
    pub largest: usize,
}

impl Failures {
    pub fn new(network: &Network, largest_cut: usize) -> Self {
        let terminals = network.terminals();
        let groups = network.model().risk_groups.len().min(terminals.len());
        let elements = LINKS_PER_TERMINAL * terminals.len() as f64 + groups as f64;
        let counts_links_alone = network.model().has_junctions();
        let share = if counts_links_alone { 1.0 } else { groups as f64 / elements };
        Self {
            largest: largest_within(MOST_PREFIXES / share, elements, largest_cut),
            terminals,
            counts_links_alone,
            gates: GateTable::new(&System::of(network)),
        }
    }

    /// A lower bound on the probability that all these links are down.
    pub fn of_star(&self, links: &[Incidence]) -> f64 {
        links.iter().map(|to| self.gates.marginals[to.link]).product()
    }
}

/// The largest size of set, from 2 up to `most`, with which so many elements have no more than these prefixes.
fn largest_within(prefixes: f64, elements: f64, most: usize) -> usize {
    let count = |size: usize| (1..size).map(|it| elements / it as f64).product::<f64>();
    (3..=most).take_while(|&size| count(size) <= prefixes).last().unwrap_or(2)
}

/// A sum of labels, and which vectors of the failed elements went into it.
#[derive(Clone, Copy)]
struct Vector {
    label: Label,
    sources: u64,
}

impl Vector {
    /// Eliminates the vectors of `basis`, each of which lacks the lowest bits of those before it.
    #[inline]
    fn reduced(mut self, basis: &[Self]) -> Self {
        for Self { label, sources } in basis {
            if self.label.cycles & label.cycles & label.cycles.wrapping_neg() != 0 {
                self.label.cycles ^= label.cycles;
                self.label.paths ^= label.paths;
                self.sources ^= sources;
            }
        }
        self
    }
}

/// Something that can fail, and where its basis lies among a level's vectors.
#[derive(Clone, Copy)]
struct Element {
    chance: f64,
    first: usize,
    rank: usize,
    /// The label of the element's only vector. It is zero if the element has several, or must be kept apart.
    label: Label,
}

/// The elements that still matter once some others have failed, and are not enough on their own.
#[derive(Default)]
struct Level {
    elements: Vec<Element>,
    vectors: Vec<Vector>,
}

impl Level {
    fn clear(&mut self) {
        self.elements.clear();
        self.vectors.clear();
    }

    fn basis(&self, element: Element) -> &[Vector] {
        &self.vectors[element.first..][..element.rank]
    }

    /// Adds an element, unless it parts the terminals. Then returns the sources of that cut.
    #[inline]
    fn add(&mut self, chance: f64, vectors: impl Iterator<Item = Vector>) -> Option<u64> {
        let first = self.vectors.len();
        for vector in vectors {
            let rest = vector.reduced(&self.vectors[first..]);
            if rest.label.cycles != 0 {
                self.vectors.push(rest);
            } else if rest.label.paths != 0 {
                self.vectors.truncate(first);
                return Some(rest.sources);
            }
        }
        let rank = self.vectors.len() - first;
        let label = if rank == 1 { self.vectors[first].label } else { Label::default() };
        self.elements.extend((rank > 0).then_some(Element { chance, first, rank, label }));
        None
    }

    /// Puts the elements of one vector last, with those in series side by side.
    fn sort(&mut self) {
        self.elements.sort_unstable_by_key(|element| element.label);
    }

    /// Elements with the same one vector, such as the links of a path, become one.
    fn merge_equals(&mut self) {
        self.elements.dedup_by(|next, kept| {
            let is_same = next.label != Label::default() && next.label == kept.label;
            kept.chance += if is_same { (1.0 - kept.chance) * next.chance } else { 0.0 };
            is_same
        });
    }
}

pub struct CutSets<'a> {
    pub failures: &'a Failures,
    /// Sets that are less likely than this may be left out.
    negligible: f64,
    likeliest: f64,
    /// The most elements in a set of the design at hand.
    largest: usize,
    levels: Vec<Level>,
    gated: Vec<(usize, Label)>,
    forest: LabelledForest,
}

impl<'a> CutSets<'a> {
    pub fn new(failures: &'a Failures, negligible: f64) -> Self {
        let levels = (0..failures.largest).map(|_| Level::default()).collect();
        let (gated, forest) = Default::default();
        Self {
            failures,
            negligible,
            likeliest: 0.0,
            largest: failures.largest,
            levels,
            gated,
            forest,
        }
    }

    /// Returns `None` if the links `around` the nodes do not join the terminals.
    pub fn risk(&mut self, network: &Network, around: &[Vec<Incidence>]) -> Option<f64> {
        let Failures { terminals, gates, largest, counts_links_alone } = self.failures;
        self.forest.grow(around, terminals, |_, _| true);
        if !self.forest.is_tree() {
            return None;
        }
        let (level, mut risk) = (&mut self.levels[0], 0.0);
        let vector = |label| Vector { label, sources: 0 };
        level.clear();
        self.gated.clear();
        for (_, link, label) in self.forest.labelled_links() {
            let chance = network.links()[link].unreliability();
            let is_bridge = level.add(chance, [vector(label)].into_iter()).is_some();
            risk += if is_bridge && *counts_links_alone { chance } else { 0.0 };
            self.gated.extend(gates.of_links[link].iter().map(|&gate| (gate, label)));
        }
        let first_gate = level.elements.len();
        self.gated.sort_by_key(|&(gate, _)| gate);
        for members in self.gated.chunk_by(|one, other| one.0 == other.0) {
            let chance = gates.unreliabilities[members[0].0];
            risk +=
                level.add(chance, members.iter().map(|it| vector(it.1))).map_or(0.0, |_| chance);
        }
        if !counts_links_alone {
            level.elements[first_gate..].iter_mut().for_each(|gate| gate.label = Label::default());
        }
        level.elements.retain(|element| element.chance > 0.0);
        level.sort();
        level.merge_equals();
        self.likeliest = level.elements.iter().map(|it| it.chance).fold(0.0, f64::max);
        let first_choices = if *counts_links_alone {
            1.0
        } else {
            level.elements.iter().filter(|it| it.label == Label::default()).count() as f64
                / level.elements.len() as f64
        };
        self.largest = largest_within(
            MOST_PREFIXES_OF_DENSE / first_choices,
            level.elements.len() as f64,
            *largest,
        );
        let largest = &self.largest;
        let wide = terminals.iter().map(|&it| &around[it]).filter(|links| links.len() > *largest);
        let of_star = |links: &Vec<Incidence>| {
            let alone = links.iter().map(|to| network.links()[to.link].unreliability()).product();
            self.failures.of_star(links) - if *counts_links_alone { 0.0 } else { alone }
        };
        let of_wide_stars: f64 = wide.map(of_star).sum();
        Some(risk + of_wide_stars + self.sum_from(0, 1.0))
    }

    /// Sums over the cut sets that add two or more of this level's elements to the `depth` elements
    /// that have failed. Those failed with probability `chance`.
    fn sum_from(&mut self, depth: usize, chance: f64) -> f64 {
        let (level, mut sum) = (std::mem::take(&mut self.levels[depth]), 0.0);
        let mut basis = Vec::new();
        let may_begin = |it: &&Element| {
            depth > 0 || self.failures.counts_links_alone || it.label == Label::default()
        };
        let beginnings = level.elements.iter().take_while(may_begin).count();
        for (place, &failed) in level.elements[..beginnings].iter().enumerate() {
            let chance = chance * failed.chance;
            if chance * self.likeliest < self.negligible {
                continue;
            }
            let source =
                |index: usize| 1u64 << (BITS_PER_ELEMENT * depth + index % BITS_PER_ELEMENT);
            let marked = |(index, it): (usize, &Vector)| Vector {
                sources: it.sources | source(index),
                ..*it
            };
            basis.clear();
            basis.extend(level.basis(failed).iter().enumerate().map(marked));
            let is_last = depth + 2 == self.largest
                || chance * self.likeliest * self.likeliest < self.negligible;
            // A set ends after an element of one vector only with another in series with it.
            let matters = |other: &&Element| {
                !is_last
                    || failed.label == Label::default()
                    || other.label.cycles == failed.label.cycles
            };
            let next = &mut self.levels[depth + 1];
            next.clear();
            for &other in level.elements[place + 1..].iter().take_while(matters) {
                let reduced = level.basis(other).iter().map(|vector| vector.reduced(&basis));
                let is_minimal =
                    next.add(other.chance, reduced).is_some_and(|it| needs_all(it, depth));
                sum += if is_minimal { chance * other.chance } else { 0.0 };
            }
            if !is_last {
                next.sort();
                sum += self.sum_from(depth + 1, chance);
            }
        }
        self.levels[depth] = level;
        sum
    }
}

/// Whether a cut has a source in each of the elements up to `depth`.
fn needs_all(sources: u64, depth: usize) -> bool {
    (0..=depth).all(|at| sources >> (BITS_PER_ELEMENT * at) & ((1 << BITS_PER_ELEMENT) - 1) != 0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign};
    use crate::heuristics::annealing::risk::{Surrogate, estimate_once};
    use crate::network::Design;
    use crate::reliability::Component;
    use crate::testing::{any_modelled_network, components, quick, works_without};
    use crate::{Link, Problem};

    /// Failures are so rare that sets which overlap add next to nothing.
    const RARE: f64 = 1e-4;

    fn with_rare_failures(network: &Network) -> Network {
        let (mut model, rare) = (network.model().clone(), |up: f64| 1.0 - RARE * (2.0 - up));
        model.node_reliabilities.iter_mut().for_each(|up| *up = rare(*up));
        model.risk_groups.iter_mut().for_each(|group| group.reliability = rare(group.reliability));
        let links =
            network.links().iter().map(|it| Link { reliability: rare(it.reliability), ..*it });
        Network::new(network.nodes(), links.collect()).unwrap().with_model(model).unwrap()
    }

    proptest! {
        #![proptest_config(quick(300))]
        #[test]
        fn the_estimate_is_the_sum_over_the_minimal_cut_sets(network in any_modelled_network()) {
            let network = with_rare_failures(&network);
            let mut parts = components(&network);
            parts.retain(|it| !matches!(it.0, Component::Node(node) if network.model().is_terminal(node)));
            let members = |set: usize| parts.iter().enumerate().filter(move |it| set >> it.0 & 1 == 1);
            let fails = |set| !works_without(&network, &members(set).map(|it| it.1.0).collect::<Vec<_>>());
            let small = (1..1usize << parts.len()).filter(|&set| set.count_ones() <= 4 && fails(set));
            let minimal = small.filter(|&set| members(set).all(|(at, _)| !fails(set ^ 1 << at)));
            let sum: f64 = minimal.map(|set| members(set).map(|it| 1.0 - it.1.1).product::<f64>()).sum();

            let problem = Problem::new(network.clone(), 0.5).unwrap();
            let state = CurrentDesign::new(&problem, Design::with_links(&problem, 0..network.links().len()));
            let candidates = CandidateLists::new(&problem, &mut crate::Rng::new(0));
            let failures = (!network.model().is_plain()).then(|| Failures::new(&network, 4));
            let surrogate = Surrogate { threshold: 0.0, failures, ..Surrogate::new(&problem, &candidates) };
            match estimate_once(&state, &surrogate, 4) {
                Some(risk) => prop_assert!((risk - sum).abs() <= 0.01 * sum + 1e-18, "{risk} {sum}"),
                None => prop_assert!(fails(0)),
            }
        }
    }
}
