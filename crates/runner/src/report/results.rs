//! A study's records, each measured against its instance's reference.

use std::borrow::Cow;

use itertools::Itertools;

use super::measures::{Measures, Scored};
use crate::study::folder::Stored;
use crate::study::reference::{Kind, Reference};
use crate::study::role::Role;
use crate::study::{InstanceEntry, Record, Study};

pub struct Results<'a> {
    pub stored: &'a Stored,
    /// The study without the defaults that only tuning has added, which come last in the stored one.
    pub study: Cow<'a, Study>,
    /// The runs are sorted by instance, algorithm and replication.
    pub runs: Vec<Scored<'a>>,
    /// The runs of those defaults, in the same order.
    pub untuned_runs: Vec<Scored<'a>>,
    /// How many runs of the whole study are not there.
    pub missing: usize,
    /// The places in the manifest of the machines that made them, in its order.
    pub machines: Vec<u32>,
}

impl<'a> Results<'a> {
    pub fn new(stored: &'a Stored) -> Self {
        let study = &stored.manifest.study;
        let records: Vec<_> = stored.records.iter().collect();
        let mut machines: Vec<_> =
            stored.records.values().filter_map(|it| it.machine).unique().collect();
        machines.sort_unstable();
        let mut runs = Vec::with_capacity(records.len());
        for of_instance in records.chunk_by(|a, b| a.0.instance == b.0.instance) {
            let reference = settle_reference(
                &study.instances[of_instance[0].0.instance],
                of_instance.iter().map(|entry| entry.1),
            );
            runs.extend(of_instance.iter().map(|&(&run, record)| Scored {
                run,
                record,
                matrix: &study.instances[run.instance].matrix,
                reference,
                delta: reference.delta(record.objective()),
                is_timed: study.seconds.is_some(),
                is_from_elsewhere: record.machine.is_none_or(|it| it != machines[0]),
            }));
        }
        let mut study = Cow::Borrowed(study);
        if study.algorithms.iter().any(|it| it.role == Role::Untuned) {
            study.to_mut().algorithms.retain(|it| it.role != Role::Untuned);
        }
        let untuned_runs =
            runs.extract_if(.., |it| it.run.algorithm >= study.algorithms.len()).collect();
        Self {
            stored,
            missing: study.run_count() - runs.len(),
            study,
            runs,
            untuned_runs,
            machines,
        }
    }

    pub fn cell(&self, instance: usize, algorithm: usize) -> &[Scored<'a>] {
        let is_untuned = algorithm >= self.study.algorithms.len();
        let runs = if is_untuned { &self.untuned_runs } else { &self.runs };
        let of_instance = equal_range(runs, |scored| scored.run.instance, instance);
        equal_range(of_instance, |scored| scored.run.algorithm, algorithm)
    }

    pub fn of_algorithm(&self, algorithm: usize) -> impl Iterator<Item = &Scored<'a>> + Clone {
        (0..self.study.instances.len()).flat_map(move |instance| self.cell(instance, algorithm))
    }

    /// The measures over all the runs of these algorithms on these instances.
    pub fn measures(&self, instances: &[usize], algorithms: &[usize]) -> Measures {
        Measures::of(instances.iter().flat_map(|&instance| {
            algorithms.iter().flat_map(move |&algorithm| self.cell(instance, algorithm))
        }))
    }

    pub fn has_budgets(&self) -> bool {
        self.study.instances.iter().any(|it| it.question.budget().is_some())
    }

    pub fn has_models(&self) -> bool {
        self.study.instances.iter().any(|it| it.terminals.is_some())
    }

    /// What its runs minimise, in words.
    pub fn objective(&self) -> &'static str {
        match self.study.instances.iter().map(|it| it.question.budget().is_some()).all_equal_value()
        {
            Ok(false) => "cost",
            Ok(true) => "unreliability",
            Err(_) => "cost or unreliability",
        }
    }

    /// How a run that returned no design is scored.
    pub fn scoring_of_failures(&self) -> &'static str {
        match self.objective() {
            "cost" => "with the whole candidate network",
            "unreliability" => "as an unreliability of 1",
            _ => "with the whole candidate network, or under a budget as an unreliability of 1",
        }
    }

    pub fn algorithm_labelled(&self, label: &str) -> Option<usize> {
        self.study.algorithms.iter().position(|configuration| configuration.label == label)
    }

    /// The instances, grouped by `key`, in the order in which the groups first appear.
    pub fn instances_by<K: Eq + std::hash::Hash>(
        &self,
        key: impl Fn(&'a InstanceEntry) -> K,
    ) -> Vec<Vec<usize>> {
        let (mut groups, mut places) = (Vec::<Vec<usize>>::new(), std::collections::HashMap::new());
        for (number, instance) in self.stored.manifest.study.instances.iter().enumerate() {
            let place = *places.entry(key(instance)).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(number);
        }
        groups
    }

    pub fn each_instance(&self) -> Vec<Vec<usize>> {
        self.instances_by(|instance| &instance.name)
    }

    /// The rows of the paper's tables: instances of one size and setting.
    pub fn table_rows(&self) -> Vec<Vec<usize>> {
        self.instances_by(|instance| {
            (
                instance.nodes,
                instance.links,
                instance.link_reliability.map(f64::to_bits),
                instance.question.key(),
                instance.terminals,
            )
        })
    }
}

fn equal_range<T>(sorted: &[T], key: impl Fn(&T) -> usize, wanted: usize) -> &[T] {
    &sorted[sorted.partition_point(|item| key(item) < wanted)
        ..sorted.partition_point(|item| key(item) <= wanted)]
}

/// A proven optimum stands. Any other reference gives way to a better feasible run.
fn settle_reference<'a>(
    instance: &InstanceEntry,
    records: impl Iterator<Item = &'a Record> + Clone,
) -> Reference {
    if let Some(optimum) = instance.reference.filter(Reference::is_optimal) {
        return optimum;
    }
    let of_run = |kind| move |record| Reference::of_run(record, kind);
    let order = |one: &Reference, other: &Reference| one.objective().total_cmp(&other.objective());
    let feasible = records.clone().filter(|record| record.feasible).map(of_run(Kind::BestKnown));
    let best = instance.reference.into_iter().chain(feasible).min_by(order);
    best.or_else(|| records.map(of_run(Kind::None)).max_by(order)).expect("the instance has a run")
}
