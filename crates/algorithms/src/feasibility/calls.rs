//! Counts of the work that a run asks for besides its evaluations.

use std::sync::{Arc, Mutex, PoisonError};

/// How often a run used each tool, whether its algorithm asked or the rule of acceptance did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calls {
    /// Tests of whether a design is connected.
    pub connectivity_tests: u64,
    /// Upper bounds on a design's reliability.
    pub bounds: u64,
    /// Searches for a design's likeliest cuts.
    pub cut_searches: u64,
    /// Estimates from the run's number of samples.
    pub estimates: u64,
    /// Exact evaluations, and tests by sampling in their place. A value that the run remembers is free.
    pub exact_checks: u64,
}

/// The calls of all the parts of one run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally(Arc<Mutex<Calls>>);

impl Tally {
    pub fn counter(&self) -> Counter {
        Counter { calls: Calls::default(), tally: self.clone() }
    }

    /// The calls of the counters that have been dropped.
    pub fn total(&self) -> Calls {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One part's calls. They join the tally when it is dropped, so that counting needs no lock.
pub(crate) struct Counter {
    pub calls: Calls,
    tally: Tally,
}

impl Drop for Counter {
    fn drop(&mut self) {
        let mut total = self.tally.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Calls { connectivity_tests, bounds, cut_searches, estimates, exact_checks } =
            self.calls;
        total.connectivity_tests += connectivity_tests;
        total.bounds += bounds;
        total.cut_searches += cut_searches;
        total.estimates += estimates;
        total.exact_checks += exact_checks;
    }
}
