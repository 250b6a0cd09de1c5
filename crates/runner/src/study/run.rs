//! Running planned runs.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::Result;
use netrel_algorithms::{Found, Outcome, Problem, Registry, Settings};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::reference::Kind;
use super::{Loaded, Record, Run, Study};
use crate::error::Error;

/// Runs each of `runs` on rayon's threads, and hands over its record as soon as it ends.
pub fn run_all(
    loaded: &Loaded,
    mut runs: Vec<Run>,
    finished: impl Fn(Run, Record) -> Result<()> + Sync,
) -> Result<()> {
    let Loaded { study, cases, registry, .. } = loaded;
    // Longest first, so that no thread is left alone with a long run at the end.
    runs.sort_by_key(|&run| Reverse(budget(study, run)));
    runs.into_iter().par_bridge().try_for_each(|run| {
        finished(run, run_one(study, &cases[run.instance].problem, run, registry)?)
    })
}

pub fn run_one(study: &Study, problem: &Problem, run: Run, registry: &Registry) -> Result<Record> {
    let heuristic = study.algorithms[run.algorithm].heuristic(registry).map_err(|error| {
        Error::BadInput(format!("{error}, or use the build of netrel that made the study"))
    })?;
    record(study, problem, run, |settings| heuristic.run(problem, settings))
}

fn budget(study: &Study, run: Run) -> u64 {
    study.instances[run.instance]
        .evaluations
        .saturating_mul(study.algorithms[run.algorithm].budget_factor.into())
}

fn record(
    study: &Study,
    problem: &Problem,
    run: Run,
    search: impl FnOnce(&Settings) -> Result<Outcome, netrel_algorithms::Error>,
) -> Result<Record> {
    let (instance, configuration) =
        (&study.instances[run.instance], &study.algorithms[run.algorithm]);
    let mut settings = Settings::new(study.seed_of(run));
    settings.acceptance = configuration.acceptance;
    settings.evaluations = Some(budget(study, run));
    settings.known_optimum = instance
        .reference
        .filter(|reference| reference.kind == Kind::Optimal)
        .map(|optimum| optimum.cost);

    let (outcome, panic) = match catch_unwind(AssertUnwindSafe(|| search(&settings))) {
        Ok(outcome) => (Some(outcome?), None),
        Err(payload) => {
            let message = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied());
            (None, Some(message.unwrap_or("no message").to_owned()))
        }
    };
    let outcome = outcome.as_ref();
    let best = outcome.and_then(|outcome| outcome.best.clone());
    let failed = best.is_none();
    let scored = best.unwrap_or_else(|| Found::whole_network(problem, settings.seed));
    Ok(Record {
        instance: instance.name.clone(),
        algorithm: configuration.label.clone(),
        replication: run.replication,
        seed: settings.seed,
        failed,
        cost: scored.cost,
        reliability: scored.evidence.value(),
        reliability_method: scored.evidence.method().to_owned(),
        feasible: scored.feasible,
        evaluations: outcome.map_or(0, |outcome| outcome.evaluations),
        seconds: outcome.map_or(0.0, |outcome| outcome.seconds),
        stop_reason: outcome.map_or("panic", |outcome| outcome.stop.name()).to_owned(),
        links: scored.links.iter().map(|&link| link as u32 + 1).collect(),
        trace: outcome
            .iter()
            .flat_map(|outcome| &outcome.trace)
            .map(|step| (step.evaluations, step.seconds, step.cost))
            .collect(),
        panic,
    })
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::study::StudyOptions;
    use crate::study::file::parse;

    #[test]
    fn a_run_that_panics_is_recorded_as_failed_with_the_whole_network() {
        let text = "[[instances]]\nnodes = 5\nlink_reliability = 0.9\ntarget = \
                    0.9\n[[algorithms]]\nname = 'nce'";
        let Loaded { study, cases, .. } =
            parse(Path::new("study.toml"), text, &StudyOptions::default()).unwrap();
        let run = study.runs(None).next().unwrap();
        let record =
            record(&study, &cases[0].problem, run, |_| panic!("out of {}", "luck")).unwrap();
        assert_eq!(
            (record.failed, record.stop_reason.as_str(), record.panic.as_deref()),
            (true, "panic", Some("out of luck"))
        );
        assert_eq!(record.links, (1..=10).collect::<Vec<_>>());
    }
}
