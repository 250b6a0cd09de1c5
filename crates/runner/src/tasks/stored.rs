//! Merges shards and rebuilds reports, from stored runs.
//!
//! Both take a study's folder, or a folder of studies such as `reproduce` writes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use itertools::Itertools;

use super::control::Control;
use super::reports::{show_overview, write_report};
use super::studies::Finished;
use crate::option::options;
use crate::report::{self, Report, Results, iohprofiler};
use crate::rules;
use crate::study::folder::{Folder, Lock, Stored, studies_inside};
use crate::study::merge::Shards;

options! {
    pub struct MergeRequest {
        /// The folder for the whole study.
        pub out: Option<PathBuf> = rules::path("DIR").required(),
        /// Discard the study that the folder holds.
        pub overwrite: bool = rules::switch(),
    }
}

options! {
    pub struct ReportRequest {
        /// Also export the improvement traces for IOHanalyzer, into DIR/iohprofiler.
        pub iohprofiler: bool = rules::switch().alias("ioh"),
    }
}

impl MergeRequest {
    /// Returns the last study that it has merged.
    pub fn run(&self, shards: &[PathBuf], control: &Control) -> Result<Option<Finished>> {
        let out = self.out.clone().unwrap_or_default();
        let names = shards.iter().flat_map(|shard| studies_inside(shard)).unique().collect_vec();
        let within =
            |name| (shards.iter().map(|shard| shard.join(name)).collect_vec(), out.join(name));
        let groups = if names.is_empty() {
            vec![(shards.to_vec(), out.clone())]
        } else {
            names.iter().map(within).collect()
        };
        let studies: Vec<_> =
            groups.iter().map(|(folders, _)| Shards::read(folders)).try_collect()?;
        let lock = |(shards, (_, out)): (&Shards, &(_, PathBuf))| shards.lock(out, self.overwrite);
        let folders: Vec<_> = studies.iter().zip(&groups).map(lock).try_collect()?;
        let (mut reports, mut last) = (Vec::new(), None);
        for (shards, locked) in studies.into_iter().zip(folders) {
            let (folder, news) = shards.merge_into(locked, report::remove)?;
            control.notes(&news);
            let folder = last.insert(folder);
            reports.push(write_report(folder, control)?);
        }
        if !names.is_empty() {
            show_overview(&out, &reports, control)?;
        }
        Ok(last.map(|folder| (folder, reports.pop().map(|(_, report)| report))))
    }
}

impl ReportRequest {
    pub fn run(&self, folder: &Path, control: &Control) -> Result<()> {
        let names = studies_inside(folder);
        if names.is_empty() {
            Stored::check_has_journal(folder)?;
            return self.rebuild(folder, control).map(drop);
        }
        names.iter().try_for_each(|name| Stored::check_has_journal(&folder.join(name)))?;
        let reports: Vec<_> =
            names.iter().map(|name| self.rebuild(&folder.join(name), control)).try_collect()?;
        show_overview(folder, &reports, control)
    }

    fn rebuild(&self, path: &Path, control: &Control) -> Result<(String, Report)> {
        let folder = Folder { lock: Lock::take(path)?, stored: Stored::read(path)? };
        if self.iohprofiler {
            let out = path.join(iohprofiler::FOLDER);
            iohprofiler::write(&out, &Results::new(&folder.stored))?;
            control.status(format!("the traces are in {}", out.display()));
        }
        write_report(&folder, control)
    }
}
