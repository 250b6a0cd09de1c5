//! `netrel frontier`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
use netrel_algorithms::{Frontier, frontier};

use super::front::Front;
use super::output::Output;
use super::reading::ReadFlags;
use super::searching::{self, RAISE_LIMITS, SearchFlags};
use super::values::target_argument;
use crate::error::Error;
use crate::explain;
use crate::formats;
use crate::instance::Instance;
use crate::tasks::answers::frontier::Traced;

#[derive(clap::Args)]
pub struct Arguments {
    /// An edge list, a cost matrix, a workbook, or a GML, GraphML, JSON, SNDlib or TSPLIB file
    file: PathBuf,
    /// Start with the cheapest design that reaches this reliability
    #[arg(long, value_name = "R1", value_parser = target_argument, allow_negative_numbers = true)]
    from: f64,
    /// End with the first design that reaches this one
    #[arg(long, value_name = "R2", value_parser = target_argument, allow_negative_numbers = true)]
    to: f64,
    /// Stop at this many designs [default: 20, and all the others as long as proofs succeed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    points: Option<u32>,
    #[command(flatten)]
    search: SearchFlags,
    /// Write a .csv table, a .json file, an .svg plot or an .html page; may be repeated
    #[arg(
        long,
        short,
        visible_alias = "output",
        value_name = "FILE",
        value_parser = |text: &str| Output::new(text, Traced::KINDS)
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
        let Self { from, to, .. } = self;
        if to < from {
            bail!(Error::bad_input(format!(
                "--from {from} is above --to {to}; give the lower reliability first"
            )));
        }
        self.out.iter().try_for_each(|output| output.check(&self.reading.inputs(&self.file)))?;
        let (problem, instance) =
            formats::read_problem(&self.file, &self.reading.options(front), to, &method)?;
        front.notes(&instance.notes);
        let (mut settings, points) = (self.search.settings(), self.points.map(|it| it as usize));
        method.add_default_limits_for_frontier(&problem, &mut settings);
        let (answer, source) =
            searching::watch(front, settings, (&self.file, started), |settings| {
                frontier(&problem.with_target(from)?, to, points, &method, settings)
            })?;
        let found = answer.map_err(|error| Error::in_file(&self.file, error))?;

        let reason = self.reason(&found, &instance);
        let instance = Arc::new(instance);
        let answer =
            Arc::new(Traced { frontier: found, instance, ends: [from, to], reason, source });
        front.show(answer.clone(), self.json)?;
        if answer.frontier.designs.is_empty() {
            bail!(Error::unreachable(answer.reason.clone().unwrap_or_default()));
        }
        front.notes(&answer.reason);
        self.out.iter().try_for_each(|output| output.write(&*answer))
    }

    /// Why an end of the range has no design.
    fn reason(&self, found: &Frontier, instance: &Instance) -> Option<String> {
        let end = if found.designs.is_empty() { self.from } else { self.to };
        (!found.reaches_end).then(|| match &found.obstacle {
            Some(obstacle) => explain::obstacle(obstacle, instance, end),
            None if found.is_complete => {
                format!("no design reaches {end}; add candidate links, or lower it")
            }
            None => format!(
                "no design was shown to reach {end} within the limits; lower it, or {RAISE_LIMITS}"
            ),
        })
    }
}
