//! What `solve` and `frontier` share: the method, the limits, and watching the search.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use netrel_algorithms::{Acceptance, Method, Problem, Settings};

use super::answers::{Course, FileKind, Output};
use super::control::{Control, Event, Work};
use crate::error::Error;
use crate::formats::input::Input;
use crate::instance::Instance;
use crate::instance::draft::Need;
use crate::option::options;
use crate::rules;
use crate::study::spelling::Spelling;

const DEFAULT_SEED: u64 = 1;

/// However long reading took, there is time to find some design.
const LEAST_SEARCH_TIME: Duration = Duration::from_millis(20);

/// A page looks for weak points for a twentieth of a time limit that is given, within these limits.
const PAGE_ONE_IN: u32 = 20;
const LEAST_PAGE_TIME: Duration = Duration::from_millis(200);
const PAGE_TIME: Duration = Duration::from_secs(4);

/// The search leaves this long for each node of each output, and so many times that again for a page.
const WRITING_PER_NODE: Duration = Duration::from_micros(8);
const PAGE_WORK: usize = 4;

options! {
    /// How to search for designs.
    pub struct SearchOptions {
        /// `exact`, or a heuristic's name with any parameters, as in `nce:rho=0.1`.
        pub algorithm: Option<String> = rules::text("NAME").by_default("annealing"),
        /// When to stop.
        pub time_limit: Option<Duration> = rules::seconds().by_default(
            "10 up to 100 nodes; 60 above that, and for exact; a frontier gets 3 times that",
        ),
        /// Stop after this many candidate networks (for exact: subproblems) a target, and replay from
        /// the seed.
        pub evaluations: Option<u64> = rules::count("N"),
        /// The seed of the search.
        pub seed: Option<u64> = rules::seed().by_default(DEFAULT_SEED),
        /// When a heuristic accepts a design.
        pub acceptance: Option<Acceptance> = rules::acceptance().by_default(Acceptance::Exact),
    }
}

/// A search that is ready to run.
pub(super) struct PreparedSearch {
    pub method: Method,
    pub instance: Arc<Instance>,
    pub problem: Problem,
    /// It has only the limits that were given.
    pub settings: Settings,
    given_time_limit: Option<Duration>,
    started: Instant,
    path: std::path::PathBuf,
}

impl PreparedSearch {
    /// Where the method can do without the pairs of distant sites, only those pairs are listed that
    /// designs up to `target` could use.
    pub fn new(
        input: Input,
        options: &SearchOptions,
        target: f64,
        control: &Control,
    ) -> Result<Self, Error> {
        let (started, path) =
            (control.started.unwrap_or_else(Instant::now), input.path().to_owned());
        let named = |text| Spelling::parse(text)?.method(&control.registry);
        let method = options.algorithm.as_deref().map_or_else(|| Ok(Method::default()), named);
        let method = method.map_err(|error| error.in_option("algorithm"))?;
        let up_to = method.needs_only_near_links().then_some(target);
        let instance = control.read(input, Need::Design { up_to })?;
        let problem = instance.problem().map_err(|error| Error::in_file(&path, error))?;
        let mut settings = Settings::new(options.seed.unwrap_or(DEFAULT_SEED));
        settings.acceptance = options.acceptance.unwrap_or(Acceptance::Exact);
        (settings.evaluations, settings.time_limit) = (options.evaluations, options.time_limit);
        (settings.parallel, settings.interrupt) = (true, Some(control.interrupt.clone()));
        Ok(Self {
            method,
            instance,
            problem,
            settings,
            given_time_limit: options.time_limit,
            started,
            path,
        })
    }

    /// Runs `search` in what is left of the time limit, which covers reading the input and writing the
    /// `outputs` too.
    pub fn run<T>(
        &mut self,
        outputs: &[Output],
        control: &Control,
        search: impl FnOnce(&Self) -> Result<T, netrel_algorithms::Error>,
    ) -> Result<(T, Course), Error> {
        let (started, watcher, best) = (self.started, control.clone(), Mutex::new(f64::INFINITY));
        let of_limit = |limit: Duration| (limit / PAGE_ONE_IN).clamp(LEAST_PAGE_TIME, PAGE_TIME);
        let page_time = self.given_time_limit.map_or(PAGE_TIME, of_limit);
        let pages = outputs.iter().filter(|output| output.is(FileKind::Html)).count();
        let mut writing = WRITING_PER_NODE
            * (self.instance.nodes.len() * (1 + outputs.len() + PAGE_WORK * pages)) as u32;
        if self.given_time_limit.is_some() {
            writing += page_time * pages as u32 / 2;
        }
        let left = |limit: Duration| {
            limit.saturating_sub(started.elapsed() + writing).max(LEAST_SEARCH_TIME)
        };
        self.settings.time_limit = self.settings.time_limit.map(left);
        self.settings.on_improvement = Some(Arc::new(move |cost| {
            let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
            *best = best.min(cost);
            watcher.tell(Event::BestCost(*best));
        }));
        let found = control.during(Work::Search, || search(self));
        let course = Course {
            seed: self.settings.seed,
            page_time,
            interrupted: control.is_interrupted(),
            seconds: started.elapsed().as_secs_f64(),
        };
        Ok((found.map_err(|error| Error::in_file(&self.path, error))?, course))
    }
}
