//! Checks that a study may use a folder, and makes the folder its own.

use std::path::Path;

use anyhow::{Result, bail};

use super::folder::{Folder, LOCK_FILE, Lock, Stored, entries};
use super::{Case, Loaded, Manifest, Shard, Study, earlier, journal, races};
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
    /// Whether the folder's races have yet to be removed.
    overwrites: bool,
}

impl LockedFolder {
    pub fn new(path: &Path, study: &Study, shard: Option<Shard>, overwrite: bool) -> Result<Self> {
        refuse_foreign_files(path)?;
        let lock = Lock::take(path)?;
        let holds_study = Self::inspect(path, study, shard, overwrite)?.is_some();
        let held = holds_study.then(|| Stored::read(path)).transpose()?;
        Ok(Self { lock, shard, held, overwrites: overwrite })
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

    pub fn path(&self) -> &Path {
        &self.lock.path
    }

    pub fn shard(&self) -> Option<Shard> {
        self.shard
    }

    pub fn held_study(&self) -> Option<&Study> {
        self.held.as_ref().map(|held| &held.manifest.study)
    }

    /// Makes the folder ready for races, which come before the study's own manifest.
    pub fn open_for_races(&mut self, remove_report: RemoveReport) -> Result<()> {
        self.clear(remove_report)?;
        races::create_parent(&self.lock.path)?;
        if self.held.is_none() {
            // A study that is stopped in a race must not find an overwritten one when it goes on.
            files::remove(&self.lock.path.join(Manifest::FILE))?;
        }
        Ok(())
    }

    /// Removes what an overwritten study has left.
    fn clear(&mut self, remove_report: RemoveReport) -> Result<()> {
        let path = &self.lock.path;
        if self.held.is_none() {
            // The old runs must never stand under the new manifest.
            earlier::remove_all(path)?;
            [journal::FILE, journal::PACKED_FILE, "instances"]
                .iter()
                .try_for_each(|name| files::remove(&path.join(name)))?;
            remove_report(path)?;
            if std::mem::take(&mut self.overwrites) {
                races::remove_all(path)?;
            }
            files::sync_folder(path);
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
        mut self,
        mut manifest: Manifest,
        cases: &[Case],
        revisions: &[String],
        remove_report: RemoveReport,
    ) -> Result<(Folder, Vec<Message>)> {
        let (path, study) = (self.lock.path.clone(), manifest.study.clone());
        manifest.shard = self.shard;
        files::remove_link(&path.join("instances"))?;
        self.clear(remove_report)?;
        let stored = self.held.unwrap_or_else(|| Stored::empty(manifest));
        let mut folder = Folder { lock: self.lock, stored };
        let news = folder.adopt(&study, revisions)?;
        study.instances.iter().zip(cases).try_for_each(|(it, case)| it.store(case, &path))?;
        Ok((folder, news))
    }
}

/// Not even `--overwrite` reaches into a folder that no study has written.
fn refuse_foreign_files(path: &Path) -> Result<(), Error> {
    let has = |name: &str| path.join(name).exists();
    // A study that was stopped in its races has no manifest yet.
    let is_study = has(LOCK_FILE) && races::exist_in(path)
        || has(Manifest::FILE)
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
