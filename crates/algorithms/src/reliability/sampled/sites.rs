//! Estimates every site's availability at once, however rare failure is.
//!
//! To fail with probability q is to fail a first trial with q^t, and then a second with q^(1 - t). A sample draws the
//! first trials, and contracts the links that pass. What is left is evaluated exactly, which gives an unbiased value
//! for each site. The stage t is as short as keeps that quick. At t = 1 the samples are crude.

use super::Estimate;
use super::batches::Aim;
use crate::network::strength;
use crate::reliability::exact::{Detail, Pieces, Served};
use crate::reliability::{Component, Exact, Monitor, Reliability, System};
use crate::sort::sort_by_number;
use crate::{Rng, parallel};

/// The exact evaluation of a piece of a sample may take this much work.
const PIECE_WORK: f64 = 1e5;

/// A stage may leave one link in so many to evaluate, or the second number of links if that is more.
const LEFT_ONE_IN: usize = 16;
const FEW_LINKS: usize = 100;

/// The stages that are tried leave a typical link standing with these probabilities. Each gets so many samples.
const SURVIVALS: [f64; 12] =
    [0.02, 0.06, 0.12, 0.2, 0.27, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.93];
const PILOT_SAMPLES: usize = 4;

/// A sample that is too large all the same gets these further stages.
const FURTHER_STAGES: [f64; 4] = [0.1, 0.2, 0.5, 1.0];

/// The fewest samples whose spread is trusted.
pub(crate) const FEWEST_SAMPLES: u64 = 256;

/// A sample takes about as long as this many crude draws for each node and element, and the second number for each
/// link that is left.
const DRAWS_PER_ELEMENT: f64 = 30.0;
const DRAWS_PER_LINK_LEFT: f64 = 4000.0;

/// Once the mean is precise, sampling goes on until each site is so many times less precise, or these draws are
/// spent.
const COARSER_FOR_SITES: f64 = 10.0;
const DRAWS_FOR_SITES: f64 = 1e10;

/// An exact evaluation may be off by this share.
const ROUNDING: f64 = 1e-13;

/// A round has so many batches. Each has a seed of its own, so threads change nothing.
const BATCHES: u64 = 8;

pub(crate) struct SiteSampling<'a> {
    system: &'a System,
    stage: Stage,
    draws_per_sample: f64,
    /// Each site that can fail, with the element that is its own failure. Crude samples have none.
    own_failures: Vec<(usize, usize)>,
}

struct Stage {
    length: f64,
    /// For each element, the probability that it fails the first trial, and its reliability in the second.
    trials: Vec<(f64, Reliability)>,
}

impl Stage {
    fn new(reliabilities: &[Reliability], length: f64) -> Self {
        let trial = |it: &Reliability| {
            let second = libm::pow(it.down, 1.0 - length);
            (libm::pow(it.down, length), Reliability { up: 1.0 - second, down: second })
        };
        Self { length, trials: reliabilities.iter().map(trial).collect() }
    }

    /// A crude stage leaves only links that never work, and so nothing to evaluate.
    fn detail(&self) -> Detail {
        if self.length < 1.0 { Detail::Burdens } else { Detail::Sites }
    }

    fn draw(&self, rng: &mut Rng) -> Vec<Reliability> {
        let draw = |&(fails, second)| if rng.chance(fails) { second } else { Reliability::PERFECT };
        self.trials.iter().map(draw).collect()
    }
}

/// Sums over samples.
pub(crate) struct Sums {
    pub samples: u64,
    stage: f64,
    /// The sums of the `powers` of each node's unavailability, and the same for the mean.
    of_nodes: Vec<[f64; 3]>,
    of_mean: [f64; 3],
    /// What those leave out of each node's unavailability, and at the end of the mean. Batches leave it empty.
    known: Vec<f64>,
    /// What each element adds to the mean unavailability. A crude sample does not tell.
    burdens: Option<Vec<f64>>,
}

impl<'a> SiteSampling<'a> {
    /// Shortens the stage for as long as a few samples stay quick to evaluate.
    pub fn new(system: &'a System) -> Self {
        let (reliabilities, mut rng) = (system.reliabilities(), Rng::new(0));
        let uncertain = reliabilities.iter().filter(|it| it.up > 0.0 && it.down > 0.0);
        let mut strengths: Vec<_> = uncertain.map(|it| strength(it.down)).collect();
        sort_by_number(&mut strengths, |&it| it);
        let typical = strengths.get(strengths.len() / 2).copied().unwrap_or(0.0);
        let most_left = (system.connections.len() / LEFT_ONE_IN).max(FEW_LINKS);
        let (mut best, exact) = (Self::crude(system), Exact::with_work_limit(PIECE_WORK));
        let lengths = SURVIVALS.iter().map(|&survival| strength(survival) / typical);
        for length in lengths.filter(|&length| length < 1.0) {
            let stage = Stage::new(&reliabilities, length);
            let links_left = |_| {
                let pieces = Pieces::new(system, &stage.draw(&mut rng), stage.detail());
                (pieces.links() <= most_left && exact.served(&pieces).is_ok())
                    .then(|| pieces.links())
            };
            let Some(left) = (0..PILOT_SAMPLES).map(links_left).sum::<Option<usize>>() else {
                break;
            };
            best = Self::with_stage(system, stage, left / PILOT_SAMPLES);
        }
        best
    }

    pub fn crude(system: &'a System) -> Self {
        Self::with_stage(system, Stage::new(&system.reliabilities(), 1.0), 0)
    }

    fn with_stage(system: &'a System, stage: Stage, links_left: usize) -> Self {
        let draws_per_sample = DRAWS_PER_ELEMENT * (stage.trials.len() + system.nodes()) as f64
            + DRAWS_PER_LINK_LEFT * links_left as f64;
        let gates =
            system.gates.iter().zip(system.connections.len()..).filter(|_| stage.length < 1.0);
        let own_failures = gates.filter_map(|(gate, element)| match gate.component {
            Component::Node(node) => system.site_weights[node].map(|_| (node, element)),
            _ => None,
        });
        Self { own_failures: own_failures.collect(), system, stage, draws_per_sample }
    }

    /// How many samples take as long as so many crude draws.
    pub fn samples_within(&self, draws: f64) -> u64 {
        ((draws / self.draws_per_sample) as u64).max(FEWEST_SAMPLES)
    }

    /// Draws samples until they are as precise as the aim asks.
    pub fn estimate(&self, aim: &Aim, monitor: &Monitor) -> Sums {
        let [most, for_sites] = [aim.most_draws, DRAWS_FOR_SITES].map(|it| self.samples_within(it));
        let needed = |sums: &Sums| {
            let to_reach = |estimate: Estimate, precision: f64| {
                (sums.samples as f64 * (estimate.precision() / precision).powi(2)).ceil() as u64
            };
            let by_error = |one: &Estimate, other: &Estimate| {
                one.relative_error().total_cmp(&other.relative_error())
            };
            let sites =
                (0..self.system.nodes()).filter(|&it| self.system.site_weights[it].is_some());
            let vaguest = sites.map(|site| sums.of_site(site)).max_by(by_error);
            let of_sites = vaguest.map_or(0, |it| to_reach(it, COARSER_FOR_SITES * aim.precision));
            to_reach(sums.mean(0.0), aim.precision)
                .max(of_sites.min(for_sites))
                .clamp(FEWEST_SAMPLES, most)
        };
        self.sample_until(needed, aim.seed, aim.parallel, monitor)
    }

    /// Draws rounds of samples until there are as many as are `needed`, or time runs out.
    pub fn sample_until(
        &self,
        needed: impl Fn(&Sums) -> u64,
        seed: u64,
        parallel: bool,
        monitor: &Monitor,
    ) -> Sums {
        let mut rng = Rng::new(seed);
        let mut sums = self.batch(1, rng.bits(), &Monitor::default());
        sums.known = vec![0.0; self.system.nodes() + 1];
        for &(node, element) in &self.own_failures {
            let down = self.reliability_of(element).down;
            sums.known[node] = down;
            sums.known[self.system.nodes()] += down * self.system.site_weights[node].unwrap_or(0.0);
        }
        loop {
            let wanted = needed(&sums);
            if sums.samples >= wanted
                || monitor.report(sums.samples as f64 / wanted as f64).is_err()
            {
                return sums;
            }
            // Early guesses at the need are rough, so a round at most doubles the samples.
            let round = (wanted - sums.samples).min(sums.samples.max(FEWEST_SAMPLES));
            let batches = (0..BATCHES).map(|batch| ((round + batch) / BATCHES, rng.bits()));
            let draw = |(count, seed)| self.batch(count, seed, monitor);
            parallel::map(batches, parallel, draw).into_iter().for_each(|batch| sums.add(batch));
        }
    }

    /// A site's own failure is known exactly, and would only add noise. So a sample keeps just the probability that
    /// the site works and is cut off.
    fn take_out_own_failures(&self, served: &mut Served, drawn: &[Reliability]) {
        for &(node, element) in &self.own_failures {
            let (own, down) = (self.reliability_of(element), &mut served.availabilities[node].down);
            let Reliability { up, down: fails } = drawn[element];
            let cut_off = Some(*down - fails).filter(|&it| it > ROUNDING * fails).unwrap_or(0.0);
            *down = if up > 0.0 { own.up * cut_off / up } else { own.up };
        }
    }

    fn reliability_of(&self, gate: usize) -> Reliability {
        self.system.gates[gate - self.system.connections.len()].reliability
    }

    fn batch(&self, samples: u64, seed: u64, monitor: &Monitor) -> Sums {
        let (mut rng, exact) = (Rng::new(seed), Exact::with_work_limit(PIECE_WORK));
        let evaluate = |drawn: &[Reliability], stage: &Stage| {
            exact.served(&Pieces::new(self.system, drawn, stage.detail()))
        };
        let mut sums = Sums {
            samples: 0,
            stage: self.stage.length,
            of_nodes: vec![[0.0; 3]; self.system.nodes()],
            of_mean: [0.0; 3],
            known: Vec::new(),
            burdens: (self.stage.length < 1.0).then(|| vec![0.0; self.stage.trials.len()]),
        };
        while sums.samples < samples && monitor.deadline.check().is_ok() {
            let mut drawn = self.stage.draw(&mut rng);
            let mut served = evaluate(&drawn, &self.stage);
            for length in FURTHER_STAGES {
                if served.is_err() {
                    let stage = Stage::new(&drawn, length);
                    drawn = stage.draw(&mut rng);
                    served = evaluate(&drawn, &stage);
                    sums.burdens.take_if(|_| length == 1.0);
                }
            }
            let mut served = served.expect("a crude sample leaves nothing to evaluate");
            self.take_out_own_failures(&mut served, &drawn);
            sums.count(&served, &drawn, self.system);
        }
        sums
    }
}

fn add_to(sums: &mut [f64; 3], more: [f64; 3]) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

/// Whether a value is above 0, the value, and its square.
fn powers(value: f64) -> [f64; 3] {
    [f64::from(value > 0.0), value, value * value]
}

impl Sums {
    fn count(&mut self, served: &Served, drawn: &[Reliability], system: &System) {
        let mut mean = 0.0;
        for (node, weight) in system.site_weights.iter().enumerate() {
            let down = weight.map_or(0.0, |_| served.availabilities[node].down);
            add_to(&mut self.of_nodes[node], powers(down));
            mean += down * weight.unwrap_or(0.0);
        }
        add_to(&mut self.of_mean, powers(mean));
        let burdens = served.importances.iter().zip(drawn).map(|(it, own)| it * own.down);
        self.burdens.iter_mut().flatten().zip(burdens).for_each(|(sum, burden)| *sum += burden);
        self.samples += 1;
    }

    fn add(&mut self, other: Self) {
        self.samples += other.samples;
        self.of_nodes.iter_mut().zip(other.of_nodes).for_each(|(sums, more)| add_to(sums, more));
        add_to(&mut self.of_mean, other.of_mean);
        let add = |(these, those): (Vec<f64>, Vec<f64>)| {
            these.into_iter().zip(those).map(|(one, other)| one + other).collect()
        };
        self.burdens = self.burdens.take().zip(other.burdens).map(add);
    }

    pub fn of_site(&self, node: usize) -> Estimate {
        match self.stage {
            1.0 => Estimate::of_failures(self.of_nodes[node][0] as u64, self.samples),
            stage => Estimate::of_sums(self.of_nodes[node], self.samples, stage, self.known[node]),
        }
    }

    /// The mean unavailability, to which the sources that are sites add `of_sources`.
    pub fn mean(&self, of_sources: f64) -> Estimate {
        let known = of_sources + self.known[self.of_nodes.len()];
        Estimate::of_sums(self.of_mean, self.samples, self.stage, known)
    }

    pub fn burdens(&self) -> Option<Vec<f64>> {
        Some(self.burdens.as_ref()?.iter().map(|sum| sum / self.samples as f64).collect())
    }
}
