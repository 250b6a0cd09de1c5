//! A race's runs. They are ordinary runs, stored in a folder of their own.
//!
//! A race follows from its seed and its runs' results. So it goes on after a stop by starting again, and
//! taking each run from the folder that it finds there.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::Rng;

use super::race::{BROKE_DOWN, Candidate, Runner, Trial};
use super::space::Point;
use crate::files;
use crate::study::folder::{Folder, Lock, Records, Stored};
use crate::study::journal::{self, Appender};
use crate::study::role::Role;
use crate::study::training::Training;
use crate::study::{Case, Configuration, Loaded, Manifest, Record, Run, Study};

pub(super) struct RaceFolder<'a> {
    /// The algorithm that is tuned, and the instances that its winner will be tested on.
    tuned: &'a Configuration,
    test_cases: &'a [Case],
    /// The candidates so far, on the training instances.
    race: Loaded,
    /// The blocks go through the instances in this order, with a new seed in each round.
    order: Vec<usize>,
    folder: Folder,
    appender: Option<Appender>,
    used: BTreeSet<Run>,
    /// It hears of each run, stored or new.
    progress: &'a (dyn Fn(&Record) + Sync),
}

impl<'a> RaceFolder<'a> {
    /// `copies` are places where other studies would have the same race.
    pub fn open(
        path: &Path,
        copies: &[PathBuf],
        (loaded, training): (&'a Loaded, &Training),
        tuned: &'a Configuration,
        progress: &'a (dyn Fn(&Record) + Sync),
    ) -> Result<Self> {
        let lock = Lock::take(path)?;
        let study = Study {
            name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            description: format!("The race that tunes {}.", tuned.name),
            replications: training.runs.div_ceil(training.instances.len()) as u32,
            instances: training.instances.clone(),
            ..loaded.study.terms_alone()
        };
        let stored = match fullest(path, copies, study.seconds.is_some())? {
            Some(stored) => stored,
            None => Stored::empty(Manifest::new(study.clone(), None)),
        };
        for (instance, case) in training.instances.iter().zip(&training.cases) {
            instance.store(case, path)?;
        }
        let mut order = (0..training.instances.len()).collect_vec();
        Rng::new(study.seed).shuffle(&mut order);
        let race =
            Loaded { cases: training.cases.clone(), ..Loaded::new(study, loaded.options.clone()) };
        let (folder, used) = (Folder { lock, stored }, BTreeSet::new());
        Ok(Self {
            tuned,
            test_cases: &loaded.cases,
            race,
            order,
            folder,
            appender: None,
            used,
            progress,
        })
    }

    /// Leaves the folder with the runs of this race and no others, and returns them.
    pub fn close(mut self) -> Result<Records> {
        self.folder.stored.records.retain(|run, _| self.used.contains(run));
        self.store_candidates()?;
        self.folder.save_records()?;
        Ok(self.folder.stored.records)
    }

    /// Brings the folder's candidates up to date. It keeps those that the race has yet to reach.
    fn enter(&mut self, new: &[Candidate]) -> Result<()> {
        for Candidate { point, iteration, .. } in new {
            let label = format!("{}#{}", self.tuned.name, self.race.study.algorithms.len() + 1);
            let role = Role::Candidate { iteration: *iteration };
            self.race.study.algorithms.push(Configuration { label, role, ..self.tuned.at(point) });
        }
        let Stored { manifest, records, .. } = &mut self.folder.stored;
        let pairs = self.race.study.algorithms.iter().zip(&manifest.study.algorithms);
        let agreed = pairs.take_while(|(now, then)| now.runs_as(then)).count();
        if agreed < self.race.study.algorithms.len() {
            // The stored race has taken another course from here on, if it came this far.
            records.retain(|run, _| run.algorithm < agreed);
            self.store_candidates()?;
        }
        Ok(())
    }

    /// The journal goes first, since the runs that are kept fit both manifests.
    fn store_candidates(&mut self) -> Result<()> {
        self.appender = None;
        self.folder.save_records()?;
        self.folder.stored.manifest.study = self.race.study.clone();
        self.folder.stored.manifest.write(&self.folder.lock.path)
    }

    fn run_of(&self, Trial { candidate, block }: Trial) -> Run {
        let (round, place) = (block / self.order.len(), block % self.order.len());
        Run { instance: self.order[place], algorithm: candidate, replication: round as u32 + 1 }
    }
}

impl Runner for RaceFolder<'_> {
    fn allows(&self, point: &Point) -> bool {
        let mut cases = self.race.cases.iter().chain(self.test_cases);
        !self.tuned.is_registered()
            || (self.tuned.at(point).heuristic(&self.race.options.registry))
                .is_ok_and(|it| cases.all(|case| it.check(&case.problem).is_ok()))
    }

    fn run(&mut self, candidates: &[Candidate], trials: &[Trial]) -> Result<Vec<f64>> {
        self.enter(&candidates[self.race.study.algorithms.len()..])?;
        let runs = trials.iter().map(|&trial| self.run_of(trial)).collect_vec();
        let mut missing = Vec::new();
        for &run in &runs {
            self.folder.stored.records.get(&run).map_or_else(|| missing.push(run), self.progress);
        }
        if !missing.is_empty() {
            let appender = match &mut self.appender {
                Some(appender) => appender,
                closed => closed.insert(self.folder.open_journal()?),
            };
            self.folder.make(&self.race, missing, appender, self.progress)?;
        }
        self.used.extend(&runs);
        let score = |record: &Record| match record.breakdown() {
            Some(_) => BROKE_DOWN,
            None => record.objective(),
        };
        Ok(runs.iter().map(|run| score(&self.folder.stored.records[run])).collect())
    }
}

/// The race as far as any folder has it. If that is another folder, its runs are copied to `path`.
fn fullest(path: &Path, copies: &[PathBuf], is_timed: bool) -> Result<Option<Stored>> {
    let read = |path: &Path| path.join(Manifest::FILE).exists().then(|| Stored::read(path));
    let mut fullest = read(path).transpose()?;
    for copy in copies.iter().filter_map(|copy| read(copy)) {
        let mut copy = copy?;
        let here = copy.manifest.this_machine();
        copy.records.retain(|_, record| record.can_be_reused(is_timed, here));
        if copy.records.len() > fullest.as_ref().map_or(0, |it| it.records.len()) {
            files::remove(&path.join(Manifest::FILE))?;
            copy.journal_length = Some(journal::rewrite(path, &copy.records)?);
            copy.manifest.write(path)?;
            fullest = Some(copy);
        }
    }
    Ok(fullest)
}
