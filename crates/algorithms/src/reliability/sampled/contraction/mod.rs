//! Recursive contraction: an unbiased estimate whose error stays small however rare failure is.
//!
//! To fail with probability q is to fail a first trial with q^t, and then a second with q^(1 - t).
//! So the first trials can be sampled, the links that pass contracted, and the smaller network
//! estimated in turn. A stage is as long as leaves the weakest cut standing half the time, and each
//! network is followed twice, so that such a cut is never lost from view (Karger's scheme). Between
//! stages, reductions sum the cuts of one or two links exactly. When the networks grow too many, only
//! some go on, and `thinning` chooses which.

mod minor;
#[cfg(test)]
mod tests;
mod thinning;

use std::f64::consts::LN_2;

use rustc_hash::FxHashSet;

use super::Estimate;
use crate::Rng;
use crate::network::Components;
use crate::reliability::cuts::LikelyCuts;
use crate::reliability::{Exact, GateTable, System, chains};
use minor::{Minor, PendingLink, Reducer, UNGATED, strength_of};

/// A stage handles at most this many times the network's links, or this many if that is more.
/// Where doubling would exceed that, fewer copies go on, with more weight.
const STAGE_SHARE: usize = 8;
const LEAST_STAGE: usize = 200;

/// A link in a stage takes about as long as this many links in a crude sample.
const DRAWS_PER_LINK: u64 = 100;

/// A reduced network of up to so many links is evaluated exactly, if that takes no more than this work.
const FEW_LINKS: usize = 64;
const SLIGHT_WORK: f64 = 1e6;

pub(crate) struct Contraction {
    /// The network after its reductions, unless they leave nothing.
    root: Option<Minor>,
    /// The unreliability that is known before any sample, and a bound from below on all of it.
    settled: f64,
    floor: f64,
    gates_of: Vec<Vec<usize>>,
    gate_strengths: Vec<f64>,
    /// About how many of each gate's links a likely cut would cross.
    crossings: Vec<f64>,
    /// With junctions or gates, there can be exponentially many cuts of about one strength.
    may_hide_cuts: bool,
}

impl Contraction {
    pub fn new(system: &System) -> Self {
        if system.is_all_terminal() {
            return Self::of_reduced(system);
        }
        let system = chains::reduced(system);
        let is_small = system.connections.len() <= FEW_LINKS;
        match is_small.then(|| Exact::with_work_limit(SLIGHT_WORK).of_system(&system)) {
            // Reductions often leave so little that it is quicker to sum than to sample.
            Some(Ok(whole)) => Self::of_reduced(&System {
                terminals_work: whole,
                ..System::all_terminal(1, Vec::new())
            }),
            _ => Self::of_reduced(&system),
        }
    }

    fn of_reduced(system: &System) -> Self {
        let may_hide_cuts = !system.is_all_terminal();
        let gates_of = GateTable::new(system).of_links;
        let likely = LikelyCuts::for_floor(system, 0.0);
        let crossings =
            system.gates.iter().map(|gate| thinning::crossings(gate, &likely.cuts)).collect();
        let gate_strengths =
            system.gates.iter().map(|gate| strength_of(gate.reliability)).collect();
        let whole = Minor::of(system, &gates_of);
        let mut contraction = Self {
            root: None,
            settled: 0.0,
            floor: 0.0,
            gates_of,
            gate_strengths,
            crossings,
            may_hide_cuts,
        };
        let mut stream = Stream::new(&contraction, 0);
        // A stage of no length contracts what cannot fail.
        let root = stream.stage(&whole, 0.0);
        let settled = system.terminals_work.down + stream.reducer.settled;
        let star =
            root.as_ref().map_or(0.0, |root| root.weight * libm::exp(-stream.weakest_star(root)));
        (contraction.root, contraction.settled, contraction.floor) =
            (root, settled, likely.floor.max(settled + star));
        contraction
    }

    /// The number of links in crude samples that take about as long as one sample.
    pub fn draws_per_sample(&self) -> u64 {
        DRAWS_PER_LINK
            * STAGE_SHARE as u64
            * self.root.as_ref().map_or(1, |it| it.links.len().max(1)) as u64
    }

    pub fn sample(&self, seed: u64, samples: u64) -> Estimate {
        let mut stream = Stream::new(self, seed);
        let mut one = || Estimate::of_value(self.settled + stream.unreliability(), self.floor);
        (1..samples).fold(one(), |estimate, _| estimate.pooled_with(one()))
    }
}

/// One stream of samples, and its buffers.
struct Stream<'a> {
    network: &'a Contraction,
    rng: Rng,
    /// The share of each gate's strength that the stages so far have not used.
    unused: f64,
    reducer: Reducer,
    components: Components,
    is_pending: Vec<bool>,
    numbers: Vec<u32>,
    stars: Vec<f64>,
    counted: FxHashSet<(u32, usize)>,
}

impl<'a> Stream<'a> {
    fn new(network: &'a Contraction, seed: u64) -> Self {
        let (reducer, components, numbers, stars, counted) = Default::default();
        let (rng, is_pending) = (Rng::new(seed), vec![false; network.gate_strengths.len()]);
        Self { network, rng, unused: 1.0, reducer, components, is_pending, numbers, stars, counted }
    }

    fn unreliability(&mut self) -> f64 {
        let mut minors: Vec<_> = self.network.root.iter().cloned().collect();
        let size = |minors: &[Minor]| minors.iter().map(|it| 1 + it.links.len()).sum::<usize>();
        let most = (STAGE_SHARE * size(&minors)).max(LEAST_STAGE);
        (self.unused, self.reducer.settled) = (1.0, 0.0);
        while !minors.is_empty() && self.unused > 0.0 {
            let stars: Vec<_> = minors.iter().map(|it| self.weakest_star(it)).collect();
            let weakest = stars.iter().copied().fold(f64::INFINITY, f64::min);
            let length = (LN_2 / weakest).clamp(f64::EPSILON, 1.0);
            let copies = if self.network.may_hide_cuts {
                let cuts = minors.iter().zip(stars).map(|(it, star)| self.weakest_cut(it, star));
                thinning::copies(&minors, &cuts.collect::<Vec<_>>(), most)
            } else {
                vec![(most as f64 / size(&minors) as f64).min(2.0); minors.len()]
            };
            let (mut next, mut due) = (Vec::new(), self.rng.unit());
            for (mut minor, copies) in minors.into_iter().zip(copies) {
                (minor.weight, due) = (minor.weight / copies, due + copies);
                while due >= 1.0 {
                    next.extend(self.stage(&minor, length));
                    due -= 1.0;
                }
            }
            (minors, self.unused) = (next, self.unused * (1.0 - length));
        }
        self.reducer.settled + minors.iter().map(|minor| minor.weight).sum::<f64>()
    }

    /// The strength of the likeliest way found to cut off one terminal. The weakest cut is no
    /// stronger, and a stage that is too short costs only time.
    fn weakest_star(&mut self, minor: &Minor) -> f64 {
        self.stars.clear();
        self.stars.resize(minor.is_terminal.len(), 0.0);
        self.counted.clear();
        self.mark_pending(&minor.gates, true);
        for link in &minor.links {
            let gates = self.network.gates_of.get(link.gates_of as usize).into_iter().flatten();
            let strength = |gate: usize| self.unused * self.network.gate_strengths[gate];
            let weakest = gates
                .copied()
                .filter(|&gate| self.is_pending[gate])
                .min_by(|&a, &b| strength(a).total_cmp(&strength(b)));
            for end in link.ends.into_iter().filter(|&end| minor.is_terminal[end as usize]) {
                self.stars[end as usize] +=
                    match weakest.filter(|&gate| strength(gate) < link.strength) {
                        Some(gate) if self.counted.insert((end, gate)) => strength(gate),
                        Some(_) => 0.0,
                        None => link.strength,
                    };
            }
        }
        self.mark_pending(&minor.gates, false);
        let stars = self.stars.iter().zip(&minor.is_terminal).filter(|(_, is)| **is);
        stars.map(|(&star, _)| star).fold(f64::INFINITY, f64::min)
    }

    /// The strength of a cut that is about the weakest, and no stronger than `star`.
    fn weakest_cut(&mut self, minor: &Minor, star: f64) -> f64 {
        // With three nodes or fewer, every cut has a side of one node.
        if minor.is_terminal.len() <= 3 {
            return star;
        }
        self.mark_pending(&minor.gates, true);
        let Contraction { gates_of, gate_strengths, crossings, .. } = self.network;
        let weakest_gate = |link: &PendingLink| {
            let gates = gates_of.get(link.gates_of as usize)?.iter();
            let pending = gates.filter(|&&gate| self.is_pending[gate]).map(|&gate| {
                let strength = self.unused * gate_strengths[gate];
                thinning::PendingGate { gate, strength, share: strength / crossings[gate] }
            });
            pending.min_by(|one, other| one.share.total_cmp(&other.share))
        };
        let gates: Vec<_> = minor.links.iter().map(weakest_gate).collect();
        self.mark_pending(&minor.gates, false);
        thinning::weakest_cut(minor, &gates, star, &mut self.rng)
    }

    fn mark_pending(&mut self, gates: &[u32], is_pending: bool) {
        gates.iter().for_each(|&gate| self.is_pending[gate as usize] = is_pending);
    }

    /// Tries everything with this share of its strength. `None` if that leaves nothing to sample.
    fn stage(&mut self, minor: &Minor, length: f64) -> Option<Minor> {
        let (network, rng) = (self.network, &mut self.rng);
        // One exponential variate serves all the trials up to the next that passes.
        let mut until_next = rng.exponential();
        let mut passes = |strength: f64| {
            if strength == f64::INFINITY {
                return true;
            }
            until_next -= length * strength;
            let passes = until_next < 0.0;
            if passes {
                until_next = rng.exponential();
            }
            passes
        };
        let fails = |gate: &u32| !passes(self.unused * network.gate_strengths[*gate as usize]);
        let failing: Vec<_> = minor.gates.iter().copied().filter(fails).collect();
        failing.iter().for_each(|&gate| self.is_pending[gate as usize] = true);
        self.components.reset(minor.is_terminal.len());
        let mut links = Vec::with_capacity(minor.links.len());
        for link in &minor.links {
            let mut gates = network.gates_of.get(link.gates_of as usize).into_iter().flatten();
            let gates_of =
                if gates.any(|&gate| self.is_pending[gate]) { link.gates_of } else { UNGATED };
            let strength =
                if passes(link.strength) { f64::INFINITY } else { link.strength * (1.0 - length) };
            if strength == f64::INFINITY && gates_of == UNGATED {
                self.components.join(link.ends.map(|end| end as usize));
            } else {
                links.push(PendingLink { ends: link.ends, strength, gates_of });
            }
        }
        let mut next = self.contracted(minor, links);
        // Only the gates that a link still waits for go on.
        for link in next.links.iter().filter(|link| link.gates_of != UNGATED) {
            let gates = network.gates_of[link.gates_of as usize].iter();
            let waited_for = gates.filter(|&&gate| std::mem::take(&mut self.is_pending[gate]));
            next.gates.extend(waited_for.map(|&gate| gate as u32));
        }
        self.mark_pending(&failing, false);
        self.reducer.reduce(&mut next).then_some(next)
    }

    /// The components as nodes, with these links between them.
    fn contracted(&mut self, minor: &Minor, mut links: Vec<PendingLink>) -> Minor {
        let mut is_terminal = Vec::with_capacity(self.components.count());
        self.numbers.clear();
        for (node, &was_terminal) in minor.is_terminal.iter().enumerate() {
            // A component's root is its lowest node, so it has its number already.
            let root = self.components.root(node);
            let number = if root == node { is_terminal.len() as u32 } else { self.numbers[root] };
            self.numbers.push(number);
            is_terminal.resize(is_terminal.len().max(number as usize + 1), false);
            is_terminal[number as usize] |= was_terminal;
        }
        links.retain_mut(|link| {
            link.ends = link.ends.map(|end| self.numbers[end as usize]);
            link.ends[0] != link.ends[1]
        });
        Minor { links, is_terminal, gates: Vec::new(), weight: minor.weight }
    }
}
