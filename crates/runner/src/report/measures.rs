//! The paper's three measures, and the counts that go with them.

use itertools::Itertools;

use crate::render::table::{Cell, Marks};
use crate::stats::{interval, mean, standard_deviation};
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
    /// Whether its budget was time, so that its machine decides its cost too.
    pub is_timed: bool,
    /// Whether it may have been made on another machine than the study's first.
    pub is_from_elsewhere: bool,
}

impl Scored<'_> {
    /// Its part in a measure that is a mean over runs.
    pub fn get(&self, measure: Measure) -> Option<f64> {
        match measure {
            Measure::DeltaAverage => Some(self.delta),
            Measure::Time => Some(self.record.to_best().1),
            Measure::Evaluations => Some(self.record.to_best().0 as f64),
            Measure::DeltaDeviation | Measure::DeltaBest | Measure::Speed => None,
        }
    }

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
    /// The evaluations to a run's best design.
    Evaluations,
    /// The Δ of an instance's best feasible run, as a mean over the instances.
    DeltaBest,
    /// The microseconds that an evaluation takes.
    Speed,
}

impl Measure {
    pub const OF_THE_PAPER: [Self; 3] = [Self::DeltaAverage, Self::DeltaDeviation, Self::Time];

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time | Self::Speed)
    }

    /// The name of its column.
    pub fn name(self) -> &'static str {
        match self {
            Self::DeltaAverage => "delta_avg",
            Self::DeltaDeviation => "delta_std",
            Self::Time => "t_avg",
            Self::Evaluations => "evaluations_to_best",
            Self::DeltaBest => "delta_best",
            Self::Speed => "us_per_evaluation",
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
    evaluations_to_best: Option<f64>,
    delta_best: Option<f64>,
    pub delta_avg_feasible: Option<f64>,
    pub seconds_per_run: Option<f64>,
    pub seconds_per_evaluation: Option<f64>,
    pub hits: usize,
    pub infeasible: usize,
    pub failed: usize,
    pub flattered: usize,
    /// The machine that made all the runs, if one did.
    machine: Option<u32>,
    is_timed: bool,
    is_from_elsewhere: bool,
}

impl Measures {
    pub fn of<'a>(runs: impl Iterator<Item = &'a Scored<'a>> + Clone) -> Self {
        let deltas: Vec<_> = runs.clone().map(|run| run.delta).collect();
        let count = |test: fn(&&Scored) -> bool| runs.clone().filter(test).count();
        let seconds_per_run = mean(runs.clone().map(|run| run.record.seconds));
        let evaluations =
            mean(runs.clone().map(|run| run.record.evaluations as f64)).filter(|&mean| mean > 0.0);
        let by_instance = runs.clone().chunk_by(|run| run.run.instance);
        let best = by_instance.into_iter().map(|(_, runs)| {
            runs.filter(|run| run.record.feasible).map(|run| run.delta).reduce(f64::min)
        });
        Self {
            evaluations_to_best: mean(runs.clone().filter_map(|run| run.get(Measure::Evaluations))),
            delta_best: best.collect::<Option<Vec<_>>>().and_then(mean),
            machine: runs.clone().map(|run| run.record.machine).all_equal_value().ok().flatten(),
            is_timed: runs.clone().any(|run| run.is_timed),
            is_from_elsewhere: runs.clone().any(|run| run.is_from_elsewhere),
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
            Measure::Evaluations => self.evaluations_to_best,
            Measure::DeltaBest => self.delta_best,
            Measure::Speed => self.seconds_per_evaluation.map(|seconds| seconds * 1e6),
        }
    }

    /// What depends on the machine is never tested against what another machine gave.
    pub fn compares_with(&self, other: &Self, measure: Measure) -> bool {
        !(measure.is_time() || self.is_timed)
            || self.machine.is_some() && self.machine == other.machine
    }

    pub fn cell(&self, measure: Measure) -> Cell {
        let marks = Marks {
            is_flattered: measure == Measure::DeltaAverage && self.flattered > 0,
            is_from_elsewhere: measure.is_time() && self.is_from_elsewhere,
            ..Marks::default()
        };
        self.get(measure).filter(|it| it.is_finite()).map(|it| Cell::Marked(it, marks)).into()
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
