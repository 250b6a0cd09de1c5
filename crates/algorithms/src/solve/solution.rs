//! What solving gives.

use crate::{Found, Obstacle};

/// How far a problem was settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The design meets the target, and no cheaper one does.
    Optimal,
    /// The design meets the target.
    Feasible,
    /// No design meets the target.
    Infeasible,
    /// No design is known to meet the target, and none is ruled out.
    Unknown,
}

impl Status {
    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// What [`solve`](crate::solve()) found and proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// How far the problem was settled.
    pub status: Status,
    /// The cheapest design. It can be infeasible only under `monte-carlo` acceptance.
    pub best: Option<Found>,
    /// No feasible design costs less; infinite if there is none.
    pub lower_bound: f64,
    /// Why the target is out of reach, if it is.
    pub obstacle: Option<Obstacle>,
    /// The candidate networks that heuristics evaluated.
    pub evaluations: u64,
    /// The subproblems that branch and cut explored.
    pub subproblems: u64,
}
