//! An estimate of a reliability, and its confidence limits.

use super::interval;
use crate::reliability::Reliability;

/// A few samples need a second stage, in which a cut is seen less often. This factor allows for them.
const UNSEEN_MARGIN: f64 = 1.5;

/// Below so many samples with a cut, their number may bound the unreliability better than their spread does.
const FEW_HITS: u64 = 50;

/// How an estimate was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// The share of independent samples that fail. Its limits are Clopper and Pearson's.
    Crude,
    /// Recursive contraction, for rare failures. Its limits are asymptotic.
    Contraction,
    /// Crude samples of what the series and parallel reductions leave. Only runs use it.
    Reduced,
}

impl Estimator {
    /// Every estimator.
    pub const ALL: &[Self] = &[Self::Crude, Self::Reduced, Self::Contraction];

    /// The name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Crude => "crude",
            Self::Contraction => "contraction",
            Self::Reduced => "reduced",
        }
    }

    /// Whether its confidence limits hold at any number of samples. If not, they rest on the samples'
    /// own spread.
    pub fn is_rigorous(self) -> bool {
        self != Self::Contraction
    }
}

/// The outcome of independent samples of a network.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) samples: u64,
    /// The number of crude samples that failed. After a single stage, the number in which a cut still stood.
    pub(crate) failures: u64,
    /// These are kept if each sample is itself an estimate of the unreliability.
    moments: Option<Moments>,
    /// The unreliability is proven to be at least this, whatever the samples say.
    floor: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Moments {
    mean: f64,
    /// The root of the sum of the squared deviations, since the squares may underflow.
    spread: f64,
    /// If the samples had a single stage of contraction, the share of each link's strength that it tried.
    stage: Option<f64>,
    /// A part of the unreliability that needed no samples, and is not in their mean.
    known: f64,
}

impl Estimate {
    pub(crate) fn of_failures(failures: u64, samples: u64) -> Self {
        Self { samples, failures, moments: None, floor: 0.0 }
    }

    /// One unbiased `value` of an unreliability that is at least `floor`.
    pub(crate) fn of_value(value: f64, floor: f64) -> Self {
        let moments = Some(Moments { mean: value, spread: 0.0, stage: None, known: 0.0 });
        Self { samples: 1, failures: 0, moments, floor }
    }

    /// Unbiased values, each from one `stage` of contraction: how many are above 0, their sum, and the sum of
    /// their squares. The part that is `known` is added to them.
    pub(crate) fn of_sums(
        [hits, sum, squares]: [f64; 3],
        samples: u64,
        stage: f64,
        known: f64,
    ) -> Self {
        let mean = sum / samples as f64;
        let spread = (squares - sum * mean).max(0.0).sqrt();
        let moments = Some(Moments { mean, spread, stage: Some(stage), known });
        Self { samples, failures: hits as u64, moments, floor: 0.0 }
    }

    /// The same samples of an unreliability that is proven to be at least `floor`.
    pub(crate) fn with_floor(self, floor: f64) -> Self {
        Self { floor: self.floor.max(floor), ..self }
    }

    /// The same samples, scaled so that they estimate this unreliability.
    pub(crate) fn centred_on(self, down: f64) -> Self {
        let scale = down / self.reliability().down.max(f64::MIN_POSITIVE);
        let scaled =
            |old: Moments| Moments { mean: down, spread: scale * old.spread, known: 0.0, ..old };
        Self { moments: self.moments.map(scaled), ..self }
    }

    /// How many samples were drawn.
    pub fn samples(self) -> u64 {
        self.samples
    }

    /// How they were drawn.
    pub fn estimator(self) -> Estimator {
        match self.moments {
            None | Some(Moments { stage: Some(1.0), .. }) => Estimator::Crude,
            Some(_) => Estimator::Contraction,
        }
    }

    /// Whether its confidence limits hold at any number of samples. If not, they rest on the samples'
    /// own spread.
    pub fn is_rigorous(self) -> bool {
        self.moments.is_none()
    }

    /// The estimated reliability.
    pub fn reliability(self) -> Reliability {
        let down = match self.moments {
            None => self.failures as f64 / self.samples as f64,
            Some(Moments { mean, known, .. }) => (mean + known).min(1.0),
        };
        let down = down.max(self.floor);
        Reliability { up: 1.0 - down, down }
    }

    /// A two-sided 95% interval for the unreliability.
    pub fn unreliability_interval(self) -> [f64; 2] {
        [self.unreliability_at_least(0.025), self.unreliability_at_most(0.025)]
    }

    /// Half the width of that interval, as a share of its middle.
    pub fn precision(self) -> f64 {
        let [low, high] = self.unreliability_interval();
        (high - low) / (high + low)
    }

    /// The precision that decides whether to go on sampling. The floor must not narrow it, or samples
    /// that happen to fall low would end the sampling early.
    pub(crate) fn cautious_precision(self) -> f64 {
        self.precision().max(Self { floor: 0.0, ..self }.precision())
    }

    /// Both sets of samples together; they were drawn the same way.
    pub(crate) fn pooled_with(self, other: Self) -> Self {
        let samples = self.samples + other.samples;
        let share = other.samples as f64 / samples as f64;
        let moments = self.moments.zip(other.moments).map(|(these, those)| {
            let between = (those.mean - these.mean) * (share * self.samples as f64).sqrt();
            let spread = libm::hypot(libm::hypot(these.spread, those.spread), between);
            Moments { mean: these.mean + (those.mean - these.mean) * share, spread, ..these }
        });
        Self { samples, failures: self.failures + other.failures, moments, floor: self.floor }
    }

    /// The standard error of the unreliability, as a share of it. Infinite if no failure showed.
    pub(crate) fn relative_error(self) -> f64 {
        let samples = self.samples as f64;
        match self.moments {
            None => (1.0 / self.failures as f64 - 1.0 / samples).sqrt(),
            Some(Moments { mean, spread, .. }) if mean > 0.0 && samples > 1.0 => {
                // Even where every sample agrees, one in so many might not have.
                libm::hypot(spread / mean / (samples * (samples - 1.0)).sqrt(), 1.0 / samples)
            }
            Some(_) => f64::INFINITY,
        }
    }

    /// A bound that is wrong with probability `alpha` at most.
    pub(crate) fn unreliability_at_most(self, alpha: f64) -> f64 {
        let sampled = self.upper_limit_of_samples(alpha);
        // Samples that fall short of the floor may have missed all of its cuts.
        if sampled < self.floor { (sampled + self.floor).min(1.0) } else { sampled }
    }

    fn upper_limit_of_samples(self, alpha: f64) -> f64 {
        let Some(Moments { mean, stage, known, .. }) = self.moments else {
            return interval::upper_limit(self.failures, self.samples, alpha);
        };
        // The samples are skewed upwards. This is the Cornish-Fisher term for a skewness of three
        // times their coefficient of variation.
        let (normal, error) = (interval::normal_limit(alpha), self.relative_error());
        let errors = normal + error * (normal * normal + 0.5);
        let seen = (mean > 0.0).then(|| mean * libm::exp(errors * error));
        let Some(stage) = stage else { return seen.unwrap_or(1.0).min(1.0) };
        // Cuts that stand after the stage with some probability fail with at most that probability to the power
        // 1 / stage (see Grimmett, Percolation). That bounds the cuts that no sample has shown.
        let after_stage = |standing: f64| libm::pow(UNSEEN_MARGIN * standing, 1.0 / stage);
        let mut most = seen.unwrap_or(0.0) + after_stage(-libm::log(alpha) / self.samples as f64);
        if (1..FEW_HITS).contains(&self.failures) {
            most = most.min(after_stage(interval::upper_limit(self.failures, self.samples, alpha)));
        }
        (known + most).min(1.0)
    }

    /// A bound that is wrong with probability `alpha` at most.
    pub(crate) fn unreliability_at_least(self, alpha: f64) -> f64 {
        let Some(Moments { mean, known, .. }) = self.moments else {
            return interval::lower_limit(self.failures, self.samples, alpha).max(self.floor);
        };
        let errors = interval::normal_limit(alpha) * self.relative_error();
        (known + mean * libm::exp(-errors)).min(1.0).max(self.floor)
    }
}
