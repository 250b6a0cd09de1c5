//! A study that is ready to run.

use itertools::Itertools;

use super::definition::MAX_RUNS;
use super::matching::Matching;
use super::training::Training;
use super::{Case, Configuration, InstanceEntry, Study, StudyOptions};
use crate::message::{Message, message};
use crate::text::quoted;

/// A study together with its instances' problems, ready to run.
pub struct Loaded {
    pub study: Study,
    /// The cases are in the order of the study's instances.
    pub cases: Vec<Case>,
    /// It is set until the algorithms that have ranges are tuned.
    pub training: Option<Training>,
    pub notes: Vec<Message>,
    pub options: StudyOptions,
}

impl Loaded {
    /// Starts with a study that has no instances yet.
    pub(super) fn new(study: Study, options: StudyOptions) -> Self {
        Self { study, cases: Vec::new(), training: None, notes: Vec::new(), options }
    }

    /// Checks all that concerns the study as a whole, so that no run starts in vain.
    pub fn check(&self) -> Result<(), String> {
        let Study { algorithms, instances, .. } = &self.study;
        if let Some(label) =
            algorithms.iter().map(|configuration| &configuration.label).duplicates().next()
        {
            return Err(format!(
                "two algorithms are labelled {}; list each once, or give them different labels",
                quoted(label)
            ));
        }
        let runs = self.study.run_count();
        if runs == 0 || instances.iter().any(|instance| instance.evaluations == Some(0)) {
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
        self.check_instances(algorithms.iter(), instances, &self.cases)
    }

    fn check_instances<'a>(
        &self,
        algorithms: impl Iterator<Item = &'a Configuration>,
        instances: &[InstanceEntry],
        cases: &[Case],
    ) -> Result<(), String> {
        if let Some(name) =
            instances.iter().map(|instance| instance.name.to_lowercase()).duplicates().next()
        {
            return Err(format!(
                "two instances are called {}; list each once, or rename one of the files",
                quoted(&name)
            ));
        }
        for configuration in algorithms {
            let heuristic = configuration
                .is_registered()
                .then(|| configuration.heuristic(&self.options.registry));
            let heuristic = heuristic.transpose().map_err(|error| error.to_string())?;
            let Configuration { label, handles, function, .. } = configuration;
            for (instance, Case { problem, .. }) in instances.iter().zip(cases) {
                let checked = match &heuristic {
                    Some(heuristic) => heuristic.check(problem).map_err(|error| error.to_string()),
                    None => handles.check(label, function.is_some(), problem),
                };
                checked.map_err(|error| format!("on {}, {error}", instance.name))?;
            }
        }
        Ok(())
    }

    /// Lets every algorithm be tuned in the ranges that it declares. An algorithm that the study tunes
    /// already stays as it is in its other tables, since those are there to compare with.
    pub(super) fn take_declared_ranges(&mut self) -> Result<(), Message> {
        let algorithms = &mut self.study.algorithms;
        let tuned =
            algorithms.iter().filter(|it| it.is_tuned()).map(|it| it.name.clone()).collect_vec();
        for configuration in algorithms.iter_mut().filter(|it| !it.is_exempt) {
            if !tuned.contains(&configuration.name) {
                configuration.take_declared_ranges(&self.options.registry)?;
            }
        }
        if !algorithms.iter().any(Configuration::is_tuned) {
            return Err(message!(
                "there is nothing to tune, since no parameter is left that has a range; give one a \
                 range in place of its value, or do not ask for tuning"
            ));
        }
        Ok(())
    }

    /// Makes these the instances that the study is tuned on.
    pub(super) fn set_training(&mut self, training: Training) -> Result<(), Message> {
        let tuned = self.study.algorithms.iter().filter(|it| it.is_tuned());
        self.check_instances(tuned, &training.instances, &training.cases)?;
        self.notes.extend(training.check_apart_from(&self.study.instances, &self.cases)?);
        self.training = Some(training);
        Ok(())
    }

    /// Limits the searches for references as the options say, or else to the study file's `seconds`.
    pub(super) fn limit_searches(&mut self, seconds: Option<f64>) {
        let seconds = self.options.reference_seconds.map(|it| it.as_secs_f64()).or(seconds);
        self.study.instances.iter_mut().for_each(|instance| instance.limit_search(seconds));
    }

    /// Keeps the defaults and the references of the study that its folder holds.
    pub fn go_on_from(&mut self, earlier: &Study) {
        self.study = self.study.going_on_from(earlier);
        self.take_references_of(earlier);
    }

    /// Takes the references that `other` has found, where this study would have to search for them.
    pub fn take_references_of(&mut self, other: &Study) {
        let places = Matching::new(&self.study, other).instances;
        for (instance, place) in self.study.instances.iter_mut().zip(places) {
            place.into_iter().for_each(|place| instance.take_reference(&other.instances[place]));
        }
    }

    /// Whether `--redo` names the run's algorithm.
    pub(super) fn is_redone(&self, algorithm: usize) -> bool {
        self.options.redo.contains(&self.study.algorithms[algorithm].label)
    }

    /// Whether `--redo` discards the runs that a folder has stored of this configuration. Runs under
    /// another label could come back as the algorithm's own, so they go too.
    pub(super) fn discards(&self, stored: &Configuration) -> bool {
        let algorithms = &self.study.algorithms;
        let is_named = || algorithms.iter().any(|it| it.label == stored.label);
        let mut redone = algorithms.iter().filter(|it| self.options.redo.contains(&it.label));
        redone.any(|it| it.label == stored.label || it.runs_as(stored) && !is_named())
    }

    pub(super) fn revisions(&self) -> Vec<String> {
        self.study.algorithms.iter().map(|it| it.revision(&self.options.registry)).collect()
    }
}
