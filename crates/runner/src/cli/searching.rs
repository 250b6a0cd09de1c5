//! What `solve` and `frontier` share: the method, the limits, progress and Ctrl-C.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use netrel_algorithms::{Acceptance, Method, Settings};

use super::front::Front;
use super::output::name_of;
use super::progress;
use super::values::{acceptance_argument, count_argument, seconds_argument};
use crate::error::Error;
use crate::explain::cost;
use crate::study::spelling::Spelling;
use crate::tasks::answers::Source;

/// However long reading took, there is time to find some design.
const LEAST_SEARCH_TIME: Duration = Duration::from_millis(20);

pub const RAISE_LIMITS: &str = "raise --time-limit or --evaluations";

#[derive(clap::Args)]
pub struct SearchFlags {
    #[arg(long, value_name = "NAME")]
    algorithm: Option<String>,
    /// When to stop [default: 10 up to 100 nodes; 60 above that, and for exact; a frontier gets 3 times that]
    #[arg(
        long,
        value_name = "SECONDS",
        value_parser = seconds_argument,
        allow_negative_numbers = true
    )]
    time_limit: Option<Duration>,
    /// Stop after this many candidate networks (for exact: subproblems) a target, and replay from the seed
    #[arg(long, value_name = "N", value_parser = count_argument)]
    evaluations: Option<u64>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// When a heuristic accepts a design
    #[arg(long, value_name = "MODE", default_value = "exact", value_parser = acceptance_argument())]
    acceptance: Acceptance,
}

impl SearchFlags {
    pub fn method(&self, front: &dyn Front) -> Result<Method, Error> {
        let Some(text) = &self.algorithm else { return Ok(Method::default()) };
        let method = Spelling::parse(text)
            .and_then(|spelling| spelling.method(&front.study_options().registry));
        method.map_err(|error| error.in_option("algorithm"))
    }

    /// With only the limits that were given.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::new(self.seed);
        (settings.acceptance, settings.parallel) = (self.acceptance, true);
        (settings.evaluations, settings.time_limit) = (self.evaluations, self.time_limit);
        settings
    }
}

/// Runs `search` in what is left of the time limit, which covers reading the file too.
pub fn watch<T>(
    front: &dyn Front,
    mut settings: Settings,
    (file, started): (&Path, Instant),
    search: impl FnOnce(&Settings) -> T,
) -> Result<(T, Source)> {
    let (interrupt, spinner) =
        (front.catch_interrupt()?, front.draw(progress::spinner("searching; Ctrl-C stops here")));
    let left = |limit: Duration| limit.saturating_sub(started.elapsed()).max(LEAST_SEARCH_TIME);
    settings.time_limit = settings.time_limit.map(left);
    settings.interrupt = Some(interrupt.clone());
    let (shown, best) = (spinner.clone(), Mutex::new(f64::INFINITY));
    settings.on_improvement = Some(Arc::new(move |new| {
        let mut best = best.lock().unwrap_or_else(PoisonError::into_inner);
        *best = best.min(new);
        shown.set_message(format!("best cost {}; Ctrl-C stops here", cost(*best)));
    }));
    let answer = search(&settings);
    spinner.finish_and_clear();
    let (interrupted, seconds) =
        (interrupt.load(Ordering::Relaxed), started.elapsed().as_secs_f64());
    Ok((
        answer,
        Source { name: name_of(file), seed: settings.seed, interrupt, interrupted, seconds },
    ))
}
