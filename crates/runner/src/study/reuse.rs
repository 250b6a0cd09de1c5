//! Takes the runs that other folders have already.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::folder::{Folder, Stored, studies_inside};
use super::matching::Matching;
use super::{Loaded, Manifest, Record, Run, earlier, journal};
use crate::error::Error;
use crate::message::message;

/// A folder with a study in it. Its journal is read only if it could have a run that is wanted.
pub struct Source {
    pub path: PathBuf,
    pub manifest: Manifest,
}

impl Source {
    pub fn new(path: PathBuf) -> Result<Self> {
        Ok(Self { manifest: Manifest::read(&path)?, path })
    }

    /// The studies in the folders that `--reuse` names, and the runs that they have set aside.
    pub fn named(folders: &[PathBuf]) -> Result<Vec<Self>> {
        let mut studies = Vec::new();
        for folder in folders {
            let mut inside: Vec<_> =
                studies_inside(folder).iter().map(|it| folder.join(it)).collect();
            if inside.is_empty() {
                Manifest::read(folder)?;
                inside.push(folder.clone());
            }
            inside.retain(|study| journal::exists(study));
            if inside.is_empty() {
                let remedy = "name a folder that a study has run in, or leave it out of";
                bail!(Error::in_file(folder, message!("it holds no runs; {} --reuse", remedy)));
            }
            studies.extend(inside);
        }
        let with_earlier =
            |study: PathBuf| [vec![study.clone()], earlier::folders(&study)].concat();
        studies.into_iter().flat_map(with_earlier).map(Self::new).collect()
    }

    /// The runs that a study's own folder has set aside.
    pub fn earlier_in(folder: &Path) -> Result<Vec<Self>> {
        earlier::folders(folder).into_iter().map(Self::new).collect()
    }

    /// What the folder holds, and the pairs of a wanted run and its match there.
    fn find(
        &self,
        loaded: &Loaded,
        wanted: &[Run],
        origin: Origin,
    ) -> Result<Option<(Stored, Matches)>> {
        let matching = Matching::new(&loaded.study, &self.manifest.study);
        // Runs that were set aside are gone if they have been brought back meanwhile.
        let is_of_use = wanted.iter().any(|&run| matching.counterpart(run).is_some());
        if !(is_of_use && journal::exists(&self.path)) {
            return Ok(None);
        }
        // Its study may have grown since the manifest was read.
        let stored = Stored::read(&self.path)?;
        let (matching, revisions) =
            (Matching::new(&loaded.study, &stored.manifest.study), loaded.revisions());
        let (here, is_timed) = (stored.manifest.this_machine(), loaded.study.seconds.is_some());
        let travels = |record: &Record| record.can_be_reused(is_timed, here);
        let find = |&run: &Run| {
            let counterpart = matching.find(run, &revisions[run.algorithm], &stored.records)?;
            (origin == Origin::OwnFolder || travels(&stored.records[&counterpart]))
                .then_some((run, counterpart))
        };
        let matches: Matches = wanted.iter().filter_map(find).collect();
        Ok((!matches.is_empty()).then_some((stored, matches)))
    }
}

/// A study takes back all its own runs, but not every run of another folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    OwnFolder,
    OtherFolder,
}

type Matches = Vec<(Run, Run)>;

/// Takes the runs that the sources have out of `missing`, and returns their number.
pub fn strike_off(
    missing: &mut Vec<Run>,
    loaded: &Loaded,
    sources: &[Source],
    origin: Origin,
) -> Result<usize> {
    let before = missing.len();
    for source in sources {
        if let Some((_, matches)) = source.find(loaded, missing, origin)? {
            let mut found = matches.iter().map(|pair| pair.0).peekable();
            missing
                .retain(|run| found.next_if_eq(run).is_none() || loaded.is_redone(run.algorithm));
        }
    }
    Ok(before - missing.len())
}

impl Folder {
    /// Takes the missing runs that another folder has, and returns their number.
    pub fn reuse(&mut self, loaded: &Loaded, source: &Source) -> Result<usize> {
        let found = source.find(loaded, &self.stored.missing_runs(), Origin::OtherFolder)?;
        found.map_or(Ok(0), |(theirs, matches)| self.take(loaded, &theirs, &matches))
    }

    /// Brings back the runs that the folder set aside and that the study names again.
    pub fn bring_back(&mut self, loaded: &Loaded, earlier: &Source) -> Result<()> {
        let runs: Vec<_> = self.stored.manifest.runs().collect();
        let Some((mut theirs, matches)) = earlier.find(loaded, &runs, Origin::OwnFolder)? else {
            return Ok(());
        };
        self.take(loaded, &theirs, &matches)?;
        for (run, counterpart) in &matches {
            let is_held =
                |it: &Record| self.stored.records.get(run).is_some_and(|held| held.replays(it));
            if theirs.records.get(counterpart).is_some_and(is_held) {
                theirs.records.remove(counterpart);
            }
        }
        earlier::keep_only(&earlier.path, &theirs.records)
    }

    fn take(&mut self, loaded: &Loaded, theirs: &Stored, matches: &[(Run, Run)]) -> Result<usize> {
        let Stored { manifest, records, .. } = &mut self.stored;
        let is_wanted =
            |(run, _): &&(Run, Run)| !loaded.is_redone(run.algorithm) && !records.contains_key(run);
        let wanted: Vec<_> = matches.iter().filter(is_wanted).collect();
        if wanted.is_empty() {
            return Ok(0);
        }
        let machines = manifest.credit(&theirs.manifest);
        for (run, counterpart) in &wanted {
            let algorithm = loaded.study.algorithms[run.algorithm].label.clone();
            let record = Record { algorithm, ..theirs.records[counterpart].clone() };
            records.insert(*run, record.with_machine_renumbered(&machines));
        }
        manifest.write(&self.lock.path)?;
        self.save_records().map(|()| wanted.len())
    }
}
