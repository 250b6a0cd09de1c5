//! Gives one study's folder all its runs, and tells how that goes.

use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, bail};
use itertools::Itertools;

use super::control::{Control, Event, Work};
use super::tuning::tune;
use crate::error::Error;
use crate::message::message;
use crate::report;
use crate::study::folder::Folder;
use crate::study::opening::LockedFolder;
use crate::study::reuse::Source;
use crate::study::{Loaded, Record, StudyOptions};
use crate::text::{counted, quoted, some_of};

pub fn check_labels_to_redo<'a>(studies: impl Iterator<Item = &'a Loaded> + Clone) -> Result<()> {
    let labels = studies.clone().flat_map(|it| &it.study.algorithms).map(|it| &it.label).unique();
    let mut to_redo = studies.flat_map(|loaded| &loaded.options.redo);
    if let Some(unknown) = to_redo.find(|label| !labels.clone().contains(label)) {
        let rule = format!(
            "no algorithm is labelled {}; choose from {}",
            quoted(unknown),
            some_of(labels)
        );
        bail!(Error::bad_input(rule).in_option("redo"));
    }
    Ok(())
}

/// Gives the folder all the study's runs: those that it has, then those of `others`, and last new ones.
pub fn complete(
    mut loaded: Loaded,
    mut locked: LockedFolder,
    others: &[Source],
    control: &Control,
) -> Result<Folder> {
    tune(&mut loaded, &mut locked, others, control)?;
    locked.lend_references(&mut loaded)?;
    others.iter().for_each(|source| loaded.take_references_of(&source.manifest.study));
    let (mut folder, news) = locked.open(&mut loaded, report::remove)?;
    control.notes(&news);
    search_references(&mut loaded, &mut folder, control)?;
    for earlier in Source::earlier_in(&folder.lock.path)? {
        folder.bring_back(&loaded, &earlier)?;
    }
    let (held, all) = (folder.stored.records.len(), folder.stored.manifest.runs().count());
    if held > 0 {
        let path = folder.lock.path.display();
        control.status(format!("{path} already holds {held} of the {all} runs"));
    }
    for source in others {
        if let taken @ 1.. = folder.reuse(&loaded, source)? {
            control.status(format!(
                "took {} from {}",
                counted(taken, "run"),
                source.path.display()
            ));
        }
    }
    let StudyOptions { reuse, redo, .. } = &loaded.options;
    if !reuse.is_empty() && redo.is_empty() && held < all && folder.stored.records.len() == held {
        control.note(message!(
            "--reuse has none of the runs that {} lacks; a run matches only with the same instance, \
             parameters, budget, rule, estimator, samples, revision and seed",
            &loaded.study.name
        ));
    }
    let warned = Once::new();
    let on_record = |record: &Record| {
        control.tell(Event::Advanced);
        // A broken program is better heard of now than after all its runs.
        if let Some(cause) = record.breakdown() {
            let Record { algorithm, instance, .. } = record;
            let warning = format!(
                "a run of {algorithm} on {instance} has failed, and the study goes on. {cause}"
            );
            warned.call_once(|| control.tell(Event::Warning(&warning.into())));
        }
    };
    let work = Work::Runs(&loaded.study.name, folder.stored.records.len(), all);
    control.during(work, || folder.complete(&loaded, on_record))?;
    Ok(folder)
}

fn search_references(loaded: &mut Loaded, folder: &mut Folder, control: &Control) -> Result<()> {
    let waiting = loaded.study.instances.iter().filter(|it| it.awaits_reference).count();
    let found = AtomicUsize::new(0);
    let progress = || {
        message!(
            "searching for reference costs, {} of {} found; --reference-seconds limits each search",
            found.load(Ordering::Relaxed),
            waiting
        )
    };
    let on_found = || {
        found.fetch_add(1, Ordering::Relaxed);
        control.tell(Event::Advanced);
    };
    let search = || control.while_waiting(progress, || folder.search_references(loaded, on_found));
    control.notes(&control.during(Work::References(waiting), search)?);
    Ok(())
}
