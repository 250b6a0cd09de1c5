//! The races that a study's folder keeps.
//!
//! Each stands in `races/NAME`, and is a study's folder whose algorithms are the race's candidates.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::{Manifest, Study, journal};
use crate::error::Error;
use crate::files;

const FOLDER: &str = "races";

/// This empty file tells the folder from any other of its name.
const MARK: &str = ".netrel-races";

pub fn path(study_folder: &Path, name: &str) -> PathBuf {
    study_folder.join(FOLDER).join(name)
}

pub fn exist_in(study_folder: &Path) -> bool {
    let folder = study_folder.join(FOLDER);
    let is_empty = || folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    !folder.is_symlink() && (folder.join(MARK).exists() || is_empty())
}

pub(super) fn create_parent(study_folder: &Path) -> Result<()> {
    let parent = study_folder.join(FOLDER);
    if parent.exists() && !parent.is_symlink() && !exist_in(study_folder) {
        bail!(Error::in_file(
            &parent,
            "tuning keeps its runs here, and this is not netrel's; rename it"
        ));
    }
    let create = || {
        files::remove_link(&parent)?;
        files::create_folder(&parent)?;
        files::remove_link(&parent.join(MARK))?;
        std::fs::write(parent.join(MARK), "")
    };
    create().with_context(|| format!("cannot write {}", parent.display()))
}

/// The place for a race, cleared of links that would lead its files out of the study's folder.
pub(super) fn safe_path(study_folder: &Path, name: &str) -> Result<PathBuf> {
    let race = path(study_folder, name);
    files::remove_link(&race)?;
    files::remove_link(&race.join("instances"))?;
    Ok(race)
}

pub(super) fn remove_all(study_folder: &Path) -> Result<()> {
    if exist_in(study_folder) { files::remove(&study_folder.join(FOLDER)) } else { Ok(()) }
}

/// Copies the races of the study's winners from one of its folders to another.
pub(super) fn copy(study: &Study, from: &Path, to: &Path) -> Result<()> {
    for race in study.algorithms.iter().filter_map(|it| it.race()) {
        let source = path(from, &race.folder);
        let Ok(manifest) = Manifest::read(&source) else { continue };
        create_parent(to)?;
        let copy = safe_path(to, &race.folder)?;
        for instance in &manifest.study.instances {
            instance.store(&instance.load(&source)?, &copy)?;
        }
        journal::rewrite(&copy, &journal::read(&source, &manifest.study)?.0)?;
        manifest.write(&copy)?;
    }
    Ok(())
}
