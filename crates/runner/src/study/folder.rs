//! A study's folder, held by one process at a time.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail};
use itertools::Itertools;

pub use super::journal::Records;
use super::journal::{self, Appender};
use super::reuse::MadeRuns;
use super::{Configuration, Loaded, Manifest, Record, Run, Shard, Study, run};
use crate::error::Error;
use crate::files::{self, UNFINISHED_PREFIX};
use crate::message::{Message, message};
use crate::text::{counted, quoted};

const LOCK_FILE: &str = ".lock";

/// The system drops the lock when the process ends, however it ends.
pub struct Lock {
    pub path: PathBuf,
    file: File,
}

impl Drop for Lock {
    /// Closing the file is not enough, since a process that was forked meanwhile has it open too.
    fn drop(&mut self) {
        _ = self.file.unlock();
    }
}

impl Lock {
    pub fn take(path: &Path) -> Result<Self> {
        let open = |name: PathBuf| {
            files::create_folder(path)?;
            files::remove_link(&name)?;
            File::options().read(true).write(true).create(true).truncate(false).open(name)
        };
        let file = open(path.join(LOCK_FILE)).map_err(|error| {
            Error::in_file(
                path,
                message!("cannot write in this folder: {}; choose another with --out", error),
            )
        })?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => bail!(Error::in_file(
                path,
                message!(
                    "another process is writing this folder; wait for it, or choose another with \
                     --out"
                )
            )),
            // Some cluster file systems have no locks, and refusing them would help no one.
            Ok(()) | Err(TryLockError::Error(_)) => {}
        }
        for leftover in entries(path).iter().filter(|name| name.starts_with(UNFINISHED_PREFIX)) {
            fs::remove_file(path.join(leftover))?;
        }
        Ok(Self { path: path.to_owned(), file })
    }
}

/// The names in a folder, sorted; none if it cannot be read.
pub fn entries(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        names.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

/// What a folder holds.
pub struct Stored {
    pub manifest: Manifest,
    pub records: Records,
    /// The bytes of the journal that hold whole records.
    journal_length: u64,
}

impl Stored {
    pub fn read(folder: &Path) -> Result<Self> {
        let manifest = Manifest::read(folder)?;
        let (records, journal_length) = journal::read(folder, &manifest.study)?;
        Ok(Self { manifest, records, journal_length })
    }

    /// Refuses a folder whose report cannot be made again, before anything in it is touched.
    pub fn check_has_journal(folder: &Path) -> Result<()> {
        Manifest::read(folder)?;
        if !folder.join(journal::FILE).exists() {
            bail!(Error::in_file(
                folder,
                format!(
                    "the folder has no {}, which holds the runs that a report is made of; restore \
                     that file, or run the study again",
                    journal::FILE
                )
            ));
        }
        Ok(())
    }

    #[cfg(test)]
    pub fn made_up(study: Study, records: Records) -> Self {
        Self { manifest: Manifest::new(study, None), records, journal_length: 0 }
    }

    /// The revisions that made each algorithm's runs, and how many runs each made.
    pub fn revisions(&self) -> Vec<BTreeMap<&str, usize>> {
        let mut revisions = vec![BTreeMap::new(); self.manifest.study.algorithms.len()];
        for (run, record) in &self.records {
            *revisions[run.algorithm].entry(record.revision.as_str()).or_default() += 1;
        }
        revisions
    }

    pub fn missing_runs(&self) -> Vec<Run> {
        self.manifest
            .study
            .runs(self.manifest.shard)
            .filter(|run| !self.records.contains_key(run))
            .collect()
    }
}

/// Removes all that was derived from the runs in a folder, when another study takes it over.
pub type RemoveReport = fn(&Path) -> Result<()>;

/// A locked folder that is empty, or holds this study, or may be overwritten. Nothing in it has
/// been changed yet.
pub struct LockedFolder {
    lock: Lock,
    shard: Option<Shard>,
    earlier: Option<Stored>,
}

impl LockedFolder {
    pub fn new(path: &Path, study: &Study, shard: Option<Shard>, overwrite: bool) -> Result<Self> {
        refuse_foreign_files(path)?;
        let lock = Lock::take(path)?;
        let earlier = Self::inspect(path, study, shard, overwrite)?;
        Ok(Self { lock, shard, earlier })
    }

    /// What the folder already holds of this study, if it holds nothing else. Changes nothing.
    pub fn inspect(
        path: &Path,
        study: &Study,
        shard: Option<Shard>,
        overwrite: bool,
    ) -> Result<Option<Stored>> {
        refuse_foreign_files(path)?;
        if overwrite || !path.join(Manifest::FILE).exists() {
            return Ok(None);
        }
        let earlier = Stored::read(path)?;
        let (held, describe) = (&earlier.manifest, |shard: Option<Shard>| {
            shard.map_or("the whole study".into(), |shard| format!("shard {shard}"))
        });
        let difference = held.study.difference(&study.going_on_from(&held.study)).or_else(|| {
            let (there, here) = (held.study.replications, study.replications);
            let shards = (held.shard != shard)
                .then(|| format!("{} there, {} here", describe(held.shard), describe(shard)));
            shards.or((there > here)
                .then(|| format!("replications is {there} there and only {here} here")))
        });
        if let Some(difference) = difference {
            bail!(Error::in_file(
                path,
                message!(
                    "the folder holds a different study ({}); choose another with --out, or \
                     replace it with --overwrite",
                    difference
                )
            ));
        }
        Ok(Some(earlier))
    }

    /// Settles the references, and writes the manifest and the instances.
    pub fn open(self, loaded: &mut Loaded, remove_report: RemoveReport) -> Result<Folder> {
        match &self.earlier {
            Some(Stored { manifest: Manifest { study: earlier, .. }, .. }) => {
                loaded.study = loaded.study.going_on_from(earlier);
                // Runs stop at the reference, so a study keeps the references that it began with.
                loaded.study.instances.clone_from(&earlier.instances);
            }
            None => loaded.search_references()?,
        }
        self.open_as(
            Manifest::new(loaded.study.clone(), None),
            loaded.cases.iter().map(|case| case.file.as_str()),
            remove_report,
        )
    }

    /// Writes `manifest` for this folder's shard, and the instances' `files`.
    pub(super) fn open_as<'a>(
        self,
        mut manifest: Manifest,
        files: impl Iterator<Item = &'a str>,
        remove_report: RemoveReport,
    ) -> Result<Folder> {
        let path = &self.lock.path;
        manifest.shard = self.shard;
        let stored = match self.earlier {
            Some(earlier) => Stored {
                manifest: Manifest { study: manifest.study, ..earlier.manifest },
                ..earlier
            },
            None => {
                // The journal goes first: the old runs must never stand under the new manifest.
                [journal::FILE, "instances"]
                    .iter()
                    .try_for_each(|name| files::remove(&path.join(name)))?;
                remove_report(path)?;
                files::sync_folder(path);
                Stored { manifest, records: Records::new(), journal_length: 0 }
            }
        };
        stored.manifest.write(path)?;
        files::remove_link(&path.join("instances"))?;
        for (instance, file) in stored.manifest.study.instances.iter().zip(files) {
            let place = path.join(instance.file_name());
            if fs::read(&place).ok().is_none_or(|old| old != file.as_bytes()) {
                files::replace(&place, file)?;
            }
        }
        Ok(Folder { lock: self.lock, stored })
    }
}

/// Not even `--overwrite` reaches into a folder that no study has written.
fn refuse_foreign_files(path: &Path) -> Result<(), Error> {
    let has = |name: &str| path.join(name).exists();
    let is_study = has(Manifest::FILE)
        && (has(journal::FILE) || has(LOCK_FILE) || Manifest::read(path).is_ok());
    let is_foreign =
        |name: &&String| !is_study && *name != LOCK_FILE && !name.starts_with(UNFINISHED_PREFIX);
    match entries(path).iter().find(is_foreign) {
        Some(other) => Err(Error::in_file(
            path,
            message!(
                "the folder holds {} and no study; choose a new or empty one with --out",
                quoted(other)
            ),
        )),
        None => Ok(()),
    }
}

/// A locked folder with its manifest in place.
pub struct Folder {
    pub lock: Lock,
    pub stored: Stored,
}

impl Folder {
    /// A warning for each algorithm that has changed since some of its runs were made.
    pub fn outdated(&self, loaded: &Loaded) -> Vec<Message> {
        let warning = |(configuration, mut made): (&Configuration, BTreeMap<&str, usize>)| {
            let (label, now) =
                (&configuration.label, configuration.revision(&loaded.options.registry));
            made.remove(now.as_str());
            (!made.is_empty()).then(|| {
                message!(
                    "{} is now at revision {}, but the folder keeps {} of revision {}; \
                     --overwrite makes them afresh",
                    label,
                    now,
                    counted(made.values().sum(), "run"),
                    made.keys().join(" and ")
                )
            })
        };
        loaded.study.algorithms.iter().zip(self.stored.revisions()).filter_map(warning).collect()
    }

    /// Makes the runs that are missing and not among `made`. Each is on disk before `progress`
    /// hears of it.
    pub fn complete(
        &mut self,
        loaded: &Loaded,
        made: &MadeRuns,
        progress: impl Fn(&Record) + Sync,
    ) -> Result<()> {
        let (path, missing) = (&self.lock.path, self.stored.missing_runs());
        if !missing.is_empty() {
            self.stored.manifest.credit(&Manifest::new(loaded.study.clone(), None));
            self.stored.manifest.write(path)?;
        }
        let store = Mutex::new((
            Appender::open(path, self.stored.journal_length)?,
            &mut self.stored.records,
        ));
        run::run_all(
            loaded,
            missing,
            |run| made.find(loaded, run),
            |run, record| {
                let (appender, records) =
                    &mut *store.lock().unwrap_or_else(PoisonError::into_inner);
                appender.append(&record)?;
                progress(&record);
                records.insert(run, record);
                Ok(())
            },
        )?;
        // Windows cannot replace a file that is open.
        drop(store);
        self.save_records()
    }

    pub(super) fn save_records(&self) -> Result<()> {
        journal::rewrite(&self.lock.path, &self.stored.records)
            .context("the runs are safe, and the same command goes on from here")
    }
}
