//! The terms of one run: its seed, its budget and its rule.

use std::time::Duration;

use netrel_algorithms::reliability::Estimator;
use netrel_algorithms::{Acceptance, Settings, Stop};
use serde::{Deserialize, Serialize};

use super::{Record, named};

/// What one run may spend. It ends with the first that runs out.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct RunBudget {
    pub evaluations: Option<u64>,
    /// CPU time.
    pub seconds: Option<f64>,
}

/// Unlike `Settings`, they can be sent to another process.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Terms {
    pub seed: u64,
    pub budget: RunBudget,
    #[serde(with = "named")]
    pub acceptance: Acceptance,
    #[serde(with = "named")]
    pub estimator: Estimator,
    pub samples: u64,
    /// The proven optimum, at which the run ends.
    pub optimum: Option<f64>,
    /// See [`Settings::replay_until`].
    pub replay_until: Option<(u64, usize)>,
}

impl Terms {
    /// The terms on which a stored run comes out the same on any machine.
    pub fn replaying(self, record: &Record) -> Self {
        let may_be_cut_short = self.budget.seconds.is_some()
            && [Stop::TimeLimit, Stop::Budget].iter().any(|stop| stop.name() == record.stop_reason);
        Self {
            // A shard whose search for the reference ran out of time may not have known the optimum.
            optimum: self.optimum.filter(|_| record.has_stopped_at_reference()),
            replay_until: may_be_cut_short.then_some((record.evaluations, record.trace.len())),
            ..self
        }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::new(self.seed);
        (settings.acceptance, settings.known_optimum) = (self.acceptance, self.optimum);
        (settings.estimator, settings.samples) = (self.estimator, self.samples);
        (settings.evaluations, settings.replay_until) =
            (self.budget.evaluations, self.replay_until);
        let seconds = self.budget.seconds.filter(|_| self.replay_until.is_none());
        settings.cpu_time_limit = seconds.and_then(|it| Duration::try_from_secs_f64(it).ok());
        settings
    }
}
