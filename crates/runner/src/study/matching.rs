//! Which runs of another study are also runs of this one.

use std::collections::HashMap;

use super::journal::Records;
use super::reference::Reference;
use super::{Configuration, Record, Run, Study};

/// A run matches if all that decides it is the same: instance, parameters, budget, rule, revision and
/// seed. Its label may differ.
pub(super) struct Matching<'a> {
    study: &'a Study,
    other: &'a Study,
    /// For each instance and each algorithm of the study, its place in the other.
    pub instances: Vec<Option<usize>>,
    pub algorithms: Vec<Option<usize>>,
}

impl<'a> Matching<'a> {
    pub fn new(study: &'a Study, other: &'a Study) -> Self {
        let places: HashMap<_, _> =
            other.instances.iter().map(|it| it.problem()).zip(0..).collect();
        let instances = study.instances.iter().map(|it| places.get(&it.problem()).copied());
        let has_same_terms = (study.seed, study.estimator, study.samples)
            == (other.seed, other.estimator, other.samples);
        let place = |configuration: &Configuration| {
            let alike = other.algorithms.iter().enumerate();
            let alike = alike.filter(|(_, it)| has_same_terms && it.runs_as(configuration));
            let closest = alike.min_by_key(|(_, it)| {
                (it.budget_factor != configuration.budget_factor, it.label != configuration.label)
            });
            closest.map(|(place, _)| place)
        };
        let algorithms = study.algorithms.iter().map(place).collect();
        Self { study, other, instances: instances.collect(), algorithms }
    }

    /// The other study's run with the same instance, parameters, budget, rule and seed.
    pub fn counterpart(&self, run: Run) -> Option<Run> {
        let (instance, algorithm) =
            (self.instances[run.instance]?, self.algorithms[run.algorithm]?);
        let counterpart = Run { instance, algorithm, ..run };
        (self.study.budget_of(run) == self.other.budget_of(counterpart)).then_some(counterpart)
    }

    /// The counterpart among the other study's `records`, if this revision made it.
    pub fn find(&self, run: Run, revision: &str, records: &Records) -> Option<Run> {
        let counterpart = self.counterpart(run)?;
        let record = records.get(&counterpart)?;
        let reference = self.study.instances[run.instance].reference;
        (record.revision == revision && ends_as_it_would(record, reference)).then_some(counterpart)
    }
}

/// A run ends when it reaches a proven optimum, and one of the two studies may not know the optimum.
fn ends_as_it_would(record: &Record, reference: Option<Reference>) -> bool {
    let optimum = reference.filter(Reference::is_optimal);
    match optimum {
        _ if record.has_stopped_at_reference() => optimum.is_some(),
        Some(optimum) => record.failed || record.objective() > optimum.objective(),
        None => true,
    }
}
