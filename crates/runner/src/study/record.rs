//! What is stored of one run.

use netrel_algorithms::{Calls, Found, Improvement, Outcome, Problem, Stop};
use serde::{Deserialize, Serialize};

/// A new best design: the evaluations and CPU seconds spent by then, and its objective.
pub type TracePoint = (u64, f64, f64);

/// The columns for the kinds of call that a run counts.
pub const CALLS: [&str; 5] =
    ["calls_connected", "calls_bound", "calls_cuts", "calls_estimate", "calls_exact"];

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Record {
    pub instance: String,
    pub algorithm: String,
    pub replication: u32,
    pub seed: u64,
    /// The revision of the algorithm that made the run. Format 1 stores none, and knew only the
    /// first.
    #[serde(default = "first_revision")]
    pub revision: String,
    /// The run accepted no design or broke down, and is scored with the whole candidate network. Under a
    /// budget it is scored with no links at all.
    pub failed: bool,
    pub cost: f64,
    pub reliability: f64,
    /// It is set under a budget, and is then the run's objective.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unreliability: Option<f64>,
    pub reliability_method: String,
    pub feasible: bool,
    pub evaluations: u64,
    pub seconds: f64,
    pub stop_reason: String,
    /// Rows of the instance's file, from 1.
    pub links: Vec<u32>,
    pub trace: Vec<TracePoint>,
    /// In the order of [`CALLS`]. Formats 1 and 2 store none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calls: Option<[u64; CALLS.len()]>,
    /// The place among the manifest's machines of the one that made the run, if that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine: Option<u32>,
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
    /// How a run ended, without the names of its instance and its algorithm. A run that panicked has no
    /// outcome, and `error` is the cause if it broke down in any way.
    pub fn new(
        problem: &Problem,
        seed: u64,
        outcome: Option<&Outcome>,
        error: Option<String>,
    ) -> Self {
        // What a run found before it broke down does not count, or crashing could improve a mean.
        let sound = outcome.filter(|_| error.is_none());
        let best = sound.and_then(|outcome| outcome.best.clone());
        let failed = best.is_none();
        let has_budget = problem.budget().is_some();
        let scored = best.or_else(|| (!has_budget).then(|| Found::whole_network(problem, seed)));
        let (scored, evidence) = (scored.as_ref(), scored.as_ref().map(|it| it.evidence));
        let objective =
            |step: &Improvement| if has_budget { step.unreliability } else { step.cost };
        let (breakdown, panic, error) =
            if outcome.is_some() { ("error", None, error) } else { ("panic", error, None) };
        let trace = sound.iter().flat_map(|outcome| &outcome.trace);
        let counts = |it: Calls| {
            [it.connectivity_tests, it.bounds, it.cut_searches, it.estimates, it.exact_checks]
        };
        Self {
            seed,
            failed,
            cost: scored.map_or(0.0, |it| it.cost),
            reliability: evidence.map_or(0.0, |it| it.value()),
            unreliability: has_budget
                .then(|| evidence.map_or(1.0, |it| it.reliability().unreliability())),
            reliability_method: evidence.map_or("exact", |it| it.method()).to_owned(),
            feasible: scored.is_some_and(|it| it.feasible),
            evaluations: outcome.map_or(0, |outcome| outcome.evaluations),
            seconds: outcome.map_or(0.0, |outcome| outcome.seconds),
            stop_reason: sound.map_or(breakdown, |outcome| outcome.stop.name()).to_owned(),
            links: scored.iter().flat_map(|it| &it.links).map(|&link| link as u32 + 1).collect(),
            trace: trace.map(|step| (step.evaluations, step.seconds, objective(step))).collect(),
            calls: outcome.map(|outcome| counts(outcome.calls)),
            panic,
            error,
            ..Self::default()
        }
    }

    /// What the run minimised.
    pub fn objective(&self) -> f64 {
        self.unreliability.unwrap_or(self.cost)
    }

    pub fn has_stopped_at_reference(&self) -> bool {
        self.stop_reason == Stop::Reference.name()
    }

    /// `places` gives the new place of each machine.
    pub(super) fn with_machine_renumbered(self, places: &[u32]) -> Self {
        Self { machine: self.machine.and_then(|old| places.get(old as usize).copied()), ..self }
    }

    /// Why the run broke down, if it did.
    pub fn breakdown(&self) -> Option<String> {
        let panic = self.panic.as_ref().map(|message| format!("The algorithm panicked: {message}"));
        panic.or_else(|| self.error.clone())
    }

    /// Whether another folder may take it. It may not if it broke down, or if its budget was time and its
    /// machine is not `here`. Either may come out differently.
    pub(super) fn can_be_reused(&self, is_timed: bool, here: Option<u32>) -> bool {
        self.breakdown().is_none() && (!is_timed || here.is_some() && self.machine == here)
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
