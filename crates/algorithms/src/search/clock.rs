//! The clock of a run.

#[cfg(not(windows))]
pub(super) use cpu_time::ThreadTime as Clock;

/// Windows counts a thread's time in steps of 16 ms, which is longer than many a run. A run has a
/// core to itself, so the wall clock is the better measure there.
#[cfg(windows)]
pub(super) use std::time::Instant as Clock;
