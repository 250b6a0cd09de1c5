//! The paper's three measures, and the counts that go with them.

use itertools::Itertools;

use crate::report::stats::{interval, mean, standard_deviation};
use crate::study::reference::Reference;
use crate::study::{Record, Run};

/// A run, measured against its instance's reference.
#[derive(Clone, Copy)]
pub struct Scored<'a> {
    pub run: Run,
    pub record: &'a Record,
    /// The name of the instance's cost matrix.
    pub matrix: &'a str,
    pub reference: Reference,
    pub delta: f64,
}

impl Scored<'_> {
    /// Whether the run returned a feasible design at the reference cost.
    pub fn is_hit(&self) -> bool {
        self.record.feasible && !self.record.failed && self.delta == 0.0
    }

    /// Whether it failed, and still scores as a hit does.
    pub fn is_flattered(&self) -> bool {
        self.record.failed && self.delta <= 0.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    DeltaAverage,
    DeltaDeviation,
    Time,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::DeltaAverage, Self::DeltaDeviation, Self::Time];

    /// The name of its column in summary.csv.
    pub fn name(self) -> &'static str {
        match self {
            Self::DeltaAverage => "delta_avg",
            Self::DeltaDeviation => "delta_std",
            Self::Time => "t_avg",
        }
    }
}

/// A value is `None` where the runs are too few to give it.
#[derive(Clone, Copy, Debug)]
pub struct Measures {
    pub runs: usize,
    pub delta_avg: Option<f64>,
    pub delta_std: Option<f64>,
    pub t_avg: Option<f64>,
    pub delta_avg_feasible: Option<f64>,
    pub seconds_per_run: Option<f64>,
    pub seconds_per_evaluation: Option<f64>,
    pub hits: usize,
    pub infeasible: usize,
    pub failed: usize,
    pub flattered: usize,
}

impl Measures {
    pub fn of<'a>(runs: impl Iterator<Item = &'a Scored<'a>> + Clone) -> Self {
        let deltas: Vec<_> = runs.clone().map(|run| run.delta).collect();
        let count = |test: fn(&&Scored) -> bool| runs.clone().filter(test).count();
        let seconds_per_run = mean(runs.clone().map(|run| run.record.seconds));
        let evaluations =
            mean(runs.clone().map(|run| run.record.evaluations as f64)).filter(|&mean| mean > 0.0);
        Self {
            runs: deltas.len(),
            delta_avg: mean(deltas.iter().copied()),
            delta_std: standard_deviation(&deltas),
            t_avg: mean(runs.clone().map(|run| run.record.to_best().1)),
            delta_avg_feasible: mean(
                runs.clone()
                    .filter(|run| run.record.feasible && !run.record.failed)
                    .map(|run| run.delta),
            ),
            seconds_per_run,
            seconds_per_evaluation: seconds_per_run
                .zip(evaluations)
                .map(|(seconds, evaluations)| seconds / evaluations),
            hits: count(|run| run.is_hit()),
            infeasible: count(|run| !run.record.feasible && !run.record.failed),
            failed: count(|run| run.record.failed),
            flattered: count(|run| run.is_flattered()),
        }
    }

    pub fn get(&self, measure: Measure) -> Option<f64> {
        match measure {
            Measure::DeltaAverage => self.delta_avg,
            Measure::DeltaDeviation => self.delta_std,
            Measure::Time => self.t_avg,
        }
    }
}

/// A 95% interval for Δavg. Runs on one cost matrix are alike, so it is over the matrices; with
/// only one, it is over the seeds.
pub fn delta_interval<'a>(runs: impl Iterator<Item = &'a Scored<'a>>) -> Option<[f64; 2]> {
    let runs = runs.sorted_by_key(|run| run.matrix).collect_vec();
    let has_one_matrix = runs.iter().map(|run| run.matrix).all_equal();
    let clusters = runs.chunk_by(|a, b| a.matrix == b.matrix && !has_one_matrix);
    let clusters = clusters.map(|runs| runs.iter().map(|run| run.delta).collect()).collect_vec();
    let [low, high] = interval::of_mean(&clusters)?;
    // Only a design below its target can cost less than the reference.
    Some([if runs.iter().all(|run| run.delta >= 0.0) { low.max(0.0) } else { low }, high])
}
