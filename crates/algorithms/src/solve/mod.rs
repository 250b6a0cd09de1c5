//! Solving for a target, for a budget, or for the whole trade-off.
//!
//! An attempt at one target is the only search and the only proof. A budget and a frontier are
//! series of attempts, which keep what they learn in an archive.

mod archive;
mod budget;
mod frontier;
mod method;
mod schedule;
#[cfg(test)]
mod service_tests;
mod size;
mod solution;
mod target;
mod target_search;

pub use frontier::{Frontier, frontier};
pub use method::Method;
pub use solution::{Solution, Status};
pub use target::{solve, solve_for_budget};
