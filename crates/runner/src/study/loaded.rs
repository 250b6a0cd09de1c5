//! A study that is ready to run.

use anyhow::bail;
use itertools::Itertools;
use rayon::prelude::*;

use super::definition::MAX_RUNS;
use super::reference::Reference;
use super::{Case, Study, StudyOptions};
use crate::error::Error;
use crate::message::Message;
use crate::text::quoted;

/// A study together with its instances' problems, ready to run.
pub struct Loaded {
    pub study: Study,
    /// The cases are in the order of the study's instances.
    pub cases: Vec<Case>,
    pub notes: Vec<Message>,
    pub options: StudyOptions,
}

impl Loaded {
    /// Starts with a study that has no instances yet.
    pub(super) fn new(study: Study, options: StudyOptions) -> Self {
        Self { study, cases: Vec::new(), notes: Vec::new(), options }
    }

    /// Checks all that concerns the study as a whole, so that no run starts in vain.
    pub(super) fn check(&self) -> Result<(), String> {
        let Study { algorithms, instances, .. } = &self.study;
        if let Some(name) =
            instances.iter().map(|instance| instance.name.to_lowercase()).duplicates().next()
        {
            return Err(format!(
                "two instances are called {}; list each once, or rename one of the files",
                quoted(&name)
            ));
        }
        if let Some(label) =
            algorithms.iter().map(|configuration| &configuration.label).duplicates().next()
        {
            return Err(format!(
                "two algorithms are labelled {}; list each once, or give them different labels",
                quoted(label)
            ));
        }
        let runs = self.study.run_count();
        if runs == 0 || instances.iter().any(|instance| instance.evaluations == 0) {
            return Err("the study has nothing to run; give it at least one replication and one \
                        evaluation"
                .into());
        }
        if runs > MAX_RUNS {
            return Err(format!(
                "the study has {runs} runs, over the limit of {MAX_RUNS}; split it, or take fewer \
                 replications"
            ));
        }
        for configuration in algorithms.iter().filter(|each| each.is_registered()) {
            let heuristic = configuration
                .heuristic(&self.options.registry)
                .map_err(|error| error.to_string())?;
            for (instance, case) in instances.iter().zip(&self.cases) {
                heuristic
                    .check(&case.problem)
                    .map_err(|error| format!("on {}, {error}", instance.name))?;
            }
        }
        Ok(())
    }

    /// Gives a reference to each instance that lacks one, where the search finds a design.
    pub fn search_references(&mut self) -> anyhow::Result<()> {
        let instances = self.study.instances.par_iter_mut().zip(&self.cases);
        instances.filter(|(instance, _)| instance.reference.is_none()).try_for_each(
        |(instance, case)| {
            instance.reference = Reference::search(&case.problem, &self.options)?;
            if instance.reference.is_some_and(|reference| reference.cost == 0.0) {
                let name = &instance.name;
                bail!(Error::bad_input(format!(
                    "{name}: a feasible design costs 0, so a percentage above it has no meaning; \
                     leave the instance out, or use `netrel solve`"
                )));
            }
            Ok(())
        },
    )
    }
}
