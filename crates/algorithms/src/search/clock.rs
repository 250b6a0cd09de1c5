//! The clock of a run.

#[cfg(not(windows))]
use std::time::Duration;

/// A reading of the thread's CPU time. Unlike `ThreadTime`, it lets a run be owned by any thread.
#[cfg(not(windows))]
pub(super) struct Clock(Duration);

#[cfg(not(windows))]
impl Clock {
    pub fn now() -> Self {
        Self(cpu_time::ThreadTime::now().as_duration())
    }

    pub fn elapsed(&self) -> Duration {
        Self::now().0.saturating_sub(self.0)
    }
}

/// Windows counts a thread's time in steps of 16 ms, which is longer than many a run. A run has a
/// core to itself, so the wall clock is the better measure there.
#[cfg(windows)]
pub(super) use std::time::Instant as Clock;
