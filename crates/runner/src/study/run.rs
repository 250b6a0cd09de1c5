//! Running planned runs.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use anyhow::Result;
use netrel_algorithms::reliability::Estimator;
use netrel_algorithms::{Acceptance, Settings, Stop};
use rayon::iter::{ParallelBridge, ParallelIterator};
use serde::{Deserialize, Serialize};

use super::reference::Reference;
use super::{
    Case, Configuration, Loaded, Record, Run, RunBudget, Study, StudyOptions, named, program,
};
use crate::error::Error;

/// The terms of one run, in a form that can be sent to another process.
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
    pub fn of(study: &Study, run: Run) -> Self {
        let optimum = study.instances[run.instance].reference.filter(Reference::is_optimal);
        Self {
            seed: study.seed_of(run),
            budget: study.budget_of(run),
            acceptance: study.algorithms[run.algorithm].acceptance,
            estimator: study.estimator,
            samples: study.samples,
            optimum: optimum.map(|optimum| optimum.cost),
            replay_until: None,
        }
    }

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

    pub fn settings(&self, options: &StudyOptions) -> Settings {
        let mut settings = options.settings(self.seed);
        (settings.acceptance, settings.known_optimum) = (self.acceptance, self.optimum);
        (settings.estimator, settings.samples) = (self.estimator, self.samples);
        (settings.evaluations, settings.replay_until) =
            (self.budget.evaluations, self.replay_until);
        let seconds = self.budget.seconds.filter(|_| self.replay_until.is_none());
        settings.cpu_time_limit = seconds.and_then(|it| Duration::try_from_secs_f64(it).ok());
        settings
    }
}

/// Makes each of `runs` on rayon's threads, and hands over its record as soon as it ends.
pub fn run_all(
    loaded: &Loaded,
    mut runs: Vec<Run>,
    finished: impl Fn(Run, Record) -> Result<()> + Sync,
) -> Result<()> {
    let Loaded { study, cases, options, .. } = loaded;
    // Longest first, so that no thread is left alone with a long run at the end.
    runs.sort_by_key(|&run| Reverse(study.budget_of(run).evaluations));
    runs.into_iter().par_bridge().try_for_each(|run| {
        finished(run, run_one(study, &cases[run.instance], run, &Terms::of(study, run), options)?)
    })
}

pub fn run_one(
    study: &Study,
    case: &Case,
    run: Run,
    terms: &Terms,
    options: &StudyOptions,
) -> Result<Record> {
    options.check_interrupt()?;
    let configuration = &study.algorithms[run.algorithm];
    let revision = configuration.revision(&options.registry);
    let record = search(configuration, case, terms, options)?;
    options.check_interrupt()?;
    Ok(Record {
        instance: study.instances[run.instance].name.clone(),
        algorithm: configuration.label.clone(),
        replication: run.replication,
        revision,
        ..record
    })
}

fn search(
    configuration: &Configuration,
    case: &Case,
    terms: &Terms,
    options: &StudyOptions,
) -> Result<Record> {
    let (problem, parameters) = (&case.problem, &configuration.parameters);
    if let Some(function) = &configuration.function {
        return Ok(function.callback()?.run(parameters, case, terms, options)?);
    }
    if let Some(program) = &configuration.program {
        let (outcome, error) = program::run(program, parameters, problem, terms, options)?;
        return Ok(Record::new(problem, terms.seed, Some(&outcome), error));
    }
    let heuristic = configuration.heuristic(&options.registry).map_err(|error| {
        Error::bad_input(format!("{error}, or use the build of netrel that made the study"))
    })?;
    Ok(match catch_unwind(AssertUnwindSafe(|| heuristic.run(problem, &terms.settings(options)))) {
        Ok(outcome) => Record::new(problem, terms.seed, Some(&outcome?), None),
        Err(payload) => {
            let owned = payload.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Record::new(problem, terms.seed, None, Some(message.to_owned()))
        }
    })
}
