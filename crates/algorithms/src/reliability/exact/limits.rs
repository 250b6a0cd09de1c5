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
