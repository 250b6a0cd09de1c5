//! `netrel solve`.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use netrel_algorithms::{Acceptance, Method, Problem, Registry, Settings, Solution, Status};

use super::console;
use super::output::Output;
use super::reading::ReadFlags;
use super::values::{acceptance_argument, count_argument, seconds_argument, target_argument};
use crate::answers::solution::{self, Presentation};
use crate::error::Error;
use crate::explain;
use crate::formats;
use crate::study::spelling::Spelling;

/// However long reading took, there is time to find some design.
const LEAST_SEARCH_TIME: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
pub struct Arguments {
    /// An edge list, a cost matrix, a workbook, or a GML, GraphML, JSON, SNDlib or TSPLIB file
    file: PathBuf,
    /// The all-terminal reliability to reach, such as 0.95 or 99.999%
    #[arg(long, value_name = "R0", value_parser = target_argument, allow_negative_numbers = true)]
    target: f64,
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,
    /// When to stop [default: 10 up to 100 nodes; 60 above that, and for exact]
    #[arg(
        long,
        value_name = "SECONDS",
        value_parser = seconds_argument,
        allow_negative_numbers = true
    )]
    time_limit: Option<Duration>,
    /// Stop after this many candidate networks (for exact: subproblems), and replay from the seed
    #[arg(long, value_name = "N", value_parser = count_argument)]
    evaluations: Option<u64>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// When a heuristic accepts a design
    #[arg(long, value_name = "MODE", default_value = "exact", value_parser = acceptance_argument())]
    acceptance: Acceptance,
    /// Write the design to a .csv, .graphml, .json, .geojson or .svg file; may be repeated
    #[arg(
        long,
        short,
        visible_alias = "output",
        value_name = "FILE",
        value_parser = Output::argument
    )]
    out: Vec<Output>,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Arguments {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let started = Instant::now();
        let method = match &self.algorithm {
            Some(text) => Spelling::parse(text).and_then(|spelling| spelling.method(registry)),
            None => Ok(Method::default()),
        };
        let method = method.map_err(|error| error.at("--algorithm"))?;
        self.out.iter().try_for_each(|output| output.check(&self.file))?;
        let (problem, topology) =
            formats::read_problem(&self.file, &self.reading.options(), self.target, &method)?;
        console::notes(&topology.notes);
        let (solution, interrupted) = self.solve(&problem, &method, started)?;

        if matches!(method, Method::Exact)
            && solution.status == Status::Feasible
            && solution.subproblems == 0
            && !interrupted
        {
            console::note(
                "no proof was begun: the problem is too large for one, or the time too short",
            );
        }
        let reason = solution
            .obstacle
            .as_ref()
            .map(|obstacle| explain::obstacle(obstacle, &topology, self.target));
        let presentation = Presentation {
            solution: &solution,
            topology: &topology,
            target: self.target,
            reason: reason.as_deref(),
            interrupted,
            seconds: started.elapsed().as_secs_f64(),
        };
        if self.json {
            console::print_json(&presentation.json())?
        } else {
            console::print(&presentation.text())?
        }
        match &solution.best {
            Some(design) if design.feasible => self
                .out
                .iter()
                .try_for_each(|output| output.write(&topology, design, &presentation.caption())),
            Some(_) => bail!(Error::Unreachable(
                "the design passed a 3000-sample estimate but misses the target; leave out \
                 --acceptance"
                    .into()
            )),
            None if solution.lower_bound.is_infinite() => {
                bail!(Error::Unreachable(reason.unwrap_or(
                    "no design meets the target; add candidate links, or lower it".into()
                )))
            }
            None => bail!(Error::Unreachable(
                reason.unwrap_or(
                    "no design was shown to meet the target within the limits; raise --time-limit \
                     or --evaluations"
                        .into()
                )
            )),
        }
    }

    /// The solution, and whether Ctrl-C cut the search short.
    fn solve(
        &self,
        problem: &Problem,
        method: &Method,
        started: Instant,
    ) -> Result<(Solution, bool)> {
        let (interrupt, spinner) = (console::catch_interrupt()?, console::spinner("searching"));

        let mut settings = Settings::new(self.seed);
        settings.acceptance = self.acceptance;
        settings.parallel = true;
        (settings.evaluations, settings.time_limit) = (self.evaluations, self.time_limit);
        method.add_default_limits(problem, &mut settings);
        // The limit covers reading the file too.
        let left = |limit: Duration| limit.saturating_sub(started.elapsed()).max(LEAST_SEARCH_TIME);
        settings.time_limit = settings.time_limit.map(left);
        settings.interrupt = Some(interrupt.clone());
        let (shown, best) = (spinner.clone(), Mutex::new(f64::INFINITY));
        settings.on_improvement = Some(Arc::new(move |cost| {
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            *best = best.min(cost);
            shown.set_message(format!("best cost {}; Ctrl-C stops here", solution::cost(*best)));
        }));

        let solution = netrel_algorithms::solve(problem, method, &settings);
        spinner.finish_and_clear();
        Ok((
            solution.map_err(|error| Error::in_file(&self.file, error))?,
            interrupt.load(Ordering::Relaxed),
        ))
    }
}
