//! What is stored of one run.

use serde::{Deserialize, Serialize};

/// A new best design: the evaluations and CPU seconds spent by then, and its cost.
pub type TracePoint = (u64, f64, f64);

#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(test, derive(Default))]
pub struct Record {
    pub instance: String,
    pub algorithm: String,
    pub replication: u32,
    pub seed: u64,
    /// The revision of the algorithm that made the run. Format 1 stores none, and knew only the
    /// first.
    #[serde(default = "first_revision")]
    pub revision: String,
    /// The run accepted no design or broke down, and is scored with the whole candidate network.
    pub failed: bool,
    pub cost: f64,
    pub reliability: f64,
    pub reliability_method: String,
    pub feasible: bool,
    pub evaluations: u64,
    pub seconds: f64,
    pub stop_reason: String,
    /// Rows of the instance's file, from 1.
    pub links: Vec<u32>,
    pub trace: Vec<TracePoint>,
    /// The message of a run that panicked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub panic: Option<String>,
    /// What a program did wrong and the end of its standard error, or a function's traceback.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

fn first_revision() -> String {
    "1".into()
}

impl Record {
    /// Why the run broke down, if it did.
    pub fn breakdown(&self) -> Option<String> {
        let panic = self.panic.as_ref().map(|message| format!("The algorithm panicked: {message}"));
        panic.or_else(|| self.error.clone())
    }

    /// When the run found its best design; a failed run took all it had.
    pub fn to_best(&self) -> (u64, f64) {
        self.trace.last().map_or((self.evaluations, self.seconds), |&(evaluations, seconds, _)| {
            (evaluations, seconds)
        })
    }

    /// Whether two records agree in all but their times.
    pub fn replays(&self, other: &Self) -> bool {
        let steps = |record: &Self| {
            record
                .trace
                .iter()
                .map(|&(evaluations, _, cost)| (evaluations, cost))
                .collect::<Vec<_>>()
        };
        (&self.links, self.evaluations, &self.stop_reason, steps(self))
            == (&other.links, other.evaluations, &other.stop_reason, steps(other))
    }
}
