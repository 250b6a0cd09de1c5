//! The best design for a target or for a budget.

use std::path::PathBuf;

use netrel_algorithms::{Method, Status};

use super::answers::before::Before;
use super::answers::presentation::PageOptions;
use super::answers::solution::{Question, Solved};
use super::control::Control;
use super::output;
use super::own_design::OwnDesign;
use super::search::{PreparedSearch, SearchOptions};
use crate::error::Error;
use crate::explain;
use crate::formats::input::Input;
use crate::instance::Options;
use crate::message::message;
use crate::option::{Flattened, options};
use crate::rules;

/// For a budget, as many pairs of near sites are listed as for this target.
const TARGET_FOR_PAIRS: f64 = 0.99999;

options! {
    /// What [`solve`] is asked. It needs either a target or a budget.
    pub struct SolveRequest {
        /// Find the cheapest design that reaches this reliability, such as 0.95 or 99.999%. With sources,
        /// each site must reach it, or its own target.
        pub target: Option<f64> = rules::target("R0").conflicts(&["budget", "mean_target"]),
        /// With sources, find the cheapest design whose sites reach this availability on average.
        pub mean_target: Option<f64> = rules::target("R0").conflicts(&["budget"]),
        /// Find the most reliable design whose new links cost at most this.
        pub budget: Option<f64> = rules::budget(),
        /// A design of your own, to show beside the answer: a file that lists its links.
        pub against: Option<PathBuf> = rules::path("FILE"),
        /// How to search.
        pub search: SearchOptions = Flattened,
        /// Write the design to a .csv, .graphml, .json, .geojson, .svg or .html file; may be repeated.
        pub out: Vec<PathBuf> = output::rule(),
        /// With sources, write a .csv table of the sites.
        pub out_sites: Option<PathBuf> = rules::path("FILE"),
        /// How pages and maps present the answer.
        pub page: PageOptions = Flattened,
    }
}

impl SolveRequest {
    /// Asks for the cheapest design that reaches `target`.
    pub fn for_target(target: f64) -> Self {
        Self { target: Some(target), ..Self::default() }
    }

    /// Asks for the most reliable design whose new links cost at most `budget`.
    pub fn for_budget(budget: f64) -> Self {
        Self { budget: Some(budget), ..Self::default() }
    }
}

/// Finds the best design, as `netrel solve` does. A target that is out of reach is no error: the
/// answer then has no design, and says why.
pub fn solve(input: Input, request: &SolveRequest, control: &Control) -> Result<Solved, Error> {
    let (question, target) = match (request.target, request.mean_target, request.budget) {
        (Some(target), None, None) => (Question::Target(target), target),
        (None, Some(target), None) => (Question::MeanTarget(target), target),
        (None, None, Some(budget)) => (Question::Budget(budget), TARGET_FOR_PAIRS),
        _ => {
            return Err(Error::bad_input(message!(
                "give one of --target and --budget, or with sources --mean-target"
            )));
        }
    };
    let mut outputs = output::prepare(&request.out, Solved::KINDS, &input)?;
    outputs.extend(output::prepare_sites(request.out_sites.as_deref(), &input)?);
    let own = request.against.as_ref().map(|path| Input::open(path, &Options::default()));
    let own = own.transpose()?.map(|own| {
        // No output may overwrite that file either.
        output::prepare(&request.out, Solved::KINDS, &own)?;
        output::prepare_sites(request.out_sites.as_deref(), &own)?;
        OwnDesign::new(own, &input, control)
    });
    let own = own.transpose()?;
    let mut search = PreparedSearch::new(input, &request.search, target, control)?;
    for (option, is_given) in
        [("mean_target", request.mean_target.is_some()), ("out_sites", request.out_sites.is_some())]
    {
        is_given.then(|| output::demand_service(&search.instance, option)).transpose()?;
    }
    let required = search.instance.new_cost(&search.instance.required);
    if let Some(budget) = request.budget.filter(|&budget| budget < explain::cost(required)) {
        return Err(Error::bad_input(message!(
            "the links of --require cost {}, and --budget is {}; raise it, or require fewer",
            explain::cost(required),
            budget
        )));
    }
    search.method.add_default_limits(&search.problem, &mut search.settings);
    let presentation = output::presentation(&request.page, &search.instance, control)?;
    let before = Before::of(&search.instance, &search.settings);
    let against = own.map(|own| own.evaluate(target, &search.settings)).transpose()?;
    let (mut solution, course) =
        search.run(&outputs, control, |PreparedSearch { problem, method, settings, .. }| {
            let problem = match question {
                Question::Budget(budget) => problem.with_budget((budget - required).max(0.0)),
                Question::MeanTarget(_) => problem.for_mean().with_target(target),
                _ => problem.with_target(target),
            };
            netrel_algorithms::solve(&problem?, method, settings)
        })?;
    solution.least_budget = solution.least_budget.map(|least| least + required);

    let has_no_proof = solution.status == Status::Feasible && solution.subproblems == 0;
    if matches!(search.method, Method::Exact) && has_no_proof && !course.interrupted {
        control.note("no proof was begun: the problem is too large for one, or the time too short");
    }
    let instance = search.instance;
    let reason = match request.budget {
        None => {
            solution.obstacle.as_ref().map(|it| explain::obstacle(it, &instance, target).into())
        }
        Some(budget) => {
            solution.best.is_none().then(|| explain::budget(&solution, &instance, budget))
        }
    };
    let answer =
        Solved { solution, instance, question, reason, against, before, presentation, course };
    output::deliver(answer, &outputs, control)
}
