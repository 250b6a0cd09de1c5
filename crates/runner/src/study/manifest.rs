//! manifest.json: which study a folder holds.

use std::path::Path;

use anyhow::Result;
use itertools::{EitherOrBoth, Itertools};
use netrel_algorithms::reliability::VectorPath;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::definition::MAX_RUNS;
use super::program::Program;
use super::{Configuration, Shard, Study};
use crate::error::Error;
use crate::files;

/// The version of the folder's layout, the manifest and the journal together.
const FORMAT_VERSION: u64 = 1;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Manifest {
    pub format_version: u64,
    pub program_version: String,
    pub seed: u64,
    /// The machine that the study was started on.
    pub machine: Machine,
    /// Other kinds of machine that made runs, whose times may not compare.
    pub other_machines: Vec<Machine>,
    pub shard: Option<Shard>,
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

impl Manifest {
    pub const FILE: &str = "manifest.json";

    pub fn new(study: Study, shard: Option<Shard>) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            seed: study.seed,
            machine: Machine::this(),
            other_machines: Vec::new(),
            shard,
            study,
        }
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
                format!(
                    "the manifest is damaged: {cause}; restore it, or start afresh with \
                     --overwrite"
                ),
            )
        };
        let (text, _) =
            crate::formats::decode::decode(&bytes, None).map_err(|cause| damaged(&cause))?;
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
        let manifest: Self = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        manifest.flaw().map_or(Ok(manifest), |flaw| Err(damaged(&flaw)))
    }

    /// What a manifest that parses could still get wrong.
    fn flaw(&self) -> Option<&'static str> {
        let instances = &self.study.instances;
        let mut programs = self.study.algorithms.iter().flat_map(|each| &each.program);
        if !(1..=MAX_RUNS).contains(&self.study.run_count()) {
            Some("its number of runs is out of range")
        } else if instances.iter().any(|instance| instance.name.contains(['/', '\\', ':'])) {
            Some("an instance's name is not a plain file name")
        } else if programs.any(|it| !Program::allows_timeout(it.timeout)) {
            Some("a program's timeout is out of range")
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

    pub fn note_machine(&mut self, machine: &Machine) {
        if !self.machines().contains(machine) {
            self.other_machines.push(machine.clone());
        }
    }
}

impl Study {
    /// The first thing in which the runs of `other` would differ from this study's. Replications,
    /// references, a program's folder and timeout, and all that only shapes the report are no
    /// difference.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let identity = |study: &Self| {
            let instances = study
                .instances
                .iter()
                .map(|instance| super::Instance { reference: None, ..instance.clone() });
            let algorithms = study.algorithms.iter().map(|configuration| {
                let mut identity =
                    serde_json::json!(Configuration { program: None, ..configuration.clone() });
                identity["command"] =
                    configuration.program.as_ref().map(|it| it.command.clone()).into();
                identity
            });
            serde_json::json!({
                "name": study.name,
                "seed": study.seed,
                "algorithms": algorithms.collect_vec(),
                "instances": instances.collect_vec(),
            })
        };
        first_difference("", &identity(self), &identity(other))
    }
}

fn first_difference(place: &str, there: &Value, here: &Value) -> Option<String> {
    let name = |item: &Value| {
        item.get("label").or(item.get("name")).map(Value::to_string).unwrap_or_default()
    };
    match (there, here) {
        _ if there == here => None,
        (Value::Object(there), Value::Object(here)) => {
            there.keys().chain(here.keys()).find_map(|key| {
                let place = if place.is_empty() { key.clone() } else { format!("{place}: {key}") };
                first_difference(
                    &place,
                    there.get(key).unwrap_or(&Value::Null),
                    here.get(key).unwrap_or(&Value::Null),
                )
            })
        }
        (Value::Array(there), Value::Array(here)) if there.iter().all(Value::is_object) => {
            there.iter().zip_longest(here).find_map(|pair| match pair {
                EitherOrBoth::Both(there, here) if name(there) == name(here) => {
                    first_difference(&format!("{place}: {}", name(there)), there, here)
                }
                EitherOrBoth::Both(there, here) => {
                    Some(format!("{place}: {} there, {} here", name(there), name(here)))
                }
                EitherOrBoth::Left(there) => {
                    Some(format!("{place}: {} is only there", name(there)))
                }
                EitherOrBoth::Right(here) => Some(format!("{place}: {} is only here", name(here))),
            })
        }
        _ if place.ends_with("sha256") => Some(place.replace("sha256", "the links differ")),
        _ => Some(format!("{place} is {there} there and {here} here")),
    }
}
