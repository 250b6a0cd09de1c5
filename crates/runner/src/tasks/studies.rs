//! Runs studies.

use std::path::{Path, PathBuf};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, bail};
use itertools::Itertools;

use super::control::{Control, Event, Work};
use super::reports::{show_overview, write_report};
use crate::error::Error;
use crate::files;
use crate::formats::input::Input;
use crate::message::message;
use crate::option::{Flattened, ValueKind, options};
use crate::report::{self, Report};
use crate::rules;
use crate::study::built_in::{self, BuiltIn};
use crate::study::comparison::Comparison;
use crate::study::folder::{Folder, LockedFolder};
use crate::study::reuse::{self, Origin, Source};
use crate::study::{Loaded, Manifest, Record, Shard, StudyOptions, file};
use crate::text::{counted, quoted, some_of};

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
        /// The all-terminal reliability to reach.
        pub target: Vec<f64> = rules::target("R0").required(),
        /// The cheapest cost known of each file at each target, in place of a search for one.
        pub known_cost: Vec<f64> = rules::cost().with(|it| it.has_commas = true),
        pub study: StudyRequest = Flattened,
    }
}

impl CompareRequest {
    pub fn run(&self, inputs: Vec<Input>, control: &Control) -> Result<Option<Finished>> {
        self.study.run(self.load(inputs, control)?, control)
    }

    pub(super) fn load(&self, inputs: Vec<Input>, control: &Control) -> Result<Loaded, Error> {
        let comparison = Comparison {
            algorithms: &self.algorithms,
            inputs,
            targets: &self.target,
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
        let (mut runs, mut own) =
            (Manifest::new(loaded.study.clone(), self.shard).runs(), Vec::new());
        if let Some(manifest) = held {
            loaded.go_on_from(&manifest.study);
            runs = manifest.grown_to(&loaded.study).runs();
            own = Source::earlier_in(folder)?;
            own.insert(0, Source { path: folder.to_owned(), manifest });
        }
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
            "{} has {runs}; {} holds {held} of them{reused}\n",
            loaded.study.name,
            folder.display()
        ))
    }
}

pub fn check_labels_to_redo<'a>(studies: impl Iterator<Item = &'a Loaded> + Clone) -> Result<()> {
    let labels = studies.clone().flat_map(|it| &it.study.algorithms).map(|it| &it.label).unique();
    let mut to_redo = studies.flat_map(|loaded| &loaded.options.redo);
    if let Some(unknown) = to_redo.find(|label| !labels.clone().contains(label)) {
        let rule = format!(
            "no algorithm is labelled {}; choose from {}",
            quoted(unknown),
            some_of(labels)
        );
        bail!(Error::bad_input(rule).in_option("redo"));
    }
    Ok(())
}

/// Gives the folder all the study's runs: those that it has, then those of `others`, and last new ones.
pub fn complete(
    mut loaded: Loaded,
    locked: LockedFolder,
    others: &[Source],
    control: &Control,
) -> Result<Folder> {
    locked.lend_references(&mut loaded)?;
    others.iter().for_each(|source| loaded.take_references_of(&source.manifest.study));
    let (mut folder, news) = locked.open(&mut loaded, report::remove)?;
    control.notes(&news);
    search_references(&mut loaded, &mut folder, control)?;
    for earlier in Source::earlier_in(&folder.lock.path)? {
        folder.bring_back(&loaded, &earlier)?;
    }
    let (held, all) = (folder.stored.records.len(), folder.stored.manifest.runs().count());
    if held > 0 {
        let path = folder.lock.path.display();
        control.status(format!("{path} already holds {held} of the {all} runs"));
    }
    for source in others {
        if let taken @ 1.. = folder.reuse(&loaded, source)? {
            control.status(format!(
                "took {} from {}",
                counted(taken, "run"),
                source.path.display()
            ));
        }
    }
    let StudyOptions { reuse, redo, .. } = &loaded.options;
    if !reuse.is_empty() && redo.is_empty() && held < all && folder.stored.records.len() == held {
        control.note(message!(
            "--reuse has none of the runs that {} lacks; a run matches only with the same instance, \
             parameters, budget, rule, estimator, samples, revision and seed",
            &loaded.study.name
        ));
    }
    let warned = Once::new();
    let on_record = |record: &Record| {
        control.tell(Event::Advanced);
        // A broken program is better heard of now than after all its runs.
        if let Some(cause) = record.breakdown() {
            let Record { algorithm, instance, .. } = record;
            let warning = format!(
                "a run of {algorithm} on {instance} has failed, and the study goes on. {cause}"
            );
            warned.call_once(|| control.tell(Event::Warning(&warning.into())));
        }
    };
    let work = Work::Runs(&loaded.study.name, folder.stored.records.len(), all);
    control.during(work, || folder.complete(&loaded, on_record))?;
    Ok(folder)
}

fn search_references(loaded: &mut Loaded, folder: &mut Folder, control: &Control) -> Result<()> {
    let waiting = loaded.study.instances.iter().filter(|it| it.awaits_reference).count();
    let found = AtomicUsize::new(0);
    let progress = || {
        message!(
            "searching for reference costs, {} of {} found; --reference-seconds limits each search",
            found.load(Ordering::Relaxed),
            waiting
        )
    };
    let on_found = || {
        found.fetch_add(1, Ordering::Relaxed);
        control.tell(Event::Advanced);
    };
    let search = || control.while_waiting(progress, || folder.search_references(loaded, on_found));
    control.notes(&control.during(Work::References(waiting), search)?);
    Ok(())
}
