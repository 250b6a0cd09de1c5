//! An instance as it enters a study.

use std::path::Path;

use anyhow::{Result, bail};
use itertools::Itertools;
use netrel_algorithms::{Model, Problem};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::case::{Case, ENDINGS, Question, Texts};
use super::reference::{Kind, Reference};
use crate::error::Error;
use crate::files::{self, digest};
use crate::formats;
use crate::instance::{Instance, StoredService};
use crate::text::{counted, for_file_name, up_to};

/// So many digits of a digest tell one failure model from another in an instance's name.
const MODEL_DIGITS: usize = 4;

/// The evaluations that one run may make.
#[derive(Clone, Copy, Debug)]
pub enum Evaluations {
    Paper,
    PerLink(u64),
    Fixed(u64),
    /// Only its time ends a run.
    Unlimited,
}

impl Evaluations {
    pub fn by_default(seconds: Option<f64>) -> Self {
        if seconds.is_some() { Self::Unlimited } else { Self::Paper }
    }

    /// The key of a study file that asks for it.
    pub fn key(self) -> Option<(String, Value)> {
        match self {
            Self::Paper | Self::Unlimited => None,
            Self::PerLink(each) => Some(("evaluations_per_link".into(), each.into())),
            Self::Fixed(evaluations) => Some(("evaluations".into(), evaluations.into())),
        }
    }

    pub fn on(self, problem: &Problem) -> Option<u64> {
        let network = problem.network();
        match self {
            Self::Paper => Some(problem.published_budget()),
            Self::PerLink(each) => Some(each.saturating_mul(network.links().len().max(1) as u64)),
            Self::Fixed(evaluations) => Some(evaluations),
            Self::Unlimited => None,
        }
    }
}

/// What the manifest says of an instance.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct InstanceEntry {
    pub name: String,
    /// Shared by the instances that have the same costs.
    pub matrix: String,
    pub nodes: usize,
    pub links: usize,
    /// It is `None` if the links differ.
    pub link_reliability: Option<f64>,
    #[serde(flatten)]
    pub question: Question,
    /// The number of its terminals, if it has a failure model. Otherwise they are all its nodes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub terminals: Option<usize>,
    pub evaluations: Option<u64>,
    /// The digest of the instance's files.
    pub sha256: String,
    /// What was known before any run.
    pub reference: Option<Reference>,
    /// The time that the search for the reference had, if it had a limit. A cost that was given had 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reference_seconds: Option<f64>,
    /// Whether that search has yet to end.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub awaits_reference: bool,
    /// The reader's warnings about the file that it came from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl InstanceEntry {
    pub fn new(
        name: String,
        matrix: String,
        instance: &Instance,
        question: Question,
        evaluations: Evaluations,
    ) -> Result<(Self, Case), Error> {
        let case = Case::new(instance, question)?;
        let network = case.problem.network();
        let entry = Self {
            name,
            matrix,
            nodes: network.nodes(),
            links: network.links().len(),
            link_reliability: network
                .links()
                .iter()
                .map(|link| link.reliability)
                .all_equal_value()
                .ok(),
            question,
            terminals: case.texts.whole.as_ref().map(|_| network.terminals().len()),
            evaluations: evaluations.on(&case.problem),
            sha256: case.texts.digest(),
            reference: None,
            reference_seconds: None,
            awaits_reference: true,
            warnings: instance.warnings(),
        };
        Ok((entry, case))
    }

    /// All of it that decides a run but for the evaluations. The name enters the seed.
    pub(super) fn problem(&self) -> (&str, &str, [Option<u64>; 2]) {
        (&self.name, &self.sha256, self.question.key())
    }

    pub(super) fn set_reference(&mut self, reference: Option<Reference>) {
        (self.reference, self.awaits_reference) = (reference, false);
    }

    /// Limits the search for a reference, unless there is one.
    pub(super) fn limit_search(&mut self, seconds: Option<f64>) {
        if self.awaits_reference {
            self.reference_seconds = seconds;
        }
    }

    /// Takes the reference of the same instance in another study, if a search could find no better.
    pub(super) fn take_reference(&mut self, other: &Self) {
        let seconds = |it: &Self| it.reference_seconds.unwrap_or(f64::INFINITY);
        let is_as_good =
            seconds(other) >= seconds(self) || other.reference.is_some_and(|it| it.is_optimal());
        let has_searched = !other.awaits_reference && seconds(other) > 0.0;
        if self.awaits_reference && has_searched && is_as_good {
            self.set_reference(other.reference);
            self.reference_seconds = other.reference_seconds;
        }
    }

    /// The names of its files in a study's folder.
    pub fn file_names(&self) -> impl Iterator<Item = String> {
        let endings = &ENDINGS[..=usize::from(self.terminals.is_some())];
        endings.iter().map(|ending| format!("instances/{}.{ending}", self.name))
    }

    /// Writes its files into a study's folder, unless they are there already.
    pub(super) fn store(&self, case: &Case, folder: &Path) -> Result<()> {
        for (name, text) in self.file_names().zip(case.texts.each()) {
            let path = folder.join(name);
            if std::fs::read(&path).ok().is_none_or(|old| old != text.as_bytes()) {
                files::replace(&path, text)?;
            }
        }
        Ok(())
    }

    /// Reads the instance back from its study's folder.
    pub fn load(&self, folder: &Path) -> Result<Case> {
        let paths = self.file_names().map(|name| folder.join(name)).collect_vec();
        let read = |path: &std::path::PathBuf| {
            formats::read_bytes(path)
                .map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
        };
        let texts = Texts { links: read(&paths[0])?, whole: paths.get(1).map(read).transpose()? };
        if texts.digest() != self.sha256 {
            let files =
                if paths.len() > 1 { "this file or the .json beside it" } else { "the file" };
            let rule = format!(
                "{files} has changed since the study ran; run the study again to restore it"
            );
            bail!(Error::in_file(&paths[0], rule));
        }
        Case::read(texts, self.question)
    }
}

/// Takes costs that the user knows. They are unproven, so runs may beat them and do not stop at them.
pub(super) fn set_known_costs(
    instances: &mut [InstanceEntry],
    costs: &[f64],
) -> Result<(), String> {
    if costs.len() != instances.len() {
        let (costs, count) =
            (counted(costs.len(), "known cost"), counted(instances.len(), "instance"));
        let names = up_to(4, instances.iter().map(|it| &it.name));
        return Err(format!(
            "that is {costs} for {count}; give one for each, in the order {names}"
        ));
    }
    for (instance, &cost) in instances.iter_mut().zip(costs) {
        if instance.question.budget().is_some() {
            return Err(format!(
                "{} has a budget, so its reference is no cost; leave that out",
                instance.name
            ));
        }
        if !(cost > 0.0 && cost.is_finite()) {
            return Err(format!(
                "the known cost of {} is {cost}; it must be a number above 0",
                instance.name
            ));
        }
        instance.set_reference(Some(Reference {
            cost,
            unreliability: None,
            is_estimate: false,
            kind: Kind::BestKnown,
        }));
        instance.reference_seconds = Some(0.0);
    }
    Ok(())
}

/// The keys of a study file that give these instances. Without `tables` they are those of the study in
/// the file's own folder.
pub(super) fn keys(evaluations: Evaluations, tables: Option<Value>) -> Map<String, Value> {
    let tables = tables.unwrap_or_else(|| json!([{ "study": "." }]));
    evaluations.key().into_iter().chain([("instances".into(), tables)]).collect()
}

/// The name of the cost matrix in a file.
pub fn matrix_name(file: &Path) -> String {
    let is_packed = file.extension().is_some_and(|ending| ending == "gz");
    let file = if is_packed { file.with_extension("") } else { file.to_owned() };
    for_file_name(&file.file_stem().unwrap_or_default().to_string_lossy())
}

/// The name of the instance that a cost matrix makes at one setting, such as `net_k3_r0.9_t0.95`.
pub fn name(
    matrix: &str,
    model: &Model,
    link_reliability: Option<f64>,
    question: Question,
) -> String {
    let model = match &model.terminals {
        _ if model.is_all_terminal() => String::new(),
        Some(terminals) if has_only_first_terminals(model) => format!("_k{}", terminals.len()),
        _ => {
            let groups =
                model.risk_groups.iter().map(|it| (it.reliability, &it.links)).collect_vec();
            let service =
                model.service.as_ref().map(|it| json!(StoredService::from(it)).to_string());
            let text = json!([model.terminals, model.node_reliabilities, groups]).to_string()
                + &service.unwrap_or_default();
            format!("_m{}", &digest(text)[..MODEL_DIGITS])
        }
    };
    let link_reliability = link_reliability.map(|each| format!("_r{each}")).unwrap_or_default();
    match question {
        Question::Target(target) => format!("{matrix}{model}{link_reliability}_t{target}"),
        Question::MeanTarget(target) => format!("{matrix}{model}{link_reliability}_mean{target}"),
        Question::Budget(budget) => format!("{matrix}{model}{link_reliability}_b{budget}"),
    }
}

/// Whether the number of its terminals says all about the model.
fn has_only_first_terminals(model: &Model) -> bool {
    let terminals = model.terminals.iter().flatten().copied();
    terminals.clone().eq(0..terminals.count())
        && model.node_reliabilities.is_empty()
        && model.risk_groups.is_empty()
        && model.service.is_none()
}
