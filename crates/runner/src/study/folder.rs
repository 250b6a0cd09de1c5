//! A study's folder, held by one process at a time.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail};
use itertools::Itertools;

pub use super::journal::Records;
use super::journal::{self, Appender};
use super::{Loaded, Manifest, Record, Run, built_in, run};
use crate::error::Error;
use crate::files::{self, UNFINISHED_PREFIX};
use crate::message::message;

pub(super) const LOCK_FILE: &str = ".lock";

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

/// The studies inside `folder`, the paper's first; none if it is a study itself.
pub fn studies_inside(folder: &Path) -> Vec<String> {
    let is_study = |path: &Path| path.join(Manifest::FILE).exists();
    let inside = entries(folder)
        .into_iter()
        .filter(|name| !is_study(folder) && is_study(&folder.join(name)));
    inside
        .sorted_by_key(|name| {
            // Shorter names first, so that draw 10 follows draw 9.
            let place = built_in::all().iter().position(|study| study.name() == *name);
            (place.unwrap_or(usize::MAX), name.len())
        })
        .collect()
}

/// What a folder holds.
pub struct Stored {
    pub manifest: Manifest,
    pub records: Records,
    /// The bytes of the journal that hold whole records. With `None`, the journal must be written anew
    /// before it takes more.
    pub(super) journal_length: Option<u64>,
}

impl Stored {
    pub fn read(folder: &Path) -> Result<Self> {
        let manifest = Manifest::read(folder)?;
        let (mut records, mut journal_length) = journal::read(folder, &manifest.study)?;
        if !manifest.has_machine_of_each_run() {
            let only_machine = manifest.other_machines.is_empty().then_some(0);
            records
                .values_mut()
                .for_each(|record| record.machine = record.machine.or(only_machine));
            journal_length = None;
        }
        Ok(Self { manifest, records, journal_length })
    }

    pub(super) fn empty(manifest: Manifest) -> Self {
        Self { manifest, records: Records::new(), journal_length: Some(0) }
    }

    /// Refuses a folder whose report cannot be made again, before anything in it is touched.
    pub fn check_has_journal(folder: &Path) -> Result<()> {
        Manifest::read(folder)?;
        if !journal::exists(folder) {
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
    pub fn made_up(study: super::Study, records: Records) -> Self {
        Self { manifest: Manifest::new(study, None), records, journal_length: None }
    }

    /// The revisions that made each algorithm's runs, and how many runs each made.
    pub fn revisions(&self) -> Vec<BTreeMap<&str, usize>> {
        let mut revisions = vec![BTreeMap::new(); self.manifest.study.algorithms.len()];
        for (run, record) in &self.records {
            *revisions[run.algorithm].entry(record.revision.as_str()).or_default() += 1;
        }
        revisions
    }

    pub(super) fn discard_redone(&mut self, loaded: &Loaded) {
        let is_discarded =
            self.manifest.study.algorithms.iter().map(|it| loaded.discards(it)).collect_vec();
        if is_discarded.contains(&true) {
            self.records.retain(|run, _| !is_discarded[run.algorithm]);
            self.journal_length = None;
        }
    }

    pub fn missing_runs(&self) -> Vec<Run> {
        self.manifest.runs().filter(|run| !self.records.contains_key(run)).collect()
    }
}

/// A locked folder with its manifest in place.
pub struct Folder {
    pub lock: Lock,
    pub stored: Stored,
}

impl Folder {
    /// Makes the runs that are missing. Each is on disk before `progress` hears of it.
    pub fn complete(&mut self, loaded: &Loaded, progress: impl Fn(&Record) + Sync) -> Result<()> {
        let missing = self.stored.missing_runs();
        if !missing.is_empty() {
            // Windows cannot replace a file that is open, so this one closes with the block.
            let mut appender = self.open_journal()?;
            self.make(loaded, missing, &mut appender, &progress)?;
        }
        self.save_records()
    }

    /// Makes the folder ready for runs that this machine makes.
    pub(super) fn open_journal(&mut self) -> Result<Appender> {
        let (path, Stored { manifest, records, journal_length }) =
            (&self.lock.path, &mut self.stored);
        manifest.credit(&Manifest::new(manifest.study.terms_alone(), None));
        manifest.write(path)?;
        let length = journal_length.take().map_or_else(|| journal::rewrite(path, records), Ok)?;
        Appender::open(path, length)
    }

    pub(super) fn make(
        &mut self,
        loaded: &Loaded,
        runs: Vec<Run>,
        appender: &mut Appender,
        progress: &(dyn Fn(&Record) + Sync),
    ) -> Result<()> {
        let machine = self.stored.manifest.this_machine();
        let store = Mutex::new((appender, &mut self.stored.records));
        run::run_all(loaded, runs, |run, record| {
            let record = Record { machine, ..record };
            let (appender, records) = &mut *store.lock().unwrap_or_else(PoisonError::into_inner);
            appender.append(&record)?;
            progress(&record);
            records.insert(run, record);
            Ok(())
        })
    }

    pub(super) fn save_records(&mut self) -> Result<()> {
        let length = journal::rewrite(&self.lock.path, &self.stored.records)
            .context("the runs are safe, and the same command goes on from here")?;
        self.stored.journal_length = Some(length);
        Ok(())
    }
}
