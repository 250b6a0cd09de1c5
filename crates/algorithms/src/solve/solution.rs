//! What solving gives.

use crate::{Found, Obstacle};

/// How far a problem was settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The design meets the target, and no cheaper one does. Or it is within the budget, and no
    /// more reliable one is.
    Optimal,
    /// The design meets the target, or is within the budget.
    Feasible,
    /// No design meets the target, or joins the terminals within the budget.
    Infeasible,
    /// No such design is known, and none is ruled out.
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
    /// No feasible design costs less; infinite if there is none. For a budget, and on a frontier,
    /// no design that is as reliable as the best costs less.
    pub lower_bound: f64,
    /// With a budget, this is a reliability that no design within the budget exceeds.
    pub upper_bound: Option<f64>,
    /// If a budget has no design, this is the least budget that is known to be enough.
    pub least_budget: Option<f64>,
    /// Why the target is out of reach, if it is.
    pub obstacle: Option<Obstacle>,
    /// The candidate networks that heuristics evaluated.
    pub evaluations: u64,
    /// The subproblems that branch and cut explored.
    pub subproblems: u64,
}

impl Solution {
    /// A solution with no design. The obstacle may be kept back, if it holds only for the links
    /// that are listed.
    pub(super) fn obstructed(obstacle: Option<Obstacle>) -> Self {
        let is_proven = obstacle.as_ref().is_some_and(Obstacle::is_proven);
        Self {
            status: if is_proven { Status::Infeasible } else { Status::Unknown },
            best: None,
            lower_bound: if is_proven { f64::INFINITY } else { 0.0 },
            upper_bound: None,
            least_budget: None,
            obstacle,
            evaluations: 0,
            subproblems: 0,
        }
    }
}
