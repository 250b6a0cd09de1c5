//! Searches for the reference costs that a study lacks.

use std::panic::resume_unwind;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Result, bail};
use netrel_algorithms::{Method, Problem, Status, solve};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::folder::Folder;
use super::reference::{Kind, Reference};
use super::{InstanceEntry, Loaded, StudyOptions};
use crate::error::Error;
use crate::message::Message;

/// A search gets this many subproblems divided by the square of the links, and no more than the most.
const SEARCH_EFFORT: u64 = 2_000_000_000;
const MOST_SUBPROBLEMS: u64 = 100_000;

/// A proof holds up to the rounding of a reliability. Below this unreliability, that could show in Δ.
const LEAST_PROVEN_UNRELIABILITY: f64 = 1e-6;

/// Storing a reference writes the whole manifest, so those that come faster than this go in together.
const STORING_INTERVAL: Duration = Duration::from_millis(200);

impl Folder {
    /// Searches for the references that are missing, and stores them as they come.
    pub fn search_references(
        &mut self,
        loaded: &mut Loaded,
        found: impl Fn() + Sync,
    ) -> Result<Vec<Message>> {
        let (instances, cases) = (&loaded.study.instances, &loaded.cases);
        let waiting: Vec<_> =
            (0..cases.len()).filter(|&it| instances[it].awaits_reference).collect();
        if waiting.is_empty() {
            return Ok(Vec::new());
        }
        // With instances to spare, each thread does better on one of its own.
        let shares_threads = waiting.len() < rayon::current_num_threads();
        let (manifest, path) = (&mut self.stored.manifest, &self.lock.path);
        let ((sender, arrivals), (searching, has_ended)) =
            (mpsc::channel::<(usize, _)>(), mpsc::channel::<()>());
        let search = |sender: &mpsc::Sender<_>, place: usize| {
            let (instance, problem) = (&instances[place], &cases[place].problem);
            let reference = Reference::search(instance, problem, shares_threads, &loaded.options)?;
            found();
            // If storing has failed, its own error is reported.
            anyhow::Ok(sender.send((place, reference))?)
        };
        let store = move || {
            while let Ok(first) = arrivals.recv() {
                for (place, reference) in [first].into_iter().chain(arrivals.try_iter()) {
                    manifest.study.instances[place].set_reference(reference);
                }
                manifest.write(path)?;
                _ = has_ended.recv_timeout(STORING_INTERVAL);
            }
            anyhow::Ok(())
        };
        thread::scope(|scope| {
            let storing = scope.spawn(store);
            let searched =
                waiting.into_iter().par_bridge().try_for_each(|place| search(&sender, place));
            drop((sender, searching));
            storing.join().unwrap_or_else(|panic| resume_unwind(panic)).and(searched)
        })?;
        // A run that went on past the optimum is no run of a study that has now proven it.
        loaded.study.instances.clone_from(&self.stored.manifest.study.instances);
        self.adopt(&loaded.study, &loaded.revisions())
    }
}

impl Reference {
    /// Unless the study limits its time, the search finds the same on every machine.
    fn search(
        instance: &InstanceEntry,
        problem: &Problem,
        parallel: bool,
        options: &StudyOptions,
    ) -> Result<Option<Self>> {
        if instance.reference_seconds == Some(0.0) {
            return Ok(None);
        }
        let mut settings = options.settings(0);
        let subproblems = SEARCH_EFFORT / (instance.links as u64).pow(2).max(1);
        (settings.evaluations, settings.parallel) =
            (Some(subproblems.clamp(1, MOST_SUBPROBLEMS)), parallel);
        settings.time_limit = instance.reference_seconds.map(Duration::from_secs_f64);
        let solution = solve(problem, &Method::Exact, &settings)?;
        options.check_interrupt()?;
        let reference = solution.best.map(|best| {
            let unreliability =
                problem.budget().map(|_| best.evidence.reliability().unreliability());
            let is_proven = solution.status == Status::Optimal
                && unreliability.is_none_or(|it| it >= LEAST_PROVEN_UNRELIABILITY);
            Self {
                cost: best.cost,
                unreliability,
                is_estimate: unreliability.is_some() && best.evidence.estimate().is_some(),
                kind: if is_proven { Kind::Optimal } else { Kind::BestKnown },
            }
        });
        if reference.is_some_and(|it| it.objective() == 0.0) {
            let design = match problem.budget() {
                None => "a feasible design costs 0",
                Some(_) => "a design within the budget never fails",
            };
            bail!(Error::bad_input(format!(
                "{}: {design}, so a percentage above it has no meaning; leave the instance out, or use \
                 `netrel solve`",
                instance.name
            )));
        }
        Ok(reference)
    }
}
