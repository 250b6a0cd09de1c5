//! Joining the shards of a study.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use itertools::Itertools;

use super::folder::{Folder, Records, Stored};
use super::opening::{LockedFolder, RemoveReport};
use super::{InstanceEntry, Shard, earlier, races};
use crate::error::Error;
use crate::files;
use crate::message::{Message, Weight, message};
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

    /// The messages tell of the runs that the folder held and has set aside.
    pub fn merge_into(
        self,
        locked: LockedFolder,
        remove_report: RemoveReport,
    ) -> Result<(Folder, Vec<Message>)> {
        let (path, first) = &self.0[0];
        let mut manifest = first.manifest.of_whole_study();
        let cases: Vec<_> =
            manifest.study.instances.iter().map(|it| it.load(path)).try_collect()?;
        // Searches with a time limit may have ended differently in each shard.
        for (place, instance) in manifest.study.instances.iter_mut().enumerate() {
            let found =
                self.0.iter().filter_map(|(_, it)| it.manifest.study.instances[place].reference);
            instance.reference =
                found.min_by_key(|it| (!it.is_optimal(), it.objective().to_bits()));
        }
        let revision = |algorithm| {
            let mut records = self.0.iter().flat_map(|(_, shard)| &shard.records);
            records.find(|(run, _)| run.algorithm == algorithm).map(|it| it.1.revision.clone())
        };
        let revisions =
            (0..manifest.study.algorithms.len()).map(|it| revision(it).unwrap_or_default());
        let revisions = revisions.collect_vec();
        let (mut folder, mut news) = locked.open_as(manifest, &cases, &revisions, remove_report)?;
        races::copy(&folder.stored.manifest.study, path, &folder.lock.path)?;
        let mut replaced = Records::new();
        for (_, Stored { manifest, records, .. }) in self.0 {
            let machines = folder.stored.manifest.credit(&manifest);
            for (run, record) in records {
                let held = folder.stored.records.remove(&run).filter(|held| !held.replays(&record));
                replaced.extend(held.map(|held| (run, held)));
                folder.stored.records.insert(run, record.with_machine_renumbered(&machines));
            }
        }
        if !replaced.is_empty() {
            let place = earlier::set_aside(&folder.lock.path, &folder.stored.manifest, &replaced)?;
            let runs = counted(replaced.len(), "run");
            let warning = message!(
                "the shards replace {} that came out differently; {} keeps those",
                runs,
                place.display()
            );
            news.push(warning.weighing(Weight::Warning));
        }
        folder.stored.manifest.write(&folder.lock.path)?;
        folder.save_records()?;
        Ok((folder, news))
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
    let is_timed = |it: &InstanceEntry| it.reference_seconds.is_some_and(|seconds| seconds > 0.0);
    let references = there
        .instances
        .iter()
        .zip(&here.instances)
        .find(|(there, here)| !is_timed(there) && there.reference != here.reference);
    there
        .difference(here)
        .or_else(|| unlike("replications", there.replications, here.replications))
        .or_else(|| unlike("the number of shards", shard(other).count, shard(model).count))
        .or_else(|| {
            references.map(|(instance, _)| format!("the reference of {} differs", instance.name))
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
                "{} is foreign, beside {} ({}); leave it out, or run it again as the others were run",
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
    if flaws.is_empty() {
        let is_held = |run: &_| shards.iter().any(|(_, shard)| shard.records.contains_key(run));
        if let lacking @ 1.. = model.manifest.study.runs().filter(|run| !is_held(run)).count() {
            flaws.push(message!(
                "the shards have grown in different steps, and none has made {}; run the whole study, \
                 and name each shard with --reuse",
                counted(lacking, "run")
            ));
        }
    }
    flaws
}
