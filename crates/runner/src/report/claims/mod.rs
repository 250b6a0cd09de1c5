//! The paper's claims, each with a computed verdict.

mod judging;
mod tables;
#[cfg(test)]
mod tests;
mod verdict;

pub(super) use judging::judge;
pub(super) use tables::{in_order, side_by_side, table};
pub use verdict::{Verdict, pointer};
