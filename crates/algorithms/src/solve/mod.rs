//! Solving one problem: a search for a design, and a proof of how good it is.

mod attempt;
mod method;
mod schedule;
mod solution;
mod target;

pub use method::Method;
pub use solution::{Solution, Status};
pub use target::solve;
