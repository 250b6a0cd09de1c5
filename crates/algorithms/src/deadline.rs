//! The limits that come from outside a search: the clock and the user.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Stop;

#[derive(Clone, Debug, Default)]
pub(crate) struct Deadline {
    end: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// Starts the clock.
    pub fn new(time_limit: Option<Duration>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        Self { end: time_limit.and_then(|limit| Instant::now().checked_add(limit)), interrupt }
    }

    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupted)
        } else if self.end.is_some_and(|end| Instant::now() >= end) {
            Err(Stop::TimeLimit)
        } else {
            Ok(())
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// A deadline that runs out after this share of the time left.
    pub fn share(&self, share: f64) -> Self {
        let end = self.time_left().map(|left| Instant::now() + left.mul_f64(share));
        Self { end, interrupt: self.interrupt.clone() }
    }
}
