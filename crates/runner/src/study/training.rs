//! The instances that a study tunes on, and the runs that it may spend there.

use std::collections::HashMap;

use itertools::Itertools;

use super::{Case, InstanceEntry};
use crate::message::{Message, Weight, message};

/// The runs for each algorithm, if the study does not say.
pub(super) const DEFAULT_RUNS: usize = 1000;
pub(super) const FEWEST_RUNS: u64 = 2;
pub(super) const MOST_RUNS: u64 = 100_000;

pub struct Training {
    /// The runs for each algorithm that is tuned.
    pub runs: usize,
    pub instances: Vec<InstanceEntry>,
    pub cases: Vec<Case>,
}

impl Training {
    /// Refuses an instance that is also one of the study's own, under any name. One that only has the
    /// same links gets a warning.
    pub(super) fn check_apart_from(
        &self,
        instances: &[InstanceEntry],
        cases: &[Case],
    ) -> Result<Option<Message>, Message> {
        let tested = instances.iter().zip(cases).into_group_map_by(|(_, case)| sorted_rows(case));
        let by_matrix: HashMap<_, _> = instances.iter().map(|it| (&it.matrix, it)).collect();
        let mut alike = None;
        for (training, case) in self.instances.iter().zip(&self.cases) {
            let same_links = tested.get(&sorted_rows(case)).map_or(&[][..], Vec::as_slice);
            let is_same = |(test, test_case): &&(&InstanceEntry, &Case)| {
                test.question == training.question
                    && test_case.problem.network().model() == case.problem.network().model()
            };
            if let Some((test, _)) = same_links.iter().find(is_same) {
                return Err(message!(
                    "the training instance {} is also the test instance {}, which would flatter \
                     the winners; train on other instances",
                    &training.name,
                    &test.name
                ));
            }
            let test = same_links.first().map(|it| it.0);
            let test = test.or_else(|| by_matrix.get(&training.matrix).copied());
            alike = alike.or(test.map(|test| (training, test)));
        }
        Ok(alike.map(|(training, test)| {
            let warning = message!(
                "the training instance {} seems to be the network of the test instance {}, at \
                 another setting; that may flatter the winners",
                &training.name,
                &test.name
            );
            warning.weighing(Weight::Warning)
        }))
    }
}

/// The same links give the same rows, whatever their order and whichever end comes first.
fn sorted_rows(case: &Case) -> Vec<Vec<&str>> {
    let rows = case.texts.links.lines().map(|row| row.split(',').sorted().collect_vec());
    rows.sorted().collect()
}
