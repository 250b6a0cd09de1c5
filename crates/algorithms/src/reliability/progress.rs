//! Watching a long evaluation, and stopping it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Stop;
use crate::deadline::Deadline;

/// How far an evaluation has come. A clone shows the same, to another thread.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<AtomicU64>);

impl Progress {
    /// The share of the current stage that is done, roughly.
    pub fn share(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Monitor {
    pub deadline: Deadline,
    pub progress: Option<Progress>,
}

impl Monitor {
    /// Notes the share that is done, and fails if it is time to stop.
    #[inline]
    pub fn report(&self, share: f64) -> Result<(), Stop> {
        if let Some(progress) = &self.progress {
            progress.0.store(share.min(1.0).to_bits(), Ordering::Relaxed);
        }
        self.deadline.check()
    }
}
