//! Sampling in batches, on all cores, until an estimate is as precise as it should be.

use super::contraction::Contraction;
use super::{Estimate, Sampler};
use crate::Rng;
use crate::deadline::Deadline;
use crate::parallel;
use crate::reliability::{Monitor, System, cuts};

/// Effort is counted in draws: crude samples times their links. These come between two looks at
/// the clock.
const BATCH: u64 = 20_000_000;

/// The crude pilot has this many samples, if they fit this many draws. Where less than this
/// precision is wanted, the draws shrink as the estimate's own do.
const PILOT_SAMPLES: u64 = 1 << 20;
const PILOT_DRAWS: f64 = 4e8;
const PILOT_PRECISION: f64 = 0.01;

/// Crude sampling is kept if the pilot says that it needs no more draws than this.
const CRUDE_DRAWS: f64 = 4e9;

/// The fewest samples whose spread is trusted.
const FEWEST_CRUDE: u64 = 1024;
pub(crate) const FEWEST_CONTRACTIONS: u64 = 256;

/// A contraction of a huge network is itself a sum over thousands of cuts. So past this many draws,
/// fewer are trusted, down to the second number.
const TRUSTED_DRAWS: u64 = 800_000_000;
const FEWEST_HUGE_CONTRACTIONS: u64 = 64;

/// A round aims this far past the samples that seem to be needed, and at most multiplies them by
/// the second.
const OVERSHOOT: f64 = 1.1;
const MOST_GROWTH: f64 = 4.0;

/// A network, ready for one estimator.
pub(crate) enum Sampling {
    Crude(System),
    Contraction(Contraction),
}

impl Sampling {
    pub fn draws_per_sample(&self) -> u64 {
        match self {
            Self::Crude(system) => (system.connections.len() + system.gates.len()).max(1) as u64,
            Self::Contraction(contraction) => contraction.draws_per_sample(),
        }
    }

    pub fn fewest_samples(&self) -> u64 {
        match self {
            Self::Crude(_) => FEWEST_CRUDE,
            Self::Contraction(_) => (TRUSTED_DRAWS / self.draws_per_sample())
                .clamp(FEWEST_HUGE_CONTRACTIONS, FEWEST_CONTRACTIONS),
        }
    }

    pub fn batch_size(&self) -> u64 {
        let fewest = if matches!(self, Self::Crude(_)) { FEWEST_CRUDE } else { 2 };
        (BATCH / self.draws_per_sample()).max(fewest)
    }

    /// Each batch has a seed of its own and its place in the sum, so threads change nothing. Past
    /// the first, batches are left out if time runs out.
    pub fn sample(
        &self,
        samples: u64,
        rng: &mut Rng,
        deadline: &Deadline,
        parallel: bool,
    ) -> Estimate {
        let (size, samples) = (self.batch_size(), samples.max(1));
        let batches: Vec<_> =
            (0..samples).step_by(size as usize).map(|first| (first, rng.bits())).collect();
        let draw = |&(first, seed): &(u64, u64)| {
            let count = size.min(samples - first);
            (first == 0 || deadline.check().is_ok()).then(|| match self {
                Self::Crude(system) => Sampler::new(seed).of_system(system, count),
                Self::Contraction(contraction) => contraction.sample(seed, count),
            })
        };
        parallel::map(&batches, parallel && batches.len() > 1, draw)
            .into_iter()
            .flatten()
            .reduce(Estimate::pooled_with)
            .expect("the first batch is always drawn")
    }
}

/// What an estimate should reach, and may spend.
pub(crate) struct Aim {
    /// The value of [`Estimate::precision`] to reach.
    pub precision: f64,
    pub most_draws: f64,
    pub seed: u64,
    pub parallel: bool,
}

/// Samples crudely if failure is common enough, and by contraction otherwise.
pub(crate) fn estimate(system: &System, aim: &Aim, monitor: &Monitor) -> Estimate {
    let mut rng = Rng::new(aim.seed);
    let mut sample = |sampling: &Sampling, samples| {
        sampling.sample(samples, &mut rng, &monitor.deadline, aim.parallel)
    };
    let needed = |estimate: Estimate| {
        estimate.samples as f64 * (estimate.cautious_precision() / aim.precision).powi(2)
    };
    let mut sampling = Sampling::Crude(system.clone());
    let share = (PILOT_PRECISION / aim.precision).powi(2).min(1.0);
    let pilot_draws = (share * PILOT_DRAWS).min(aim.most_draws / 8.0) as u64;
    let pilot = (pilot_draws / sampling.draws_per_sample()).clamp(FEWEST_CRUDE, PILOT_SAMPLES);
    let mut estimate = sample(&sampling, pilot);
    let crude_draws = needed(estimate) * sampling.draws_per_sample() as f64;
    // With few failures, the pilot says little of how many samples it would take.
    let is_common = estimate.failures >= 100
        && (crude_draws <= CRUDE_DRAWS.min(aim.most_draws) || estimate.reliability().down > 0.1);
    if !is_common {
        sampling = Sampling::Contraction(Contraction::new(system));
        estimate = sample(&sampling, sampling.fewest_samples());
    } else {
        estimate = estimate.with_floor(cuts::floor(system));
    }
    let most = aim.most_draws / sampling.draws_per_sample() as f64;
    loop {
        let (drawn, needed) = (estimate.samples as f64, needed(estimate));
        if estimate.cautious_precision() <= aim.precision
            || drawn + 1.0 > most
            || monitor.report(drawn / needed).is_err()
        {
            return estimate;
        }
        let wanted =
            if estimate.cautious_precision() < 0.5 { OVERSHOOT * needed } else { f64::INFINITY };
        let more = wanted.min(MOST_GROWTH * drawn).min(most) - drawn;
        estimate = estimate.pooled_with(sample(&sampling, more as u64));
    }
}

/// One stream of crude samples, which ends early only if time runs out.
pub(crate) fn crude(system: &System, samples: u64, seed: u64, monitor: &Monitor) -> Estimate {
    // Whole blocks of the vector registers leave the stream as it would be in one piece.
    let size = (50 * BATCH / system.connections.len().max(1) as u64)
        .next_multiple_of(FEWEST_CRUDE)
        .max(FEWEST_CRUDE);
    let mut sampler = Sampler::new(seed);
    let mut estimate = sampler.of_system(system, samples.min(size));
    while estimate.samples < samples
        && monitor.report(estimate.samples as f64 / samples as f64).is_ok()
    {
        estimate =
            estimate.pooled_with(sampler.of_system(system, size.min(samples - estimate.samples)));
    }
    estimate.with_floor(cuts::floor(system))
}
