//! The commands that run studies.

use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::Acceptance;

use super::front::Front;
use super::progress;
use super::reports::{show_overview, write_report};
use super::values::{acceptance_argument, count_argument};
use crate::report::{self, Report};
use crate::study::built_in::{self, BuiltIn};
use crate::study::folder::{Folder, LockedFolder};
use crate::study::reuse::MadeRuns;
use crate::study::{Loaded, Record, Shard, StudyOptions, file};
use crate::text::counted;

#[derive(clap::Args)]
pub struct StudyFlags {
    /// The study's folder; an unfinished study in it goes on [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The seed that every run's seed derives from
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many seeds each algorithm gets on each instance
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    replications: Option<u32>,
    /// When a would-be best design is accepted [default: confirmed]
    #[arg(long, value_name = "MODE", value_parser = acceptance_argument())]
    acceptance: Option<Acceptance>,
    /// The candidate networks that each run may evaluate [default: the paper's budget]
    #[arg(long, value_name = "N", value_parser = count_argument)]
    evaluations: Option<u64>,
    /// Draw the study's sets of instances afresh, differently for each N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    draw: Option<u32>,
    /// Run only part I of N, for `netrel merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Discard the study that the folder holds, and start afresh
    #[arg(long)]
    overwrite: bool,
    /// Check the study and the folder, say how many runs there are, and stop
    #[arg(long)]
    dry_run: bool,
}

impl StudyFlags {
    pub fn options(&self, front: &dyn Front) -> StudyOptions {
        StudyOptions {
            seed: self.seed,
            replications: self.replications,
            acceptance: self.acceptance,
            evaluations: self.evaluations,
            draw: self.draw,
            overwrite: self.overwrite,
            ..front.study_options().clone()
        }
    }

    pub fn run_built_in(&self, study: BuiltIn, front: &dyn Front) -> Result<()> {
        self.run(study.load(&self.options(front))?, front)
    }

    pub fn run_file(&self, path: &Path, front: &dyn Front) -> Result<()> {
        self.run(file::read(path, &self.options(front))?, front)
    }

    pub fn run(&self, loaded: Loaded, front: &dyn Front) -> Result<()> {
        let folder = self.folder(&loaded.study.name);
        self.run_all(vec![(loaded, folder)], front).map(drop)
    }

    pub fn reproduce(&self, front: &dyn Front) -> Result<()> {
        let parent = match (&self.out, self.shard, self.draw) {
            (None, None, None) => PathBuf::from("results"),
            _ => self.folder("reproduce"),
        };
        self.run_together(&parent, &built_in::all(), [self.draw], front)
    }

    pub fn published(&self, front: &dyn Front) -> Result<()> {
        self.run_together(&self.folder("published"), &built_in::PUBLISHED, [self.draw], front)
    }

    /// `count` draws, from the one that `--draw` names.
    pub fn draws(&self, count: u32, front: &dyn Front) -> Result<()> {
        let draws = (self.draw.unwrap_or(1)..).take(count as usize).map(Some);
        self.run_together(&self.folder("draws"), &built_in::DRAWN, draws, front)
    }

    /// Runs each study on each draw, in folders side by side, and shows all their verdicts.
    fn run_together(
        &self,
        parent: &Path,
        studies: &[BuiltIn],
        draws: impl IntoIterator<Item = Option<u32>>,
        front: &dyn Front,
    ) -> Result<()> {
        let mut placed = Vec::new();
        for (draw, study) in draws.into_iter().cartesian_product(studies) {
            let loaded = study.load(&StudyOptions { draw, ..self.options(front) })?;
            let folder = parent.join(&loaded.study.name);
            placed.push((loaded, folder));
        }
        show_overview(parent, &self.run_all(placed, front)?, front)
    }

    fn folder(&self, name: &str) -> PathBuf {
        self.out.clone().unwrap_or_else(|| match self.shard {
            Some(Shard { index, count }) => {
                format!("results/{name}.shards/{index}-of-{count}").into()
            }
            None => format!("results/{name}").into(),
        })
    }

    /// Locks every folder before the first run starts. Returns the reports, of which a shard has
    /// none.
    fn run_all(
        &self,
        studies: Vec<(Loaded, PathBuf)>,
        front: &dyn Front,
    ) -> Result<Vec<(String, Report)>> {
        front.notes(studies.iter().flat_map(|(loaded, _)| &loaded.notes));
        if self.dry_run {
            for (Loaded { study, .. }, folder) in &studies {
                let held = LockedFolder::inspect(folder, study, self.shard, self.overwrite)?
                    .map_or(0, |stored| stored.records.len());
                let runs = counted(study.runs(self.shard).count(), "run");
                front.print(&format!(
                    "{} has {runs}; {} holds {held} of them\n",
                    study.name,
                    folder.display()
                ))?;
            }
            return Ok(Vec::new());
        }
        let lock = |(loaded, folder): &(Loaded, PathBuf)| {
            LockedFolder::new(folder, &loaded.study, self.shard, self.overwrite)
        };
        let folders: Vec<_> = studies.iter().map(lock).try_collect()?;
        let (mut reports, mut made, count) = (Vec::new(), MadeRuns::default(), studies.len());
        for ((loaded, _), locked) in studies.into_iter().zip(folders) {
            let folder = complete(loaded, locked, &made, front)?;
            if count > 1 {
                made.add(&folder.stored.manifest.study, &folder.stored.records);
            }
            match self.shard {
                Some(shard) => {
                    front.finished(&folder, None);
                    front.status(&format!(
                        "shard {shard} is complete in {}; join the shards with `netrel merge`",
                        folder.lock.path.display()
                    ));
                }
                None => reports.push(write_report(&folder, front)?),
            }
        }
        Ok(reports)
    }
}

fn complete(
    mut loaded: Loaded,
    locked: LockedFolder,
    made: &MadeRuns,
    front: &dyn Front,
) -> Result<Folder> {
    let spinner = front.draw(progress::spinner("searching for reference costs"));
    let folder = locked.open(&mut loaded, report::remove);
    spinner.finish_and_clear();
    let mut folder = folder?;
    let (done, missing) = (folder.stored.records.len(), folder.stored.missing_runs().len());
    if done > 0 {
        front.status(&format!(
            "{} already holds {done} of the {} runs",
            folder.lock.path.display(),
            done + missing
        ));
    }
    folder.outdated(&loaded).iter().for_each(|warning| front.warning(&warning.with_flags()));
    let bar = front.draw(progress::bar(&loaded.study.name, done, done + missing));
    let warned = Once::new();
    let completed = folder.complete(&loaded, made, |record| {
        bar.inc(1);
        // A broken program is better heard of now than after all its runs.
        if let Some(cause) = record.breakdown() {
            let Record { algorithm, instance, .. } = record;
            let warning = format!(
                "a run of {algorithm} on {instance} has failed, and the study goes on. {cause}"
            );
            warned.call_once(|| bar.suspend(|| front.warning(&warning)));
        }
    });
    bar.finish_and_clear();
    completed.map(|()| folder)
}
