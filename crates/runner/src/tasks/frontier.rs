//! The designs that no other beats on both cost and reliability.

use std::path::PathBuf;

use netrel_algorithms::Frontier;

use super::answers::before::Before;
use super::answers::frontier::Traced;
use super::answers::presentation::PageOptions;
use super::answers::raise_limits;
use super::control::Control;
use super::output;
use super::search::{PreparedSearch, SearchOptions};
use crate::error::Error;
use crate::explain;
use crate::formats::input::Input;
use crate::instance::Instance;
use crate::message::{Message, message};
use crate::option::{Flattened, options};
use crate::rules;

options! {
    /// What [`frontier`] is asked.
    pub struct FrontierRequest {
        /// Start with the cheapest design that reaches this reliability.
        pub from: Option<f64> = rules::target("R1").required(),
        /// End with the first design that reaches this one.
        pub to: Option<f64> = rules::target("R2").required(),
        /// Stop at this many designs.
        pub points: Option<usize> = rules::whole("N", 2..=u64::MAX)
            .by_default("20, and all the others as long as proofs succeed"),
        /// How to search.
        pub search: SearchOptions = Flattened,
        /// Write a .csv table, a .json file, an .svg plot or an .html page; may be repeated.
        pub out: Vec<PathBuf> = output::rule(),
        /// How pages and maps present the answer.
        pub page: PageOptions = Flattened,
    }
}

impl FrontierRequest {
    /// Asks for the designs between two reliabilities.
    pub fn between(from: f64, to: f64) -> Self {
        Self { from: Some(from), to: Some(to), ..Self::default() }
    }
}

/// Finds the trade-off between cost and reliability, as `netrel frontier` does.
pub fn frontier(
    input: Input,
    request: &FrontierRequest,
    control: &Control,
) -> Result<Traced, Error> {
    let ends = request.from.zip(request.to);
    let (from, to) = ends.ok_or_else(|| Error::bad_input(message!("give both --from and --to")))?;
    if to < from {
        let rule =
            message!("--from={} is above --to={}; give the lower reliability first", from, to);
        return Err(Error::bad_input(rule));
    }
    let outputs = output::prepare(&request.out, Traced::KINDS, &input)?;
    let mut search = PreparedSearch::new(input, &request.search, to, control)?;
    search.method.add_default_limits_for_frontier(&search.problem, &mut search.settings);
    let presentation = output::presentation(&request.page, &search.instance, control)?;
    let before = Before::of(&search.instance, &search.settings);
    let (frontier, course) =
        search.run(&outputs, control, |PreparedSearch { problem, method, settings, .. }| {
            netrel_algorithms::frontier(
                &problem.with_target(from)?,
                to,
                request.points,
                method,
                settings,
            )
        })?;

    let (instance, is_empty) = (search.instance, frontier.designs.is_empty());
    let end = if is_empty { from } else { to };
    let reason = (!frontier.reaches_end).then(|| why_not(end, &frontier, &instance));
    control.notes(reason.iter().filter(|_| !is_empty));
    output::deliver(
        Traced { frontier, instance, ends: [from, to], reason, before, presentation, course },
        &outputs,
        control,
    )
}

/// Why an end of the range has no design.
fn why_not(end: f64, found: &Frontier, instance: &Instance) -> Message {
    match &found.obstacle {
        Some(obstacle) => explain::obstacle(obstacle, instance, end).into(),
        None if found.is_complete => {
            message!("no design reaches {}; add candidate links, or lower it", end)
        }
        None => message!(
            "no design was shown to reach {} within the limits; lower it, or {}",
            end,
            raise_limits()
        ),
    }
}
