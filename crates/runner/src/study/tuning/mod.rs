//! Tunes each algorithm that has ranges, and gives the study the winners (docs/tuning.md).

mod iterated;
mod race;
mod race_folder;
mod space;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use itertools::Itertools;
use netrel_algorithms::Rng;
use rayon::prelude::*;
use serde_json::json;

use super::folder::Records;
use super::reference::{Kind, Reference};
use super::role::{Iteration, Race, Role};
use super::training::Training;
use super::{Configuration, Loaded, Record, Study, races};
use crate::error::Error;
use crate::files;
use crate::stats::mean;
use crate::text::for_file_name;
use iterated::{Stage, Tuner};
use race::Candidate;
use race_folder::RaceFolder;
use space::Space;

/// So many digits of a digest tell one race from another in its folder's name.
const NAME_DIGITS: usize = 12;

/// The races that a study needs, by the names of their folders. Algorithms that differ only in their
/// labels share one.
pub fn planned<'a>(loaded: &'a Loaded, training: &Training) -> Vec<(String, &'a Configuration)> {
    let tuned = loaded.study.algorithms.iter().filter(|it| it.is_tuned());
    tuned.map(|it| (race_name(loaded, training, it), it)).unique_by(|it| it.0.clone()).collect()
}

/// Runs the races in the study's `folder`, taking what the `others` have of them already.
pub fn run_races(
    loaded: &Loaded,
    training: &Training,
    (folder, others): (&Path, &[&Path]),
    progress: &(dyn Fn(&Record) + Sync),
) -> Result<Vec<Race>> {
    // While one race waits for the last runs of a step, the others keep the cores busy.
    let race = |(name, tuned): (String, &Configuration)| {
        let path = races::safe_path(folder, &name)?;
        let mut copies: Vec<PathBuf> = others.iter().map(|it| races::path(it, &name)).collect();
        if loaded.options.redo.contains(&tuned.label) {
            files::remove(&path)?;
            copies.clear();
        }
        let folder = RaceFolder::open(&path, &copies, (loaded, training), tuned, progress)?;
        run_race(name, folder, tuned, training.runs, loaded.study.seed)
    };
    planned(loaded, training).into_par_iter().with_max_len(1).map(race).collect()
}

fn run_race(
    name: String,
    mut folder: RaceFolder,
    tuned: &Configuration,
    runs: usize,
    seed: u64,
) -> Result<Race> {
    let space = Space(tuned.ranges.values().collect());
    let defaults = tuned.tuned_values().map(|values| space.nearest(&values));
    // The order of the blocks has used the seed itself.
    let mut tuner = Tuner::new(space, &mut folder, Rng::new(!seed));
    tuner.tune(defaults, runs)?;
    let Tuner { candidates, stages, .. } = tuner;
    if stages.is_empty() {
        bail!(Error::bad_input(format!(
            "no values in the ranges of {} fit these instances; narrow the ranges",
            tuned.label
        )));
    }
    let records = folder.close()?;
    Ok(Race {
        folder: name,
        training_instances: records.keys().map(|run| run.instance).unique().count(),
        is_blind: records.values().all(|record| record.failed),
        defaults: None,
        iterations: stages.iter().map(|it| summary(it, tuned, &candidates, &records)).collect(),
    })
}

fn summary(
    stage: &Stage,
    tuned: &Configuration,
    candidates: &[Candidate],
    records: &Records,
) -> Iteration {
    let leader = stage.field.alive[0];
    let by_instance = records.iter().map(|(run, record)| (run.instance, record));
    let best: HashMap<_, _> = by_instance
        .into_grouping_map()
        .min_by(|_, one, other| one.objective().total_cmp(&other.objective()));
    let deltas = records.iter().filter(|(run, _)| run.algorithm == leader).map(|(run, record)| {
        Reference::of_run(best[&run.instance], Kind::BestKnown).delta(record.objective())
    });
    Iteration {
        candidates: stage.elites + stage.new,
        new: stage.new,
        survivors: stage.field.alive.len(),
        blocks: stage.field.blocks,
        runs: stage.runs,
        breakdowns: stage.breakdowns,
        leader: leader + 1,
        values: tuned.ranges.keys().cloned().zip(candidates[leader].point.clone()).collect(),
        delta_avg: mean(deltas).filter(|it| it.is_finite()),
    }
}

/// The name holds a digest of all that decides the race. So a folder never mixes two races.
fn race_name(loaded: &Loaded, training: &Training, tuned: &Configuration) -> String {
    let Study { seed, seconds, estimator, samples, .. } = &loaded.study;
    let instances = training.instances.iter();
    let instances = instances.map(|it| json!([it.problem(), it.evaluations, it.reference]));
    let identity = json!([
        [iterated::REVISION as usize, training.runs],
        [json!(seed), json!(seconds), json!(estimator.name()), json!(samples)],
        instances.collect_vec(),
        [&tuned.name, &tuned.revision(&loaded.options.registry), tuned.acceptance.name()],
        tuned.program.as_ref().map(|program| (&program.command, program.timeout)),
        [json!(tuned.function.is_some()), json!(tuned.budget_factor)],
        [json!(tuned.parameters), json!(tuned.ranges)],
    ]);
    format!(
        "{}-{}",
        for_file_name(&tuned.name),
        &files::digest(identity.to_string())[..NAME_DIGITS]
    )
}

/// Gives each tuned algorithm the values that won its race, and returns the labels of those that are not
/// among `races`. The defaults join the study too, unless it has them already.
pub fn take_winners(loaded: &mut Loaded, training: &Training, races: &[Race]) -> Vec<String> {
    let (mut winners, mut waiting) = (Vec::new(), Vec::new());
    for place in 0..loaded.study.algorithms.len() {
        let tuned = loaded.study.algorithms[place].clone();
        if !tuned.is_tuned() {
            continue;
        }
        let name = race_name(loaded, training, &tuned);
        let race = races.iter().find(|race| race.folder == name);
        match race.and_then(|race| Some((race, race.iterations.last()?))) {
            Some((race, last)) => {
                loaded.study.algorithms[place] = tuned.at(last.values.values());
                winners.push((place, tuned, race.clone()));
            }
            None => waiting.push(tuned.label),
        }
    }
    for (place, tuned, race) in winners {
        let defaults = tuned.tuned_values().is_some().then(|| label_of_defaults(loaded, &tuned));
        let winner = &mut loaded.study.algorithms[place];
        (winner.ranges, winner.role) =
            (tuned.ranges, Role::Winner(Box::new(Race { defaults, ..race })));
    }
    waiting
}

fn label_of_defaults(loaded: &mut Loaded, tuned: &Configuration) -> String {
    let algorithms = &mut loaded.study.algorithms;
    let alike = algorithms.iter().filter(|it| it.runs_as(tuned));
    let alike = alike.filter(|it| it.budget_factor == tuned.budget_factor);
    if let Some(present) = alike.min_by_key(|it| it.label != tuned.label) {
        return present.label.clone();
    }
    let mut label = format!("{}:untuned", tuned.label);
    while algorithms.iter().any(|it| it.label == label) {
        label.push('\'');
    }
    algorithms.push(Configuration { label: label.clone(), role: Role::Untuned, ..tuned.at([]) });
    if loaded.options.redo.contains(&tuned.label) {
        loaded.options.redo.push(label.clone());
    }
    label
}
