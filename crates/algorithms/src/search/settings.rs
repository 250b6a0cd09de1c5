//! How long a run may go on, and who hears of its progress.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::deadline::Deadline;
use crate::feasibility::Acceptance;
use crate::reliability::sampled::RepeatedSampling;
use crate::reliability::{Estimator, Evidence};

/// The seed and limits of a run. A run with no limit at all never ends.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// Fixes every random draw.
    pub seed: u64,
    /// When a would-be best design is accepted.
    pub acceptance: Acceptance,
    /// How the rule of acceptance estimates a reliability.
    pub estimator: Estimator,
    /// The samples behind each of those estimates.
    pub samples: u64,
    /// The most candidate networks to evaluate. With this limit alone, a run replays exactly.
    pub evaluations: Option<u64>,
    /// The most wall-clock time to take.
    pub time_limit: Option<Duration>,
    /// The most CPU time that the thread of a heuristic's run may use. A design that comes later does not
    /// count.
    pub cpu_time_limit: Option<Duration>,
    /// Replays a run that its CPU time limit ended, in place of that limit. These are the evaluations and
    /// the improvements that the run made.
    pub replay_until: Option<(u64, usize)>,
    /// A proven optimum, at which the run ends. It is a cost, or under a budget an unreliability.
    pub known_optimum: Option<f64>,
    /// Whether an algorithm that can use rayon's threads does so.
    pub parallel: bool,
    /// Ends the run, with its best design so far, once set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Called with the cost of each new best design.
    pub on_improvement: Option<Arc<dyn Fn(f64) + Send + Sync>>,
    /// The chance that any certificate of the run is wrong.
    pub(crate) error_rate: f64,
    /// What `solve` already knows, for the annealer to build on.
    pub(crate) hints: Arc<Hints>,
}

#[derive(Default)]
pub(crate) struct Hints {
    /// The links of a design that meets the target. The annealer then makes no first one of its own.
    pub start: Option<Vec<usize>>,
    /// How long that design took to verify.
    pub verification: Duration,
    /// The links that the lower bound points to.
    pub promising: Vec<usize>,
}

impl Settings {
    /// One thread, exact acceptance, the paper's 3000 samples, and no limits yet.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            acceptance: Acceptance::Exact,
            estimator: Estimator::Crude,
            samples: RepeatedSampling::PUBLISHED_SAMPLES,
            evaluations: None,
            time_limit: None,
            cpu_time_limit: None,
            replay_until: None,
            known_optimum: None,
            parallel: false,
            interrupt: None,
            on_improvement: None,
            error_rate: Evidence::ERROR_RATE,
            hints: Arc::default(),
        }
    }

    pub(crate) fn deadline(&self) -> Deadline {
        Deadline::new(self.time_limit, self.interrupt.clone())
    }

    pub(crate) fn announce(&self, cost: f64) {
        if let Some(listener) = &self.on_improvement {
            listener(cost);
        }
    }
}
