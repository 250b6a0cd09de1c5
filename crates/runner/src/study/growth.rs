//! How a folder goes from the study that it holds to one that has grown or shrunk.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use anyhow::Result;
use itertools::Itertools;

use super::folder::{Folder, Stored};
use super::journal::{self, Records};
use super::matching::Matching;
use super::{Record, Run, Study, earlier};
use crate::files;
use crate::message::{Message, Weight, message};
use crate::text::counted;

impl Folder {
    /// Makes `study` the folder's, at these revisions. The runs that are not its own are set aside, and the
    /// messages say so.
    ///
    /// Each step leaves a whole folder behind it. The runs that leave are stored first. The journal
    /// then loses them, so that it fits both manifests, and the manifest changes last.
    pub(super) fn adopt(&mut self, study: &Study, revisions: &[String]) -> Result<Vec<Message>> {
        let path = &self.lock.path;
        let Stored { manifest, records, journal_length } = &mut self.stored;
        let (grown, held) = (manifest.grown_to(study), records.len());
        let (matching, mut kept) = (Matching::new(study, &manifest.study), Records::new());
        for run in grown.runs() {
            let has_same_label =
                |it: &Run| records[it].algorithm == study.algorithms[run.algorithm].label;
            let counterpart =
                matching.find(run, &revisions[run.algorithm], records).filter(has_same_label);
            let record = counterpart.and_then(|it| records.remove(&it));
            kept.extend(record.map(|record| (run, record)));
        }
        let mut news = Vec::new();
        if !records.is_empty() {
            let place = earlier::set_aside(path, manifest, records)?;
            news = tell_why(study, revisions, &matching, (&manifest.study, records), place);
        }
        if kept.len() < held {
            *journal_length = None;
        }
        if journal_length.is_none() {
            *journal_length = Some(journal::rewrite(path, &kept)?);
        }
        grown.write(path)?;
        let named: HashSet<_> = study.instances.iter().map(|it| &it.name).collect();
        let gone = manifest.study.instances.iter().filter(|it| !named.contains(&it.name));
        gone.flat_map(|it| it.file_names()).try_for_each(|name| files::remove(&path.join(name)))?;
        (*manifest, *records) = (grown, kept);
        Ok(news)
    }
}

/// A warning for each algorithm that has changed under its label, and a word on all the runs that left.
fn tell_why(
    study: &Study,
    revisions: &[String],
    matching: &Matching,
    (before, left): (&Study, &Records),
    place: PathBuf,
) -> Vec<Message> {
    let mut by_algorithm = BTreeMap::<usize, Vec<&Record>>::new();
    left.iter()
        .for_each(|(run, record)| by_algorithm.entry(run.algorithm).or_default().push(record));
    let warning = |(then, records): (usize, Vec<&Record>)| {
        let label = &before.algorithms[then].label;
        let now = study.algorithms.iter().position(|it| it.label == *label)?;
        let revision = &revisions[now];
        let others = records.iter().map(|it| &it.revision).filter(|it| *it != revision);
        let change = match others.unique().join(" and ") {
            _ if matching.algorithms[now] != Some(then) => "has other parameters now".to_owned(),
            _ if study.algorithms[now].budget_factor != before.algorithms[then].budget_factor => {
                "has another budget now".to_owned()
            }
            others if others.is_empty() => return None,
            others => format!("is now at revision {revision}, and was at {others}"),
        };
        let warning = message!("{} {}, so its earlier runs leave the tables", label, change);
        Some(warning.weighing(Weight::Warning))
    };
    let runs = counted(left.len(), "run");
    let aside = message!("{} keeps {} that the study no longer names", place.display(), runs);
    by_algorithm.into_iter().filter_map(warning).chain([aside.weighing(Weight::Aside)]).collect()
}
