//! The commands that run studies.

use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::{Acceptance, Registry};

use super::console;
use super::values::{acceptance_argument, count_argument};
use crate::error::Error;
use crate::report::claims::Verdict;
use crate::report::{self, Report, render};
use crate::study::file::{self, BUILT_IN};
use crate::study::folder::{Folder, LockedFolder};
use crate::study::{Loaded, Record, Shard, StudyOptions};
use crate::text::{counted, for_terminal};

/// A longer table is left to its file.
const MOST_TERMINAL_ROWS: usize = 40;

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
    /// Run only part I of N, for `netrel merge` to join
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Discard the study that the folder holds, and start afresh
    #[arg(long)]
    overwrite: bool,
    /// Check the study and the folder, say how many runs there are, and stop
    #[arg(long, conflicts_with = "overwrite")]
    dry_run: bool,
}

impl StudyFlags {
    pub fn options(&self, registry: &Registry) -> StudyOptions {
        StudyOptions {
            registry: registry.clone(),
            seed: self.seed,
            replications: self.replications,
            acceptance: self.acceptance,
            evaluations: self.evaluations,
            overwrite: self.overwrite,
        }
    }

    pub fn run_built_in(&self, name: &str, registry: &Registry) -> Result<()> {
        self.built_in(|built_in| built_in == name, registry)?
            .into_iter()
            .try_for_each(|loaded| self.run(loaded))
    }

    pub fn run_file(&self, path: &Path, registry: &Registry) -> Result<()> {
        self.run(file::read(path, &self.options(registry))?)
    }

    pub fn run(&self, loaded: Loaded) -> Result<()> {
        let folder = self.folder(&loaded.study.name);
        self.run_all(vec![(loaded, folder)]).map(drop)
    }

    pub fn reproduce(&self, registry: &Registry) -> Result<()> {
        let parent = match (&self.out, self.shard) {
            (None, None) => PathBuf::from("results"),
            _ => self.folder("reproduce"),
        };
        let studies = self.built_in(|_| true, registry)?.into_iter().map(|loaded| {
            let folder = parent.join(&loaded.study.name);
            (loaded, folder)
        });
        show_overview(&parent, &self.run_all(studies.collect())?)
    }

    fn built_in(
        &self,
        is_wanted: impl Fn(&str) -> bool,
        registry: &Registry,
    ) -> Result<Vec<Loaded>, Error> {
        let wanted = BUILT_IN.iter().filter(|(name, _)| is_wanted(name));
        wanted
            .map(|(name, text)| file::parse(Path::new(name), text, &self.options(registry)))
            .collect()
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
    fn run_all(&self, studies: Vec<(Loaded, PathBuf)>) -> Result<Vec<(String, Report)>> {
        console::notes(studies.iter().flat_map(|(loaded, _)| &loaded.notes));
        if self.dry_run {
            for (Loaded { study, .. }, folder) in &studies {
                let held = LockedFolder::inspect(folder, study, self.shard)?
                    .map_or(0, |stored| stored.records.len());
                let runs = counted(study.runs(self.shard).count(), "run");
                console::print(&format!(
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
        let mut reports = Vec::new();
        for ((loaded, _), locked) in studies.into_iter().zip(folders) {
            let folder = complete(loaded, locked)?;
            match self.shard {
                Some(shard) => console::note(&format!(
                    "shard {shard} is complete in {}; join the shards with `netrel merge`",
                    folder.lock.path.display()
                )),
                None => reports.push(write_report(&folder)?),
            }
        }
        Ok(reports)
    }
}

fn complete(mut loaded: Loaded, locked: LockedFolder) -> Result<Folder> {
    let spinner = console::spinner("searching for reference costs");
    let folder = locked.open(&mut loaded, report::remove);
    spinner.finish_and_clear();
    let mut folder = folder?;
    let (done, missing) = (folder.stored.records.len(), folder.stored.missing_runs().len());
    if done > 0 {
        console::note(&format!(
            "{} already holds {done} of the {} runs",
            folder.lock.path.display(),
            done + missing
        ));
    }
    folder.outdated(&loaded).iter().for_each(|warning| console::warning(warning));
    let bar = console::bar(&loaded.study.name, done, done + missing);
    let warned = Once::new();
    let completed = folder.complete(&loaded, |record| {
        bar.inc(1);
        // A broken program is better heard of now than after all its runs.
        if let Some(cause) = record.breakdown() {
            let Record { algorithm, instance, .. } = record;
            let warning = format!(
                "a run of {algorithm} on {instance} has failed, and the study goes on. {cause}"
            );
            warned.call_once(|| bar.suspend(|| console::warning(&warning)));
        }
    });
    bar.finish_and_clear();
    completed.map(|()| folder)
}

/// Writes a folder's report and shows the gist. Returns it with the folder's own name.
pub fn write_report(folder: &Folder) -> Result<(String, Report)> {
    let path = &folder.lock.path;
    let report = report::write(path, &folder.stored)?;
    let table =
        report.tables.first().filter(|table| (1..=MOST_TERMINAL_ROWS).contains(&table.rows.len()));
    let table = table
        .map(|table| format!("{}\n{}\n", table.title, render::terminal(table)))
        .unwrap_or_default();
    let findings = report.findings.iter().map(|finding| for_terminal(finding) + "\n").join("");
    console::print(&format!(
        "== {} ==\n{table}{findings}{}\n",
        for_terminal(&report.title),
        verdicts(&report.verdicts)
    ))?;
    report.warnings.iter().for_each(|warning| console::warning(warning));
    console::note(&format!("the tables and report.html are in {}", path.display()));
    Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), report))
}

/// Writes and shows the verdicts of the studies in one folder, if there are any reports.
pub fn show_overview(parent: &Path, reports: &[(String, Report)]) -> Result<()> {
    if reports.is_empty() {
        return Ok(());
    }
    report::write_overview(parent, reports)?;
    let line = |verdict: &Verdict| {
        format!(
            "{} {:<10}{:<15}{}\n",
            verdict.claim,
            for_terminal(&verdict.study),
            verdict.word(),
            verdict.statement
        )
    };
    console::print(&format!(
        "== the paper's claims ==\n{}",
        reports.iter().flat_map(|(_, report)| &report.verdicts).map(line).join("")
    ))?;
    console::note(&format!("all the verdicts are in {}", parent.join("report.html").display()));
    Ok(())
}

fn verdicts(verdicts: &[Verdict]) -> String {
    verdicts
        .iter()
        .map(|verdict| {
            format!(
                "\nClaim {} {}: {}\n  {}\n",
                verdict.claim,
                if verdict.holds.is_some() { verdict.word() } else { "is not testable" },
                verdict.statement,
                verdict.figures
            )
        })
        .join("")
}
