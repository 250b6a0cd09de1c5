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

    pub fn time_left(&self) -> Option<Duration> {
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// The same deadline, or one that runs out after this time if that is sooner.
    pub fn within(&self, time: Option<Duration>) -> Self {
        let ends = [self.end, time.and_then(|time| Instant::now().checked_add(time))];
        Self { end: ends.into_iter().flatten().min(), ..self.clone() }
    }

    /// A deadline for work that goes on past the time limit, but not past an interrupt or the CPU budget.
    pub fn without_time_limit(&self) -> Self {
        Self { end: None, ..self.clone() }
    }

    /// The same deadline, or one that leaves this much time if that is later.
    pub fn extended_to(&self, time: Duration) -> Self {
        Self { end: self.end.map(|end| end.max(Instant::now() + time)), ..self.clone() }
    }

    /// A deadline that runs out after this share of the time left.
    pub fn share(&self, share: f64) -> Self {
        let end = self.time_left().map(|left| Instant::now() + left.mul_f64(share));
        Self { end, ..self.clone() }
    }
}
