//! The paper's claims, each with a computed verdict.

mod judging;
mod tables;
#[cfg(test)]
mod tests;
mod verdict;

pub(super) use judging::judge;
pub(super) use tables::{
    CONDITIONS, CONDITIONS_NOTE, Claim, Question, by_claim, finding, in_order, side_by_side, table,
    tally,
};
pub use verdict::{TWO_ANOVAS, Verdict, pointer};
