//! The ways to solve a problem.

use crate::Heuristic;

/// How to solve a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Method {
    /// A short annealing, then branch and bound. `Settings::evaluations` limits its subproblems.
    Exact,
    /// A heuristic, and a lower bound. With annealing, small problems get an attempt at a proof.
    Heuristic(Heuristic),
}
