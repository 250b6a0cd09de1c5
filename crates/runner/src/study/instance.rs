//! An instance as it enters a study.

use super::reference::{Kind, Reference};
use crate::error::Error;
use crate::explain;
use crate::files::digest;
use crate::formats;
use crate::formats::input::{Input, SideTables};
use crate::formats::source::Source;
use crate::formats::write::edge_list;
use crate::instance::draft::Need;
use crate::instance::{BothDirections, Delimiter, Format, Instance, Options, SimilarNames};
use crate::number::Decimal;
use crate::text::{counted, for_file_name, up_to};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};
use itertools::Itertools;
use netrel_algorithms::{Obstacle, Problem};
use serde::{Deserialize, Serialize};

/// The evaluations that one run may make.
#[derive(Clone, Copy, Debug)]
pub enum Budget {
    Paper,
    PerLink(u64),
    Fixed(u64),
    /// Only its time ends a run.
    Unlimited,
}

impl Budget {
    pub fn by_default(seconds: Option<f64>) -> Self {
        if seconds.is_some() { Self::Unlimited } else { Self::Paper }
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
    pub target: f64,
    pub evaluations: Option<u64>,
    /// The digest of the instance's file.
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

/// An instance's file, and the problem that reading it gives. Runs use that very problem, so that
/// each can be replayed from the study's folder.
pub struct Case {
    pub file: String,
    pub problem: Problem,
}

impl Case {
    /// Nothing is left to be recognised, so that no later release reads the file another way.
    pub fn read(file: String, target: f64) -> Result<Self> {
        let options = Options {
            format: Some(Format::Edges),
            encoding: Some("utf-8".into()),
            delimiter: Some(Delimiter::Comma),
            decimal: Some(Decimal::Point),
            header: Some(true),
            source_column: Some("source".into()),
            target_column: Some("target".into()),
            both_directions: Some(BothDirections::Parallel),
            similar_names: Some(SimilarNames::Distinct),
            ..Options::default()
        };
        let source = Arc::new(Source::parse(Path::new("instance"), file.as_bytes(), &options)?);
        let reading = Input::new(source, options, SideTables::default())?
            .read(Need::Design { up_to: None })?;
        Ok(Self {
            problem: Problem::new(Arc::unwrap_or_clone(reading.instance).network, target)?,
            file,
        })
    }
}

impl InstanceEntry {
    /// Refuses a target that is out of reach, since no run could succeed.
    pub fn new(
        name: String,
        matrix: String,
        instance: &Instance,
        target: f64,
        budget: Budget,
    ) -> Result<(Self, Case), Error> {
        // An instance's file holds links alone.
        if !instance.network.model().is_all_terminal() {
            return Err(Error::bad_input(
                "a study's designs join all the nodes, with only links failing; leave out the \
                 terminals, the nodes' reliabilities and the risk groups, or use `netrel solve`",
            ));
        }
        let problem = Problem::new(instance.network.clone(), target).map_err(Error::bad_input)?;
        if let Some(obstacle) = Obstacle::find(&problem) {
            return Err(Error::unreachable(explain::obstacle(&obstacle, instance, target)));
        }
        let case = edge_list(instance, &instance.all_links())
            .and_then(|file| Case::read(file, target))
            .map_err(Error::bad_input)?;
        let network = case.problem.network();
        if network.nodes() != instance.nodes.len() {
            return Err(Error::bad_input(
                "two node names differ only in their spacing or in a trailing .0; rename one",
            ));
        }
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
            target,
            evaluations: budget.on(&problem),
            sha256: digest(&case.file),
            reference: None,
            reference_seconds: None,
            awaits_reference: true,
            warnings: instance.warnings(),
        };
        Ok((entry, case))
    }

    /// All of it that decides a run but for the budget. The name enters the seed.
    pub(super) fn problem(&self) -> (&str, &str, u64) {
        (&self.name, &self.sha256, self.target.to_bits())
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

    pub fn file_name(&self) -> String {
        format!("instances/{}.csv", self.name)
    }

    /// Reads the instance back from its study's folder.
    pub fn load(&self, folder: &Path) -> Result<Case> {
        let path = folder.join(self.file_name());
        let file = String::from_utf8_lossy(&formats::read_bytes(&path)?).replace("\r\n", "\n");
        if digest(&file) != self.sha256 {
            bail!(Error::in_file(
                &path,
                "the file has changed since the study ran; run the study again to restore it"
            ));
        }
        Case::read(file, self.target)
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
        if !(cost > 0.0 && cost.is_finite()) {
            return Err(format!(
                "the known cost of {} is {cost}; it must be a number above 0",
                instance.name
            ));
        }
        instance.set_reference(Some(Reference { cost, kind: Kind::BestKnown }));
        instance.reference_seconds = Some(0.0);
    }
    Ok(())
}

/// The name of the cost matrix in a file.
pub fn matrix_name(file: &Path) -> String {
    let is_packed = file.extension().is_some_and(|ending| ending == "gz");
    let file = if is_packed { file.with_extension("") } else { file.to_owned() };
    for_file_name(&file.file_stem().unwrap_or_default().to_string_lossy())
}

/// The name of the instance that a cost matrix makes at one setting.
pub fn name(matrix: &str, link_reliability: Option<f64>, target: f64) -> String {
    format!(
        "{matrix}{}_t{target}",
        link_reliability.map(|each| format!("_r{each}")).unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_instance_is_read_as_written_whatever_its_names_suggest() {
        let file = "source,target,cost,reliability\n\
                    Graph [A],\"#N/A\",1,0.1\n\
                    \"#N/A\",Graph [A],1,0.1\n\
                    Graph [A],GRAPH [A],1.234,0.1\n\
                    \"a;b;c;d;e\",source,2,0.1\n\
                    source,target,2,0.1\n";
        let problem = Case::read(file.to_owned(), 0.5).unwrap().problem;
        let links = problem.network().links().iter().map(|link| (link.ends, link.cost));
        let expected =
            [([0, 1], 1.0), ([1, 0], 1.0), ([0, 2], 1.234), ([3, 4], 2.0), ([4, 5], 2.0)];
        assert_eq!(links.collect_vec(), expected);
    }
}
