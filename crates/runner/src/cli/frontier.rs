//! `netrel frontier`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail};
use netrel_algorithms::{Frontier, Registry, frontier};

use super::console;
use super::output::{Output, name_of};
use super::reading::ReadFlags;
use super::searching::{self, RAISE_LIMITS, SearchFlags, Searched};
use super::values::target_argument;
use crate::answers::frontier::Presentation;
use crate::answers::page::{self, Source};
use crate::error::Error;
use crate::explain;
use crate::formats::{self, Topology};

#[derive(Clone, Copy)]
enum Kind {
    Csv,
    Json,
    Plot,
    Page,
}

const KINDS: [(&str, Kind); 4] =
    [("csv", Kind::Csv), ("json", Kind::Json), ("svg", Kind::Plot), ("html", Kind::Page)];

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
        value_parser = |text: &str| Output::argument(text, &KINDS)
    )]
    out: Vec<Output<Kind>>,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Arguments {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let (started, method) = (Instant::now(), self.search.method(registry)?);
        let Self { from, to, .. } = self;
        if to < from {
            bail!(Error::bad_input(format!(
                "--from {from} is above --to {to}; give the lower reliability first"
            )));
        }
        self.out.iter().try_for_each(|output| output.check(&self.reading.inputs(&self.file)))?;
        let (problem, topology) =
            formats::read_problem(&self.file, &self.reading.options(), to, &method)?;
        console::notes(&topology.notes);
        let (mut settings, points) = (self.search.settings(), self.points.map(|it| it as usize));
        method.add_default_limits_for_frontier(&problem, &mut settings);
        let Searched { answer, interrupted, interrupt } =
            searching::watch(settings, started, |settings| {
                frontier(&problem.with_target(from)?, to, points, &method, settings)
            })?;
        let found = answer.map_err(|error| Error::in_file(&self.file, error))?;

        let reason = self.reason(&found, &topology);
        let answer = Presentation {
            frontier: &found,
            topology: &topology,
            ends: [from, to],
            reason: reason.as_deref(),
            interrupted,
            seconds: started.elapsed().as_secs_f64(),
        };
        if self.json {
            console::print_json(&answer.json())?
        } else {
            console::print(&answer.text())?
        }
        if found.designs.is_empty() {
            bail!(Error::Unreachable(reason.unwrap_or_default()));
        }
        console::notes(&reason);
        let source =
            Source { name: name_of(&self.file), seed: self.search.seed, interrupt: &interrupt };
        self.out.iter().try_for_each(|output| {
            output.write(match output.kind {
                Kind::Csv => answer.csv()?,
                Kind::Json => serde_json::to_string_pretty(&answer.json())? + "\n",
                Kind::Plot => answer.plot()?,
                Kind::Page => page::of_frontier(&answer, &source)?,
            })
        })
    }

    /// Why an end of the range has no design.
    fn reason(&self, found: &Frontier, topology: &Topology) -> Option<String> {
        let end = if found.designs.is_empty() { self.from } else { self.to };
        (!found.reaches_end).then(|| match &found.obstacle {
            Some(obstacle) => explain::obstacle(obstacle, topology, end),
            None if found.is_complete => {
                format!("no design reaches {end}; add candidate links, or lower it")
            }
            None => format!(
                "no design was shown to reach {end} within the limits; lower it, or {RAISE_LIMITS}"
            ),
        })
    }
}
