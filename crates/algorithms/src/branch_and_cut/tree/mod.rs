//! Searches the branch-and-bound tree.
//!
//! `root` bounds the whole problem by column generation. After that, each `dive` takes a subproblem
//! from the `queue`, bounds it, and branches as `branching_rule` says.

mod branching;
mod branching_rule;
pub mod dive;
pub mod pseudocosts;
pub mod queue;
pub mod root;
