//! The clock of a run, and a budget of its time.

use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::Stop;

/// The CPU time that this thread has used.
#[cfg(not(windows))]
pub(crate) fn thread_time() -> Duration {
    cpu_time::ThreadTime::now().as_duration()
}

/// Windows counts a thread's time in steps of 16 ms, which is longer than many a run. A run has a
/// core to itself, so the wall clock is the better measure there.
#[cfg(windows)]
pub(crate) fn thread_time() -> Duration {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}

/// CPU time that one thread may use.
///
/// Reading the thread's clock takes as long as an evaluation. That clock never runs faster than the wall
/// clock, which is quick to read, so it is read only when the budget could be spent.
#[derive(Debug)]
pub(crate) struct CpuBudget {
    thread: ThreadId,
    created: Instant,
    /// The thread's time at which the budget is spent, in nanoseconds.
    end: AtomicU64,
    /// The nanoseconds since `created` before which it cannot be.
    next_reading: AtomicU64,
    /// The thread's time when the budget was first found to be spent, or 0.
    noticed: AtomicU64,
}

impl CpuBudget {
    pub fn new(time: Duration) -> Self {
        let (end, next_reading, noticed) = Default::default();
        let budget = Self {
            thread: thread::current().id(),
            created: Instant::now(),
            end,
            next_reading,
            noticed,
        };
        budget.set_time_left(time);
        budget
    }

    pub fn set_time_left(&self, time: Duration) {
        self.end.store(nanoseconds(thread_time().saturating_add(time)), Ordering::Relaxed);
        self.next_reading.store(0, Ordering::Relaxed);
        self.noticed.store(0, Ordering::Relaxed);
    }

    /// The thread's time since the budget was found to be spent.
    pub fn time_since_spent(&self) -> Duration {
        match self.noticed.load(Ordering::Relaxed) {
            0 => Duration::ZERO,
            noticed => thread_time().saturating_sub(Duration::from_nanos(noticed)),
        }
    }

    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        let now = nanoseconds(self.created.elapsed());
        if now < self.next_reading.load(Ordering::Relaxed) || thread::current().id() != self.thread
        {
            return Ok(());
        }
        let used = nanoseconds(thread_time());
        let left = self.end.load(Ordering::Relaxed).saturating_sub(used);
        if left == 0 && self.noticed.load(Ordering::Relaxed) == 0 {
            self.noticed.store(used, Ordering::Relaxed);
        }
        self.next_reading.store(now.saturating_add(left), Ordering::Relaxed);
        if left == 0 { Err(Stop::TimeLimit) } else { Ok(()) }
    }
}

#[inline]
fn nanoseconds(time: Duration) -> u64 {
    u64::try_from(time.as_nanos()).unwrap_or(u64::MAX)
}
