//! Running planned runs.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::Result;
use netrel_algorithms::{Found, Outcome, Problem, Registry, Settings};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::reference::Kind;
use super::{Configuration, Loaded, Record, Run, Study, StudyOptions, program};
use crate::error::Error;

/// Runs each of `runs` that is not `made` already on rayon's threads, and hands over its record as
/// soon as it ends.
pub fn run_all(
    loaded: &Loaded,
    mut runs: Vec<Run>,
    made: impl Fn(Run) -> Option<Record> + Sync,
    finished: impl Fn(Run, Record) -> Result<()> + Sync,
) -> Result<()> {
    let Loaded { study, cases, options, .. } = loaded;
    // Longest first, so that no thread is left alone with a long run at the end.
    runs.sort_by_key(|&run| Reverse(budget(study, run)));
    runs.into_iter().par_bridge().try_for_each(|run| {
        let make = || run_one(study, &cases[run.instance].problem, run, options);
        finished(run, made(run).map_or_else(make, Ok)?)
    })
}

pub fn run_one(
    study: &Study,
    problem: &Problem,
    run: Run,
    options: &StudyOptions,
) -> Result<Record> {
    options.check_interrupt()?;
    let (instance, configuration) =
        (&study.instances[run.instance], &study.algorithms[run.algorithm]);
    let mut settings = options.settings(study.seed_of(run));
    settings.acceptance = configuration.acceptance;
    settings.evaluations = Some(budget(study, run));
    let optimum = instance.reference.filter(|reference| reference.kind == Kind::Optimal);
    settings.known_optimum = optimum.map(|optimum| optimum.cost);

    let revision = configuration.revision(&options.registry);
    let Ended { outcome, panic, error } =
        search(configuration, problem, &settings, &options.registry)?;
    options.check_interrupt()?;
    // What a run found before it broke down does not count, or crashing could improve a mean.
    let sound = outcome.as_ref().filter(|_| error.is_none());
    let best = sound.and_then(|outcome| outcome.best.clone());
    let failed = best.is_none();
    let scored = best.unwrap_or_else(|| Found::whole_network(problem, settings.seed));
    let breakdown = if panic.is_some() { "panic" } else { "error" };
    let trace = sound.iter().flat_map(|outcome| &outcome.trace);
    Ok(Record {
        instance: instance.name.clone(),
        algorithm: configuration.label.clone(),
        replication: run.replication,
        seed: settings.seed,
        revision,
        failed,
        cost: scored.cost,
        reliability: scored.evidence.value(),
        reliability_method: scored.evidence.method().to_owned(),
        feasible: scored.feasible,
        evaluations: outcome.as_ref().map_or(0, |outcome| outcome.evaluations),
        seconds: outcome.as_ref().map_or(0.0, |outcome| outcome.seconds),
        stop_reason: sound.map_or(breakdown, |outcome| outcome.stop.name()).to_owned(),
        links: scored.links.iter().map(|&link| link as u32 + 1).collect(),
        trace: trace.map(|step| (step.evaluations, step.seconds, step.cost)).collect(),
        panic,
        error,
    })
}

pub(super) fn budget(study: &Study, run: Run) -> u64 {
    study.instances[run.instance]
        .evaluations
        .saturating_mul(study.algorithms[run.algorithm].budget_factor.into())
}

#[derive(Default)]
struct Ended {
    /// A run that panicked has none.
    outcome: Option<Outcome>,
    panic: Option<String>,
    error: Option<String>,
}

fn search(
    configuration: &Configuration,
    problem: &Problem,
    settings: &Settings,
    registry: &Registry,
) -> Result<Ended> {
    let parameters = &configuration.parameters;
    let outside = match (&configuration.program, &configuration.function) {
        (Some(program), _) => Some(program::run(program, parameters, problem, settings)?),
        (_, Some(function)) => Some(function.callback()?.run(parameters, problem, settings)?),
        _ => None,
    };
    if let Some((outcome, error)) = outside {
        return Ok(Ended { outcome: Some(outcome), error, panic: None });
    }
    let heuristic = configuration.heuristic(registry).map_err(|error| {
        Error::bad_input(format!("{error}, or use the build of netrel that made the study"))
    })?;
    Ok(match catch_unwind(AssertUnwindSafe(|| heuristic.run(problem, settings))) {
        Ok(outcome) => Ended { outcome: Some(outcome?), ..Ended::default() },
        Err(payload) => {
            let owned = payload.downcast_ref::<String>().map(String::as_str);
            let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Ended { panic: Some(message.to_owned()), ..Ended::default() }
        }
    })
}
