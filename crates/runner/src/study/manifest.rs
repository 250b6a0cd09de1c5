//! manifest.json: which study a folder holds.

use std::fmt;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::reliability::VectorPath;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::definition::MAX_RUNS;
use super::program::Program;
use super::role::Role;
use super::shard::Deal;
use super::{Run, Shard, Study, first_release};
use crate::error::Error;
use crate::files;
use crate::message::message;

/// The version of the folder's layout, the manifest and the journal together.
const FORMAT_VERSION: u64 = 3;

const THIS_VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Manifest {
    pub format_version: u64,
    /// The netrel that started the study, and any others that made runs.
    pub program_version: String,
    #[serde(default)]
    pub other_versions: Vec<String>,
    pub seed: u64,
    /// The machine that the study was started on.
    pub machine: Machine,
    /// Other kinds of machine that made runs, whose times may not compare.
    pub other_machines: Vec<Machine>,
    pub shard: Option<Shard>,
    /// How a shard's study stood each time before it grew, the oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    earlier_deals: Vec<Deal>,
    pub study: Study,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Machine {
    pub system: String,
    pub architecture: String,
    pub processor: String,
    pub vector_path: String,
}

impl Machine {
    pub fn this() -> Self {
        static THIS: LazyLock<Machine> = LazyLock::new(Machine::detect);
        THIS.clone()
    }

    fn detect() -> Self {
        let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = info
            .lines()
            .find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
        Self {
            system: std::env::consts::OS.into(),
            architecture: std::env::consts::ARCH.into(),
            processor: model.unwrap_or("unknown processor").into(),
            vector_path: VectorPath::available().last().map_or("portable", VectorPath::name).into(),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} ({})", self.processor, self.vector_path)
    }
}

impl Manifest {
    pub const FILE: &str = "manifest.json";

    pub fn new(study: Study, shard: Option<Shard>) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program_version: THIS_VERSION.into(),
            other_versions: Vec::new(),
            seed: study.seed,
            machine: Machine::this(),
            other_machines: Vec::new(),
            shard,
            earlier_deals: Vec::new(),
            study,
        }
    }

    /// The manifest of the same folder, in the present format, once it holds `study`.
    pub fn grown_to(&self, study: &Study) -> Self {
        let (before, mut earlier_deals) = (Deal::of(&self.study), self.earlier_deals.clone());
        if self.shard.is_some() && before != Deal::of(study) && !earlier_deals.contains(&before) {
            earlier_deals.push(before);
        }
        Self { format_version: FORMAT_VERSION, earlier_deals, study: study.clone(), ..self.clone() }
    }

    pub(super) fn of_whole_study(&self) -> Self {
        Self { shard: None, earlier_deals: Vec::new(), ..self.clone() }
    }

    /// The runs that the folder should hold.
    pub fn runs(&self) -> impl Iterator<Item = Run> + use<> {
        self.shard.unwrap_or(Shard::WHOLE).runs(&self.study, &self.earlier_deals)
    }

    /// Formats 1 and 2 do not say which machine made a run.
    pub(super) fn has_machine_of_each_run(&self) -> bool {
        self.format_version >= 3
    }

    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(Self::FILE);
        let bytes = std::fs::read(&path).map_err(|error| {
            Error::in_file(
                folder,
                format!(
                    "cannot read its {}: {error}; name a folder that a study has written",
                    Self::FILE
                ),
            )
        })?;
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::in_file(
                &path,
                message!(
                    "the manifest is damaged: {}; restore it, or start afresh with --overwrite",
                    cause
                ),
            )
        };
        let (text, _) = crate::formats::decode::decode(&bytes, None)
            .map_err(|cause| damaged(&cause.with_flags()))?;
        let version = serde_json::from_str::<Value>(&text).map_err(|error| damaged(&error))?
            ["format_version"]
            .as_u64();
        if let Some(newer) = version.filter(|&version| version > FORMAT_VERSION) {
            return Err(Error::in_file(
                &path,
                format!(
                    "its format version is {newer}, and this netrel reads up to {FORMAT_VERSION}; \
                     upgrade netrel"
                ),
            ));
        }
        let mut manifest: Self = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        if manifest.format_version < 2 {
            manifest.migrate_from_format_1();
        }
        manifest.flaw().map_or(Ok(manifest), |flaw| Err(damaged(&flaw)))
    }

    /// Format 1 does not say which parameters were at their defaults.
    fn migrate_from_format_1(&mut self) {
        for configuration in &mut self.study.algorithms {
            let is_default = |&(name, value): &(&str, f64)| {
                first_release::default_of(&configuration.name, name) == Some(value)
            };
            let defaulted = configuration.numbers().filter(is_default);
            configuration.defaulted = defaulted.map(|(name, _)| name.to_owned()).collect();
        }
    }

    /// What a manifest that parses could still get wrong.
    fn flaw(&self) -> Option<&'static str> {
        let instances = &self.study.instances;
        let mut programs = self.study.algorithms.iter().flat_map(|each| &each.program);
        let mut races = self.study.algorithms.iter().filter_map(|it| it.race());
        // A race makes few of the runs that its candidates and seeds could give.
        let runs = match self.study.is_race() {
            true => instances.len().min(1) * self.study.replications as usize,
            false => self.study.run_count(),
        };
        if !(1..=MAX_RUNS).contains(&runs) {
            Some("its number of runs is out of range")
        } else if instances.iter().any(|instance| instance.name.contains(['/', '\\', ':'])) {
            Some("an instance's name is not a plain file name")
        } else if races
            .any(|race| race.folder.contains(['/', '\\', ':']) || race.folder.starts_with('.'))
        {
            Some("a race's name is not a plain file name")
        } else if self.study.algorithms[0].role == Role::Untuned {
            Some("its algorithms are out of order")
        } else if programs.any(|it| !Program::allows_timeout(it.timeout)) {
            Some("a program's timeout is out of range")
        } else if self.study.seconds.is_some_and(|seconds| seconds <= 0.0) {
            Some("its budget in seconds is out of range")
        } else if self.shard.is_some_and(|shard| !(1..=shard.count).contains(&shard.index)) {
            Some("its shard is out of range")
        } else {
            None
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::replace(&folder.join(Self::FILE), serde_json::to_string_pretty(self)? + "\n")
    }

    /// Every kind of machine that made runs, the first one first.
    pub fn machines(&self) -> impl Iterator<Item = &Machine> {
        [&self.machine].into_iter().chain(&self.other_machines)
    }

    /// Every version of netrel that made runs, the first one first.
    pub fn versions(&self) -> impl Iterator<Item = &String> {
        [&self.program_version].into_iter().chain(&self.other_versions)
    }

    /// The place of this machine among those that made runs.
    pub fn this_machine(&self) -> Option<u32> {
        self.place_of(&Machine::this())
    }

    fn place_of(&self, machine: &Machine) -> Option<u32> {
        self.machines().position(|it| it == machine).map(|place| place as u32)
    }

    /// Credits the machines and the versions of `other` with some of the runs. Returns the places that
    /// its machines have here.
    pub fn credit(&mut self, other: &Self) -> Vec<u32> {
        let machines = other.machines().filter(|it| !self.machines().contains(it));
        self.other_machines.extend(machines.cloned().collect_vec());
        let versions = other.versions().filter(|it| !self.versions().contains(it));
        self.other_versions.extend(versions.cloned().collect_vec());
        other.machines().filter_map(|machine| self.place_of(machine)).collect()
    }
}
