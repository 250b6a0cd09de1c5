//! An instance's stored text, the question that a study asks of it, and the problem that the two make.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use netrel_algorithms::{Heuristic, Method, Network, Obstacle, Problem, Settings, solve};
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::explain;
use crate::files::digest;
use crate::formats::input::{Input, SideTables};
use crate::formats::source::Source;
use crate::formats::write::edge_list;
use crate::instance::draft::Need;
use crate::instance::{BothDirections, Delimiter, Format, Instance, Options, SimilarNames};
use crate::number::Decimal;

/// The subproblems for a proof that a budget joins nothing.
const SUBPROBLEMS_TO_REFUSE: u64 = 1000;

/// What a run must find. A manifest has it as one key of its instance.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    /// The cheapest design that reaches this reliability.
    Target(f64),
    /// The cheapest design whose sites reach this availability on average.
    #[serde(rename = "mean_target")]
    MeanTarget(f64),
    /// The most reliable design whose new links cost no more than this.
    Budget(f64),
}

impl Question {
    pub fn of(problem: &Problem) -> Self {
        let target = if problem.is_for_mean() { Self::MeanTarget } else { Self::Target };
        problem.budget().map_or(target(problem.target()), Self::Budget)
    }

    pub fn target(self) -> Option<f64> {
        if let Self::Target(target) | Self::MeanTarget(target) = self { Some(target) } else { None }
    }

    pub fn budget(self) -> Option<f64> {
        if let Self::Budget(budget) = self { Some(budget) } else { None }
    }

    /// A key for tables, which cannot hash the number itself.
    pub fn key(self) -> [Option<u64>; 2] {
        let second = if let Self::MeanTarget(target) = self { Some(target) } else { self.budget() };
        [self.target(), second].map(|value| value.map(f64::to_bits))
    }

    fn on(self, network: Network) -> Result<Problem, netrel_algorithms::Error> {
        match self {
            Self::Target(target) => Problem::new(network, target),
            Self::MeanTarget(target) => Ok(Problem::new(network, target)?.for_mean()),
            Self::Budget(budget) => Problem::connecting(network)?.with_budget(budget),
        }
    }
}

/// The text of an instance's files.
#[derive(Clone, Deserialize, Serialize)]
pub struct Texts {
    /// A table of its links.
    pub links: String,
    /// Its stored form, if it has a failure model or a service, which a table of links cannot hold.
    pub whole: Option<String>,
}

impl Texts {
    /// They come in the order of [`ENDINGS`].
    pub fn each(&self) -> impl Iterator<Item = &str> {
        [&self.links].into_iter().chain(&self.whole).map(String::as_str)
    }

    pub fn digest(&self) -> String {
        digest(self.each().collect::<String>())
    }
}

pub const ENDINGS: [&str; 2] = ["csv", "json"];

/// Runs use the very problem that reading the texts gives, so that each can be replayed from its folder.
#[derive(Clone)]
pub struct Case {
    pub texts: Texts,
    pub problem: Problem,
}

impl Case {
    /// Refuses a question that no design can answer, since no run could succeed.
    pub fn new(instance: &Instance, question: Question) -> Result<Self, Error> {
        let problem = question.on(instance.network.clone()).map_err(Error::bad_input)?;
        if matches!(question, Question::MeanTarget(_)) && instance.service().is_none() {
            return Err(Error::bad_input(
                "a target for the mean needs sources; name them, or give a plain target",
            ));
        }
        if let Some(obstacle) = Obstacle::find(&problem) {
            return Err(Error::unreachable(match question {
                Question::Target(target) | Question::MeanTarget(target) => {
                    explain::obstacle(&obstacle, instance, target)
                }
                Question::Budget(_) => explain::no_connection(&obstacle, instance),
            }));
        }
        check_budget(&problem)?;
        let whole = (!instance.network.model().is_all_terminal())
            .then(|| instance.without_user_data().to_json());
        let case = edge_list(instance)
            .and_then(|links| Self::read(Texts { links, whole }, question))
            .map_err(Error::bad_input)?;
        if case.problem.network().nodes() != instance.nodes.len() {
            return Err(Error::bad_input(
                "two node names differ only in their spacing or in a trailing .0; rename one",
            ));
        }
        Ok(case)
    }

    pub fn read(texts: Texts, question: Question) -> Result<Self> {
        let instance = match &texts.whole {
            Some(whole) => Instance::from_json(whole).map_err(Error::bad_input)?,
            None => read_links(&texts.links)?,
        };
        Ok(Self { problem: question.on(instance.network)?, texts })
    }
}

/// Nothing is left to be recognised, so that no later release reads the file another way.
fn read_links(text: &str) -> Result<Instance> {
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
    let source = Arc::new(Source::parse(Path::new("instance"), text.as_bytes(), &options)?);
    let input = Input::new(source, options, SideTables::default())?;
    Ok(Arc::unwrap_or_clone(input.read(Need::Design { up_to: None })?.instance))
}

/// Refuses a budget that is proven not to join the terminals.
fn check_budget(problem: &Problem) -> Result<(), Error> {
    let Some(budget) = problem.budget() else { return Ok(()) };
    let limited = |evaluations| {
        let mut settings = Settings::new(0);
        settings.evaluations = Some(evaluations);
        settings
    };
    // The annealer's first design is a cheap tree, which settles most cases at once.
    let first = Heuristic::new("annealing", &[]).and_then(|it| it.run(problem, &limited(1)));
    if first.map_err(Error::bad_input)?.best.is_some() {
        return Ok(());
    }
    let joining = Problem::connecting(problem.network().clone()).map(|it| it.for_mean());
    let joining =
        joining.and_then(|it| solve(&it, &Method::Exact, &limited(SUBPROBLEMS_TO_REFUSE)));
    let joining = joining.map_err(Error::bad_input)?;
    if problem.affords(joining.lower_bound) {
        return Ok(());
    }
    let built: f64 = problem.network().links().iter().filter(|it| it.built).map(|it| it.cost).sum();
    let least = joining.best.map_or(joining.lower_bound, |best| best.cost) - built;
    Err(Error::unreachable(format!(
        "no design within the budget of {budget} joins the terminals; raise it to {}",
        explain::cost(least)
    )))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn a_stored_instance_is_read_as_written_whatever_its_names_suggest() {
        let file = "source,target,cost,reliability\n\
                    Graph [A],\"#N/A\",1,0.1\n\
                    \"#N/A\",Graph [A],1,0.1\n\
                    Graph [A],GRAPH [A],1.234,0.1\n\
                    \"a;b;c;d;e\",source,2,0.1\n\
                    source,target,2,0.1\n";
        let instance = read_links(file).unwrap();
        let links = instance.network.links().iter().map(|link| (link.ends, link.cost));
        let expected =
            [([0, 1], 1.0), ([1, 0], 1.0), ([0, 2], 1.234), ([3, 4], 2.0), ([4, 5], 2.0)];
        assert_eq!(links.collect_vec(), expected);
    }
}
