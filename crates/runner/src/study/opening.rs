//! Checks that a study may use a folder, and makes the folder its own.

use std::fs;
use std::path::Path;

use anyhow::{Result, bail};

use super::folder::{Folder, LOCK_FILE, Lock, Records, Stored, entries};
use super::{Case, Loaded, Manifest, Shard, Study, earlier, journal};
use crate::error::Error;
use crate::files::{self, UNFINISHED_PREFIX};
use crate::message::{Message, message};
use crate::text::quoted;

/// Removes all that was derived from the runs in a folder, when another study takes it over.
pub type RemoveReport = fn(&Path) -> Result<()>;

/// A locked folder that is empty, or holds a study that this one can grow from, or may be overwritten.
/// Nothing in it has been changed yet.
pub struct LockedFolder {
    lock: Lock,
    shard: Option<Shard>,
    held: Option<Stored>,
}

impl LockedFolder {
    pub fn new(path: &Path, study: &Study, shard: Option<Shard>, overwrite: bool) -> Result<Self> {
        refuse_foreign_files(path)?;
        let lock = Lock::take(path)?;
        let holds_study = Self::inspect(path, study, shard, overwrite)?.is_some();
        Ok(Self { lock, shard, held: holds_study.then(|| Stored::read(path)).transpose()? })
    }

    /// The manifest of the study that `study` would grow from, if there is one. Changes nothing.
    pub fn inspect(
        path: &Path,
        study: &Study,
        shard: Option<Shard>,
        overwrite: bool,
    ) -> Result<Option<Manifest>> {
        refuse_foreign_files(path)?;
        if overwrite || !path.join(Manifest::FILE).exists() {
            return Ok(None);
        }
        let held = Manifest::read(path)?;
        let describe = |shard: Option<Shard>| {
            shard.map_or("the whole study".into(), |shard| format!("shard {shard}"))
        };
        let difference = held.study.conflict(study).or_else(|| {
            (held.shard != shard)
                .then(|| format!("{} there, {} here", describe(held.shard), describe(shard)))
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
        Ok(Some(held))
    }

    /// Gives the study the references that came with the runs which the folder has set aside.
    pub fn lend_references(&self, loaded: &mut Loaded) -> Result<()> {
        for folder in self.held.iter().flat_map(|_| earlier::folders(&self.lock.path)) {
            loaded.take_references_of(&Manifest::read(&folder)?.study);
        }
        Ok(())
    }

    /// Makes the folder the study's. The messages tell of the runs that are set aside.
    pub fn open(
        mut self,
        loaded: &mut Loaded,
        remove_report: RemoveReport,
    ) -> Result<(Folder, Vec<Message>)> {
        if let Some(held) = &mut self.held {
            loaded.go_on_from(&held.manifest.study);
            for folder in
                earlier::folders(&self.lock.path).iter().filter(|_| !loaded.options.redo.is_empty())
            {
                let mut set_aside = Stored::read(folder)?;
                set_aside.discard_redone(loaded);
                earlier::keep_only(folder, &set_aside.records)?;
            }
            held.discard_redone(loaded);
        }
        let manifest = Manifest::new(loaded.study.clone(), None);
        self.open_as(manifest, &loaded.cases, &loaded.revisions(), remove_report)
    }

    /// The same for the study in `manifest`, which an empty folder takes as its own.
    pub(super) fn open_as(
        self,
        mut manifest: Manifest,
        cases: &[Case],
        revisions: &[String],
        remove_report: RemoveReport,
    ) -> Result<(Folder, Vec<Message>)> {
        let (path, study) = (self.lock.path.clone(), manifest.study.clone());
        manifest.shard = self.shard;
        files::remove_link(&path.join("instances"))?;
        let stored = match self.held {
            Some(held) => held,
            None => {
                // The runs go first: the old ones must never stand under the new manifest.
                earlier::remove_all(&path)?;
                [journal::FILE, journal::PACKED_FILE, "instances"]
                    .iter()
                    .try_for_each(|name| files::remove(&path.join(name)))?;
                remove_report(&path)?;
                files::sync_folder(&path);
                Stored { manifest, records: Records::new(), journal_length: Some(0) }
            }
        };
        let mut folder = Folder { lock: self.lock, stored };
        let news = folder.adopt(&study, revisions)?;
        let texts = study
            .instances
            .iter()
            .zip(cases)
            .flat_map(|(it, case)| it.file_names().zip(case.texts.each()));
        for (name, file) in texts {
            let place = path.join(name);
            if fs::read(&place).ok().is_none_or(|old| old != file.as_bytes()) {
                files::replace(&place, file)?;
            }
        }
        Ok((folder, news))
    }
}

/// Not even `--overwrite` reaches into a folder that no study has written.
fn refuse_foreign_files(path: &Path) -> Result<(), Error> {
    let has = |name: &str| path.join(name).exists();
    let is_study = has(Manifest::FILE)
        && (journal::exists(path) || has(LOCK_FILE) || Manifest::read(path).is_ok());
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
