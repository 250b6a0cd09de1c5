//! What a cooling works on.

use super::moves::CandidateLists;
use super::risk::Surrogate;
use crate::Problem;
use crate::deadline::Deadline;
use crate::network::Design;

/// A problem, with the links that its moves draw from and the estimate that judges them.
#[derive(Clone, Copy)]
pub(super) struct Landscape<'a> {
    pub problem: &'a Problem,
    pub candidates: &'a CandidateLists,
    pub surrogate: &'a Surrogate,
}

/// A design to start from, and the price of risk at which it came about, if that is known.
#[derive(Clone)]
pub(super) struct Start {
    pub design: Design,
    pub price: Option<f64>,
}

impl From<Design> for Start {
    fn from(design: Design) -> Self {
        Self { design, price: None }
    }
}

/// What a cooling needs to know of its run.
pub(super) struct Limits<'a> {
    pub best_cost: f64,
    pub deadline: &'a Deadline,
    pub parallel: bool,
}
