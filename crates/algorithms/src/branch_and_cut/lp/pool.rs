//! Rows in terms of designs, which hold beyond the subproblem that found them.

use std::sync::Arc;

use super::underestimator::Contact;
use super::zero_half_cut::ZeroHalfCut;
use crate::branch_and_cut::scenarios::Scenario;
use crate::network::Side;

/// The rows that a subproblem passes on: its cuts, and its partitions as a cluster for every node.
#[derive(Debug, Default)]
pub struct Pool {
    pub cuts: Vec<CutRow>,
    pub zero_half_cuts: Vec<Arc<ZeroHalfCut>>,
    pub partitions: Vec<Vec<usize>>,
}

/// A row for a cut: that it has enough links on its own, or with a contact, what its credit is.
#[derive(Clone, Debug)]
pub struct CutRow {
    pub side: Arc<Side>,
    pub contact: Option<Contact>,
    /// The other cut of a split.
    pub split: Option<Arc<Side>>,
    /// With this, the row counts junctions and risk groups too.
    pub scenario: Option<Scenario>,
}

impl CutRow {
    pub fn of(side: Arc<Side>) -> Self {
        Self { side, contact: None, split: None, scenario: None }
    }
}
