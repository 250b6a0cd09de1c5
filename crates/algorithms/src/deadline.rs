//! The limits that come from outside a search: the clock and the user.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Stop;
use crate::clock::CpuBudget;

#[derive(Clone, Debug, Default)]
pub(crate) struct Deadline {
    end: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    /// No work is planned by this, so that a run that it ends can be replayed.
    pub cpu_budget: Option<Arc<CpuBudget>>,
}

impl Deadline {
    /// Starts the clock.
    pub fn new(time_limit: Option<Duration>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        let end = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { end, interrupt, cpu_budget: None }
    }

    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupted)
        } else if self.end.is_some_and(|end| Instant::now() >= end) {
            Err(Stop::TimeLimit)
        } else {
            self.check_cpu_budget()
        }
    }

    #[inline]
    pub fn check_cpu_budget(&self) -> Result<(), Stop> {
        self.cpu_budget.as_ref().map_or(Ok(()), |budget| budget.check())
    }

    /// A deadline for work that goes on past the time limit, but not past the budget.
    pub fn of_cpu_budget(&self) -> Self {
        Self { cpu_budget: self.cpu_budget.clone(), ..Self::default() }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// A deadline that runs out after this share of the time left.
    pub fn share(&self, share: f64) -> Self {
        let end = self.time_left().map(|left| Instant::now() + left.mul_f64(share));
        Self { end, ..self.clone() }
    }
}
