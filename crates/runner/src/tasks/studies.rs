//! Runs studies.

use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::Result;
use itertools::Itertools;

use super::control::{Control, Event, Work};
use super::reports::{show_overview, write_report};
use crate::formats::input::Input;
use crate::option::{Flattened, ValueKind, options};
use crate::report::{self, Report};
use crate::rules;
use crate::study::built_in::{self, BuiltIn};
use crate::study::comparison::Comparison;
use crate::study::folder::{Folder, LockedFolder};
use crate::study::reuse::MadeRuns;
use crate::study::{Loaded, Record, Shard, StudyOptions, file};
use crate::text::counted;

/// The folder of a study that has all its runs, and its report. A shard has no report.
pub type Finished = (Folder, Option<Report>);

options! {
    pub struct StudyRequest {
        /// The study's folder; an unfinished study in it goes on.
        pub out: Option<PathBuf> = rules::path("DIR").by_default("results/NAME"),
        pub options: StudyOptions = Flattened,
        /// Run only part I of N, for `netrel merge` to join.
        pub shard: Option<Shard> = rules::parsed(ValueKind::Text, "I/N", str::parse),
        /// Check the study and the folder, say how many runs there are, and stop.
        pub dry_run: bool = rules::switch(),
    }
}

options! {
    /// A study without a study file.
    pub struct CompareRequest {
        /// The algorithms to compare.
        pub algorithms: Vec<String> = rules::text("A,B").required().with(|it| it.has_commas = true),
        /// The all-terminal reliability to reach.
        pub target: Vec<f64> = rules::target("R0").required(),
        pub study: StudyRequest = Flattened,
    }
}

impl CompareRequest {
    pub fn run(&self, inputs: Vec<Input>, control: &Control) -> Result<Option<Finished>> {
        let comparison = Comparison { algorithms: &self.algorithms, inputs, targets: &self.target };
        self.study.run(comparison.load(&self.study.options(control))?, control)
    }
}

impl StudyRequest {
    fn options(&self, control: &Control) -> StudyOptions {
        let (registry, interrupt) = (control.registry.clone(), Some(control.interrupt.clone()));
        StudyOptions { registry, interrupt, ..self.options.clone() }
    }

    pub fn run_built_in(&self, study: BuiltIn, control: &Control) -> Result<()> {
        self.run(study.load(&self.options(control))?, control).map(drop)
    }

    /// A dry run finishes nothing.
    pub fn run_file(&self, path: &Path, control: &Control) -> Result<Option<Finished>> {
        self.run(file::read(path, &self.options(control))?, control)
    }

    fn run(&self, loaded: Loaded, control: &Control) -> Result<Option<Finished>> {
        let (path, mut finished) = (self.folder(&loaded.study.name), None);
        let mut reports =
            self.run_all(vec![(loaded, path)], control, |folder| finished = Some(folder))?;
        Ok(finished.map(|folder| (folder, reports.pop().map(|(_, report)| report))))
    }

    pub fn reproduce(&self, control: &Control) -> Result<()> {
        let parent = match (&self.out, self.shard, self.options.draw) {
            (None, None, None) => PathBuf::from("results"),
            _ => self.folder("reproduce"),
        };
        self.run_together(&parent, &built_in::all(), [self.options.draw], control)
    }

    pub fn published(&self, control: &Control) -> Result<()> {
        self.run_together(
            &self.folder("published"),
            &built_in::PUBLISHED,
            [self.options.draw],
            control,
        )
    }

    /// `count` draws, from the one that `--draw` names.
    pub fn draws(&self, count: u32, control: &Control) -> Result<()> {
        let draws = (self.options.draw.unwrap_or(1)..).take(count as usize).map(Some);
        self.run_together(&self.folder("draws"), &built_in::DRAWN, draws, control)
    }

    /// Runs each study on each draw, in folders side by side, and shows all their verdicts.
    fn run_together(
        &self,
        parent: &Path,
        studies: &[BuiltIn],
        draws: impl IntoIterator<Item = Option<u32>>,
        control: &Control,
    ) -> Result<()> {
        let mut placed = Vec::new();
        for (draw, study) in draws.into_iter().cartesian_product(studies) {
            let loaded = study.load(&StudyOptions { draw, ..self.options(control) })?;
            let folder = parent.join(&loaded.study.name);
            placed.push((loaded, folder));
        }
        show_overview(parent, &self.run_all(placed, control, drop)?, control)
    }

    fn folder(&self, name: &str) -> PathBuf {
        self.out.clone().unwrap_or_else(|| match self.shard {
            Some(Shard { index, count }) => {
                format!("results/{name}.shards/{index}-of-{count}").into()
            }
            None => format!("results/{name}").into(),
        })
    }

    /// Locks every folder before the first run starts, and gives each to `keep` when it is complete.
    /// Returns the reports, of which a shard has none.
    fn run_all(
        &self,
        studies: Vec<(Loaded, PathBuf)>,
        control: &Control,
        mut keep: impl FnMut(Folder),
    ) -> Result<Vec<(String, Report)>> {
        control.notes(studies.iter().flat_map(|(loaded, _)| &loaded.notes));
        if self.dry_run {
            for (Loaded { study, .. }, folder) in &studies {
                let held =
                    LockedFolder::inspect(folder, study, self.shard, self.options.overwrite)?
                        .map_or(0, |stored| stored.records.len());
                let runs = counted(study.runs(self.shard).count(), "run");
                control.tell(Event::Output(&format!(
                    "{} has {runs}; {} holds {held} of them\n",
                    study.name,
                    folder.display()
                )));
            }
            return Ok(Vec::new());
        }
        let lock = |(loaded, folder): &(Loaded, PathBuf)| {
            LockedFolder::new(folder, &loaded.study, self.shard, self.options.overwrite)
        };
        let folders: Vec<_> = studies.iter().map(lock).try_collect()?;
        let (mut reports, mut made, count) = (Vec::new(), MadeRuns::default(), studies.len());
        for ((loaded, _), locked) in studies.into_iter().zip(folders) {
            let folder = complete(loaded, locked, &made, control)?;
            if count > 1 {
                made.add(&folder.stored.manifest.study, &folder.stored.records);
            }
            match self.shard {
                Some(shard) => {
                    control.status(format!(
                        "shard {shard} is complete in {}; join the shards with `netrel merge`",
                        folder.lock.path.display()
                    ));
                }
                None => reports.push(write_report(&folder, control)?),
            }
            keep(folder);
        }
        Ok(reports)
    }
}

fn complete(
    mut loaded: Loaded,
    locked: LockedFolder,
    made: &MadeRuns,
    control: &Control,
) -> Result<Folder> {
    let mut folder =
        control.during(Work::References, || locked.open(&mut loaded, report::remove))?;
    let (done, missing) = (folder.stored.records.len(), folder.stored.missing_runs().len());
    if done > 0 {
        control.status(format!(
            "{} already holds {done} of the {} runs",
            folder.lock.path.display(),
            done + missing
        ));
    }
    folder.outdated(&loaded).iter().for_each(|warning| control.tell(Event::Warning(warning)));
    let warned = Once::new();
    let on_record = |record: &Record| {
        control.tell(Event::RunFinished);
        // A broken program is better heard of now than after all its runs.
        if let Some(cause) = record.breakdown() {
            let Record { algorithm, instance, .. } = record;
            let warning = format!(
                "a run of {algorithm} on {instance} has failed, and the study goes on. {cause}"
            );
            warned.call_once(|| control.tell(Event::Warning(&warning.into())));
        }
    };
    let work = Work::Runs(&loaded.study.name, done, done + missing);
    control.during(work, || folder.complete(&loaded, made, on_record))?;
    Ok(folder)
}
