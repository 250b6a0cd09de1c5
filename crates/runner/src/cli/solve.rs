//! `netrel solve`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
use netrel_algorithms::{Method, Solution, Status, solve, solve_for_budget};

use super::front::Front;
use super::output::Output;
use super::reading::ReadFlags;
use super::searching::{self, RAISE_LIMITS, SearchFlags};
use super::values::{budget_argument, target_argument};
use crate::error::Error;
use crate::explain;
use crate::formats;
use crate::instance::Instance;
use crate::tasks::answers::solution::{Question, Solved};

/// For a budget, as many pairs of near sites are listed as for this target.
const TARGET_FOR_PAIRS: f64 = 0.99999;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("question").args(["target", "budget"]).required(true)))]
pub struct Arguments {
    /// An edge list, a cost matrix, a workbook, or a GML, GraphML, JSON, SNDlib or TSPLIB file
    file: PathBuf,
    /// Find the cheapest design that reaches this reliability, such as 0.95 or 99.999%
    #[arg(long, value_name = "R0", value_parser = target_argument, allow_negative_numbers = true)]
    target: Option<f64>,
    /// Find the most reliable design whose new links cost at most this
    #[arg(long, value_name = "B", value_parser = budget_argument, allow_negative_numbers = true)]
    budget: Option<f64>,
    #[command(flatten)]
    search: SearchFlags,
    /// Write the design to a .csv, .graphml, .json, .geojson, .svg or .html file; may be repeated
    #[arg(
        long,
        short,
        visible_alias = "output",
        value_name = "FILE",
        value_parser = |text: &str| Output::new(text, Solved::KINDS)
    )]
    out: Vec<Output>,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Arguments {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        let (started, method) = (Instant::now(), self.search.method(front)?);
        self.out.iter().try_for_each(|output| output.check(&self.reading.inputs(&self.file)))?;
        let target = self.target.unwrap_or(TARGET_FOR_PAIRS);
        let question = self.budget.map_or(Question::Target(target), Question::Budget);
        let (problem, instance) =
            formats::read_problem(&self.file, &self.reading.options(front), target, &method)?;
        front.notes(&instance.notes);
        let mut settings = self.search.settings();
        method.add_default_limits(&problem, &mut settings);
        let (answer, source) =
            searching::watch(front, settings, (&self.file, started), |settings| {
                match self.budget {
                    Some(budget) => solve_for_budget(&problem, budget, &method, settings),
                    None => solve(&problem.with_target(target)?, &method, settings),
                }
            })?;
        let solution = answer.map_err(|error| Error::in_file(&self.file, error))?;

        let has_no_proof = solution.status == Status::Feasible && solution.subproblems == 0;
        if matches!(method, Method::Exact) && has_no_proof && !source.interrupted {
            front.note(
                "no proof was begun: the problem is too large for one, or the time too short",
            );
        }
        let reason = reason(&solution, &instance, question);
        let answer =
            Arc::new(Solved { solution, instance: Arc::new(instance), question, reason, source });
        front.show(answer.clone(), self.json)?;
        if answer.design().is_none() {
            let Solved { reason, solution, .. } = &*answer;
            bail!(Error::unreachable(reason.clone().unwrap_or_else(|| failure(solution))));
        }
        self.out.iter().try_for_each(|output| output.write(&*answer))
    }
}

fn reason(solution: &Solution, instance: &Instance, question: Question) -> Option<String> {
    match question {
        Question::Target(target) => {
            solution.obstacle.as_ref().map(|it| explain::obstacle(it, instance, target))
        }
        Question::Budget(budget) if solution.best.is_none() => {
            Some(explain::budget(solution, instance, budget).with_flags())
        }
        _ => None,
    }
}

/// What to say when there is no design, and no reason is known.
fn failure(solution: &Solution) -> String {
    match solution.best {
        Some(_) => {
            "the design passed a 3000-sample estimate but misses the target; leave out --acceptance"
                .into()
        }
        None if solution.lower_bound.is_infinite() => {
            "no design meets the target; add candidate links, or lower it".into()
        }
        None => format!("no design was shown to meet the target within the limits; {RAISE_LIMITS}"),
    }
}
