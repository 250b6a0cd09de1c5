//! Running planned runs.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::Result;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::{Case, Configuration, Loaded, Record, Run, Study, StudyOptions, Terms, program};
use crate::error::Error;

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
        finished(run, run_one(study, &cases[run.instance], run, &study.terms_of(run), options)?)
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
    let mut settings = terms.settings();
    settings.interrupt.clone_from(&options.interrupt);
    if let Some(function) = &configuration.function {
        return Ok(function.callback()?.run(parameters, case, terms, &settings)?);
    }
    if let Some(program) = &configuration.program {
        let (outcome, error) = program::run(program, parameters, problem, terms, &settings)?;
        return Ok(Record::new(problem, terms.seed, Some(&outcome), error));
    }
    let heuristic = configuration.heuristic(&options.registry).map_err(|error| {
        Error::bad_input(format!("{error}, or use the build of netrel that made the study"))
    })?;
    Ok(match catch_unwind(AssertUnwindSafe(|| heuristic.run(problem, &settings))) {
        Ok(outcome) => Record::new(problem, terms.seed, Some(&outcome?), None),
        Err(payload) => {
            let owned = payload.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Record::new(problem, terms.seed, None, Some(message.to_owned()))
        }
    })
}
