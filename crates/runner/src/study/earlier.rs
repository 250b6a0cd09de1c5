//! The runs that a folder keeps though its study no longer names them.
//!
//! They stand in `earlier/1`, `earlier/2` and so on. Each is a study's folder, with the manifest that
//! its runs were made under.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use itertools::Itertools;

use super::Manifest;
use super::folder::entries;
use super::journal::{self, Records};
use crate::files;

const FOLDER: &str = "earlier";

fn numbers(study: &Path) -> impl Iterator<Item = u32> {
    entries(&study.join(FOLDER)).into_iter().filter_map(|name| name.parse().ok())
}

/// The newest comes first. A symbolic link could lead to any folder, and is passed over.
pub(super) fn folders(study: &Path) -> Vec<PathBuf> {
    let parent = study.join(FOLDER);
    let folders = numbers(study).sorted().rev().map(|number| parent.join(number.to_string()));
    let is_own = |it: &PathBuf| !parent.is_symlink() && !it.is_symlink();
    folders.filter(|it| is_own(it) && it.join(Manifest::FILE).exists()).collect()
}

/// Stores `records` in a folder of their own, and returns it.
pub(super) fn set_aside(study: &Path, manifest: &Manifest, records: &Records) -> Result<PathBuf> {
    files::remove_link(&study.join(FOLDER))?;
    let number = numbers(study).max().unwrap_or(0).saturating_add(1);
    let folder = study.join(FOLDER).join(number.to_string());
    files::create_folder(&folder.join("instances"))?;
    let instances = records.keys().map(|run| run.instance).dedup();
    for name in instances.flat_map(|place| manifest.study.instances[place].file_names()) {
        let (file, copy) = (study.join(&name), folder.join(&name));
        if file.symlink_metadata().is_ok_and(|it| it.is_file()) {
            // Files are only ever replaced, so the two names can share one.
            let made = fs::hard_link(&file, &copy).or_else(|_| fs::copy(&file, &copy).map(drop));
            made.with_context(|| format!("cannot write {}", copy.display()))?;
        }
    }
    // The manifest goes last, since a folder without one does not count.
    journal::rewrite(&folder, records)?;
    manifest.write(&folder).map(|()| folder)
}

/// Leaves one of the folders with only these records, or removes it if there are none.
pub(super) fn keep_only(folder: &Path, records: &Records) -> Result<()> {
    if !records.is_empty() {
        return journal::rewrite(folder, records).map(drop);
    }
    files::remove(&folder.join(Manifest::FILE))?;
    files::remove(folder)?;
    // This fails, as it should, while other folders are left.
    _ = fs::remove_dir(files::folder_of(folder));
    Ok(())
}

pub(super) fn remove_all(study: &Path) -> Result<()> {
    folders(study).iter().try_for_each(|folder| keep_only(folder, &Records::new()))
}
