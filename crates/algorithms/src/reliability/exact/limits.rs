//! What one exact evaluation may spend.

/// The exact value needs more memory or work than it was allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the network is too densely meshed for exact evaluation within the limits")]
#[non_exhaustive]
pub struct OutOfReach;

/// Work is counted in states visited, so limits replay exactly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub bytes: usize,
    pub work: f64,
}
