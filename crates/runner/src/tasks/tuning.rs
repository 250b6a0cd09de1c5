//! Tunes a study's algorithms before its own runs, and tells how that goes.

use std::path::Path;
use std::sync::Once;

use anyhow::{Result, bail};
use itertools::Itertools;

use super::control::{Control, Event, Work};
use crate::error::Error;
use crate::message::message;
use crate::report;
use crate::study::folder::Stored;
use crate::study::opening::LockedFolder;
use crate::study::reuse::Source;
use crate::study::{Loaded, Record, Shard, races, tuning};
use crate::text::counted;

/// Each shard runs the races for itself, and all must arrive at the same winners.
pub fn check_shard(loaded: &Loaded, shard: Option<Shard>) -> Result<()> {
    if shard.is_some() && loaded.training.is_some() && loaded.study.seconds.is_some() {
        bail!(Error::bad_input(message!(
            "with a budget in time, each shard's races could have other winners; run the study once \
             with --replications=1 and without --shard, and then shard the tuned.toml in its folder"
        )));
    }
    Ok(())
}

/// Gives the algorithms that have ranges the values that win their races.
pub fn tune(
    loaded: &mut Loaded,
    locked: &mut LockedFolder,
    others: &[Source],
    control: &Control,
) -> Result<()> {
    let Some(training) = loaded.training.take() else { return Ok(()) };
    locked.open_for_races(report::remove)?;
    locked.held_study().into_iter().for_each(|held| loaded.go_on_from(held));
    if locked.shard().is_some() && others.is_empty() {
        control.status(message!(
            "each shard runs all the races; to spare that, name a folder that has them with --reuse"
        ));
    }
    let warned = Once::new();
    let on_record = |record: &Record| {
        control.tell(Event::Advanced);
        if let Some(cause) = record.breakdown() {
            let Record { algorithm, instance, .. } = record;
            let warning = format!(
                "the candidate {algorithm} has broken down on {instance}, and the tuning goes on. {cause}"
            );
            warned.call_once(|| control.tell(Event::Warning(&warning.into())));
        }
    };
    let others = others.iter().map(|it| it.path.as_path()).collect_vec();
    let work = Work::Races(tuning::planned(loaded, &training).len() * training.runs);
    let race = || tuning::run_races(loaded, &training, (locked.path(), &others), &on_record);
    let races = control.during(work, race)?;
    tuning::take_winners(loaded, &training, &races);
    Ok(loaded.check().map_err(Error::bad_input)?)
}

/// What a dry run says of the races. The study gets the winners that the `sources` know. The runs of the
/// other tuned algorithms count as missing.
pub fn foresee(loaded: &mut Loaded, folder: &Path, sources: &[&Source]) -> String {
    let Some(training) = loaded.training.take() else { return String::new() };
    let planned = tuning::planned(loaded, &training);
    let own = [folder].into_iter().filter(|_| !loaded.options.overwrite);
    let folders = own.chain(sources.iter().map(|it| it.path.as_path()));
    let stored = |name: &String| {
        let copies = folders.clone().filter_map(|it| Stored::read(&races::path(it, name)).ok());
        copies.map(|it| it.records.len()).max().unwrap_or(0)
    };
    let kept = planned.iter().filter(|(_, tuned)| !loaded.options.redo.contains(&tuned.label));
    let sentence = format!(
        "tuning has {} of {} on {}; {} of those runs are stored\n",
        counted(planned.len(), "race"),
        counted(training.runs, "run"),
        counted(training.instances.len(), "training instance"),
        kept.map(|(name, _)| stored(name)).sum::<usize>()
    );
    let known = sources.iter().flat_map(|it| &it.manifest.study.algorithms);
    let known = known.filter_map(|it| it.race().cloned()).collect_vec();
    let waiting = tuning::take_winners(loaded, &training, &known);
    loaded.options.redo.extend(waiting);
    sentence
}
