//! Runs studies.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use itertools::Itertools;

use super::completion::{check_labels_to_redo, complete};
use super::control::{Control, Event};
use super::reports::{show_overview, write_report};
use super::tuning;
use crate::error::Error;
use crate::files;
use crate::formats::input::Input;
use crate::message::message;
use crate::option::{Flattened, ValueKind, options};
use crate::report::Report;
use crate::rules;
use crate::study::built_in::{self, BuiltIn};
use crate::study::comparison::Comparison;
use crate::study::folder::Folder;
use crate::study::opening::LockedFolder;
use crate::study::reuse::{self, Origin, Source};
use crate::study::{Loaded, Manifest, Question, Shard, StudyOptions, file};
use crate::text::counted;

/// The folder of a study that has all its runs, and its report. A shard has no report.
pub type Finished = (Folder, Option<Report>);

options! {
    pub struct StudyRequest {
        /// The study's folder; only the runs that it lacks are made.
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
        /// The reliability to reach; may be repeated.
        pub target: Vec<f64> = rules::target("R0"),
        /// With sources, the availability that the sites must reach on average; may be repeated.
        pub mean_target: Vec<f64> = rules::target("R0"),
        /// In place of a target, what the new links of the most reliable design may cost; may be repeated.
        pub budget: Vec<f64> = rules::budget().conflicts(&["target", "mean_target", "known_cost"]),
        /// The cheapest cost known of each file at each target, in place of a search for one.
        pub known_cost: Vec<f64> = rules::cost().with(|it| it.has_commas = true),
        /// A network to tune on, which is read as the others are; may be repeated.
        pub train: Vec<PathBuf> = rules::path("FILE"),
        pub study: StudyRequest = Flattened,
    }
}

impl CompareRequest {
    /// Each front opens the networks itself, those of `train` too.
    pub fn run(
        &self,
        inputs: Vec<Input>,
        training_inputs: Vec<Input>,
        control: &Control,
    ) -> Result<Option<Finished>> {
        self.study.run(self.load(inputs, training_inputs, control)?, control)
    }

    pub(super) fn load(
        &self,
        inputs: Vec<Input>,
        training_inputs: Vec<Input>,
        control: &Control,
    ) -> Result<Loaded, Error> {
        let targets = self.target.iter().copied().map(Question::Target);
        let targets = targets.chain(self.mean_target.iter().copied().map(Question::MeanTarget));
        let questions =
            targets.chain(self.budget.iter().copied().map(Question::Budget)).collect_vec();
        if questions.is_empty() {
            return Err(Error::bad_input(message!(
                "--target is missing; give it a value, or give --budget"
            )));
        }
        let comparison = Comparison {
            algorithms: &self.algorithms,
            inputs,
            training_inputs,
            questions,
            known_costs: &self.known_cost,
        };
        comparison.load(&self.study.options(control))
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
        check_labels_to_redo(studies.iter().map(|(loaded, _)| loaded))?;
        studies.iter().try_for_each(|(loaded, _)| tuning::check_shard(loaded, self.shard))?;
        let mut sources = Source::named(&self.options.reuse)?;
        let mut replaced =
            studies.iter().filter(|_| self.options.overwrite).map(|(_, folder)| folder);
        if let Some(folder) =
            replaced.find(|it| self.options.reuse.iter().any(|named| files::is_same(named, it)))
        {
            let rule = message!(
                "--overwrite would discard the runs that --reuse names; leave out one of the two"
            );
            bail!(Error::in_file(folder, rule));
        }
        if self.dry_run {
            for (loaded, folder) in studies {
                control.tell(Event::Output(&self.foresee(loaded, &folder, &sources)?));
            }
            return Ok(Vec::new());
        }
        let lock = |(loaded, folder): &(Loaded, PathBuf)| {
            LockedFolder::new(folder, &loaded.study, self.shard, self.options.overwrite)
        };
        let folders: Vec<_> = studies.iter().map(lock).try_collect()?;
        let mut reports = Vec::new();
        for ((loaded, path), locked) in studies.into_iter().zip(folders) {
            let folder = complete(loaded, locked, &sources, control)?;
            // Studies of one command share runs, such as NCE's under both protocols.
            sources.push(Source { path, manifest: folder.stored.manifest.clone() });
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

    /// What a dry run says of one study.
    fn foresee(&self, mut loaded: Loaded, folder: &Path, others: &[Source]) -> Result<String> {
        let held =
            LockedFolder::inspect(folder, &loaded.study, self.shard, self.options.overwrite)?;
        let mut own = Vec::new();
        if let Some(manifest) = held.clone() {
            loaded.go_on_from(&manifest.study);
            own = Source::earlier_in(folder)?;
            own.insert(0, Source { path: folder.to_owned(), manifest });
        }
        let races = tuning::foresee(&mut loaded, folder, &own.iter().chain(others).collect_vec());
        let runs = match held {
            Some(manifest) => manifest.grown_to(&loaded.study).runs(),
            None => Manifest::new(loaded.study.clone(), self.shard).runs(),
        };
        own.iter()
            .chain(others)
            .for_each(|source| loaded.take_references_of(&source.manifest.study));
        let mut missing = runs.collect_vec();
        let runs = counted(missing.len(), "run");
        let held = reuse::strike_off(&mut missing, &loaded, &own, Origin::OwnFolder)?;
        let reused = match reuse::strike_off(&mut missing, &loaded, others, Origin::OtherFolder)? {
            0 => String::new(),
            reused => format!(", and {reused} more can be reused"),
        };
        Ok(format!(
            "{races}{} has {runs}; {} holds {held} of them{reused}\n",
            loaded.study.name,
            folder.display()
        ))
    }
}
