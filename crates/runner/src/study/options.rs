//! What the caller decides about a study.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use netrel_algorithms::reliability::Estimator;
use netrel_algorithms::{Acceptance, Registry, Settings};

use super::Configuration;
use super::definition::{default_estimator, default_samples};
use super::function::Function;
use super::training::{FEWEST_RUNS, MOST_RUNS};
use crate::error::Error;
use crate::message::{Message, message};
use crate::option::options;
use crate::rules;

pub(super) const DEFAULT_SEED: u64 = 1;
pub(super) const DEFAULT_REPLICATIONS: u32 = 10;
pub(super) const DEFAULT_ACCEPTANCE: Acceptance = Acceptance::Confirmed;

pub(super) fn nothing_to_draw() -> Message {
    message!(
        "only the built-in sets can be drawn afresh, and the study has none; leave \
         out --draw"
    )
}

const MOST_REPLICATIONS: u64 = 1_000_000;
pub(super) const MOST_DRAWS: u64 = 1_000_000;

options! {
    /// How to run a study. A value that is given replaces the study file's.
    pub struct StudyOptions {
        /// The algorithms that the study may name.
        pub registry: Registry,
        /// The seed that every run's seed derives from.
        pub seed: Option<u64> = rules::seed(),
        /// How many seeds each algorithm gets on each instance.
        pub replications: Option<u32> = rules::whole("N", 1..=MOST_REPLICATIONS),
        /// When a would-be best design is accepted, unless its algorithm has a rule of its own.
        pub acceptance: Option<Acceptance> = rules::acceptance().by_default(DEFAULT_ACCEPTANCE),
        /// The candidate networks that each run may evaluate.
        pub evaluations: Option<u64> = rules::count("N").by_default("the paper's budget, or no limit with --seconds"),
        /// The CPU time that each run may take.
        pub seconds: Option<Duration> = rules::seconds(),
        /// How a run estimates a design's reliability.
        pub estimator: Option<Estimator> = rules::choice().by_default(default_estimator().name()),
        /// The samples behind each estimate in a run.
        pub samples: Option<u64> = rules::count("N").by_default(default_samples()),
        /// The most time for each instance's search for a reference cost; with 0 there is no search.
        pub reference_seconds: Option<Duration> = rules::seconds_or_0(),
        /// Add these algorithms to the study.
        pub add: Vec<String> = rules::text("A,B").with(|it| it.has_commas = true),
        /// Tune each algorithm first, with so many runs on training instances.
        pub tune: Option<usize> = rules::whole("N", FEWEST_RUNS..=MOST_RUNS),
        /// Take the runs that this folder has already, or the studies inside it.
        pub reuse: Vec<PathBuf> = rules::path("DIR"),
        /// Discard the runs of the algorithm with this label, and make them again; may be repeated.
        pub redo: Vec<String> = rules::text("LABEL"),
        /// Draw the study's sets of instances afresh, differently for each number from 1.
        pub draw: Option<u32> = rules::whole("N", 1..=MOST_DRAWS),
        /// Discard the study that the folder holds, and start afresh.
        pub overwrite: bool = rules::switch(),
        /// Set this to end the study with an error. The runs that have finished are kept.
        pub interrupt: Option<Arc<AtomicBool>>,
        /// Further algorithms, by the names that the study has for them.
        pub(crate) functions: BTreeMap<String, Function>,
    }
}

impl StudyOptions {
    /// The function that is called `name`, with no parameters yet.
    pub(super) fn function(&self, name: &str, acceptance: Acceptance) -> Option<Configuration> {
        let mut configuration = Configuration::new(name, acceptance);
        let function = self.functions.get(name)?;
        configuration.handles =
            function.callback.as_ref().map(|it| it.handles()).unwrap_or_default();
        configuration.function = Some(function.clone());
        Some(configuration)
    }

    pub(super) fn settings(&self, seed: u64) -> Settings {
        let mut settings = Settings::new(seed);
        settings.interrupt.clone_from(&self.interrupt);
        settings
    }

    /// What an interrupt has cut short must not be stored.
    pub(super) fn check_interrupt(&self) -> Result<(), Error> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::other("interrupted; the study goes on from its finished runs"));
        }
        Ok(())
    }
}
