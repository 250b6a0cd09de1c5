//! `netrel merge` and `netrel report`, which work on stored runs.
//!
//! Both take a study's folder, or a folder of studies such as `reproduce` writes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use itertools::Itertools;

use super::front::Front;
use super::reports::{show_overview, write_report};
use crate::report::{self, Report, Results, iohprofiler};
use crate::study::folder::{Folder, Lock, Stored, entries};
use crate::study::merge::Shards;
use crate::study::{Manifest, built_in};

#[derive(clap::Args)]
pub struct Merge {
    /// The folders of all the shards
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// The folder for the whole study
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Discard the study that the folder holds
    #[arg(long)]
    overwrite: bool,
}

#[derive(clap::Args)]
pub struct Rebuild {
    /// The study's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Also export the improvement traces for IOHanalyzer, into DIR/iohprofiler
    #[arg(long, visible_alias = "ioh")]
    iohprofiler: bool,
}

/// The studies inside `folder`, the paper's first; none if it is a study itself.
fn studies_inside(folder: &Path) -> Vec<String> {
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

impl Merge {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        let names =
            self.shards.iter().flat_map(|shard| studies_inside(shard)).unique().collect_vec();
        let within = |name: &String| {
            (self.shards.iter().map(|shard| shard.join(name)).collect_vec(), self.out.join(name))
        };
        let groups = if names.is_empty() {
            vec![(self.shards.clone(), self.out.clone())]
        } else {
            names.iter().map(within).collect()
        };
        let studies: Vec<_> =
            groups.iter().map(|(folders, _)| Shards::read(folders)).try_collect()?;
        let folders: Vec<_> = studies
            .iter()
            .zip(&groups)
            .map(|(shards, (_, out))| shards.lock(out, self.overwrite))
            .try_collect()?;
        let reports: Vec<_> = studies
            .into_iter()
            .zip(folders)
            .map(|(shards, locked)| {
                write_report(&shards.merge_into(locked, report::remove)?, front)
            })
            .try_collect()?;
        if names.is_empty() { Ok(()) } else { show_overview(&self.out, &reports, front) }
    }
}

impl Rebuild {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        let names = studies_inside(&self.folder);
        if names.is_empty() {
            return self.rebuild(&self.folder, front).map(drop);
        }
        let reports: Vec<_> =
            names.iter().map(|name| self.rebuild(&self.folder.join(name), front)).try_collect()?;
        show_overview(&self.folder, &reports, front)
    }

    fn rebuild(&self, path: &Path, front: &dyn Front) -> Result<(String, Report)> {
        // Reading comes first, so that a folder that is no study is left as it is.
        Manifest::read(path)?;
        let folder = Folder { lock: Lock::take(path)?, stored: Stored::read(path)? };
        if self.iohprofiler {
            let out = path.join(iohprofiler::FOLDER);
            iohprofiler::write(&out, &Results::new(&folder.stored))?;
            front.status(&format!("the traces are in {}", out.display()));
        }
        write_report(&folder, front)
    }
}
