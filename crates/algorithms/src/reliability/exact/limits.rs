//! What one exact evaluation may spend.

use crate::reliability::Monitor;

/// The exact value needs more memory, work or time than it was allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the network is too densely meshed for exact evaluation within the limits")]
#[non_exhaustive]
pub struct OutOfReach;

/// Work is counted in states visited, so limits replay exactly.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub bytes: usize,
    pub work: f64,
    pub monitor: Monitor,
}

impl Limits {
    /// Notes the share that is done, and fails if it is time to stop.
    #[inline]
    pub fn report(&self, share: f64) -> Result<(), OutOfReach> {
        self.monitor.report(share).map_err(|_| OutOfReach)
    }
}
