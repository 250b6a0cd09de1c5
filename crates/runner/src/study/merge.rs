//! Joining the shards of a study.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use itertools::Itertools;

use super::Shard;
use super::folder::{Folder, LockedFolder, RemoveReport, Stored};
use crate::error::Error;
use crate::files;
use crate::message::{Message, message};
use crate::text::counted;

/// All the shards of one study, each finished.
pub struct Shards<'a>(Vec<(&'a Path, Stored)>);

impl<'a> Shards<'a> {
    /// Reads `folders`, and names all that keeps them from being merged.
    pub fn read(folders: &'a [PathBuf]) -> Result<Self> {
        let (mut shards, mut flaws) = (Vec::new(), Vec::new());
        for folder in folders {
            match Stored::read(folder) {
                Ok(stored) if stored.manifest.shard.is_some() => {
                    shards.push((folder.as_path(), stored))
                }
                Ok(_) => flaws.push(message!(
                    "{} is foreign: it holds a whole study, not a shard",
                    folder.display()
                )),
                Err(error) => flaws.push(message!("{}", format!("{error:#}"))),
            }
        }
        // The study that most of the folders agree on is the one meant.
        let kin = |one: &Stored| {
            shards.iter().filter(|(_, other)| foreignness(one, other).is_none()).count()
        };
        let model =
            (0..shards.len()).find(|&at| 2 * kin(&shards[at].1) > shards.len()).unwrap_or(0);
        if !shards.is_empty() {
            shards.swap(0, model);
            flaws.extend(flaws_of(&shards));
        }
        if !flaws.is_empty() {
            let heading = message!("the shards cannot be merged:");
            let list = flaws.into_iter().fold(heading, |list, it| message!("{}\n  {}", list, it));
            bail!(Error::bad_input(list));
        }
        Ok(Self(shards))
    }

    pub fn lock(&self, out: &Path, overwrite: bool) -> Result<LockedFolder> {
        if self.0.iter().any(|(folder, _)| files::is_same(folder, out)) {
            bail!(Error::in_file(
                out,
                message!("this is one of the shards; merge into another folder with --out")
            ));
        }
        LockedFolder::new(out, &self.0[0].1.manifest.study, None, overwrite)
    }

    pub fn merge_into(self, locked: LockedFolder, remove_report: RemoveReport) -> Result<Folder> {
        let (path, first) = &self.0[0];
        let cases: Vec<_> = first
            .manifest
            .study
            .instances
            .iter()
            .map(|instance| instance.load(path))
            .try_collect()?;
        let mut folder = locked.open_as(
            first.manifest.clone(),
            cases.iter().map(|case| case.file.as_str()),
            remove_report,
        )?;
        for (_, Stored { manifest, records, .. }) in self.0 {
            folder.stored.manifest.credit(&manifest);
            folder.stored.records.extend(records);
        }
        folder.stored.manifest.write(&folder.lock.path)?;
        folder.save_records()?;
        Ok(folder)
    }
}

fn shard(stored: &Stored) -> Shard {
    stored.manifest.shard.unwrap_or(Shard::WHOLE)
}

/// How `other` differs from `model`, if they are not shards of one study.
fn foreignness(model: &Stored, other: &Stored) -> Option<String> {
    let (there, here) = (&other.manifest.study, &model.manifest.study);
    let unlike = |what: &str, there: u32, here: u32| {
        (there != here).then(|| format!("{what} is {there} there and {here} here"))
    };
    let references = there
        .instances
        .iter()
        .zip(&here.instances)
        .find(|(there, here)| there.reference != here.reference);
    there
        .difference(here)
        .or_else(|| unlike("replications", there.replications, here.replications))
        .or_else(|| unlike("the number of shards", shard(other).count, shard(model).count))
        .or_else(|| {
            references
                .map(|(instance, _)| format!("the reference cost of {} differs", instance.name))
        })
}

/// What is wrong with these shards, taking the first as the model.
fn flaws_of(shards: &[(&Path, Stored)]) -> Vec<Message> {
    let (model_path, model) = &shards[0];
    let count = shard(model).count;
    let (mut flaws, mut places) = (Vec::new(), std::collections::BTreeMap::<u32, Vec<_>>::new());
    for (path, stored) in shards {
        if let Some(difference) = foreignness(model, stored) {
            flaws.push(message!(
                "{} is foreign, beside {} ({}); leave it out",
                path.display(),
                model_path.display(),
                difference
            ));
            continue;
        }
        places.entry(shard(stored).index).or_default().push(path.display());
        if let missing @ 1.. = stored.missing_runs().len() {
            flaws.push(message!(
                "shard {} in {} is unfinished, with {} missing; run it again",
                shard(stored),
                path.display(),
                counted(missing, "run")
            ));
        }
    }
    for (index, paths) in places.iter().filter(|(_, paths)| paths.len() > 1) {
        flaws.push(message!(
            "shard {}/{} is repeated, in {}; give it once",
            index,
            count,
            paths.iter().join(" and ")
        ));
    }
    let missing = (1..=count).filter(|index| !places.contains_key(index)).take(50);
    flaws.extend(missing.map(|index| {
        let shard = Shard { index, count };
        message!("shard {} is missing; run it with --shard={}", shard, shard)
    }));
    flaws
}
