//! Zero-half cuts in terms of designs, so that later subproblems can take them over.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::simplex::{Label, Row};
use crate::network::Side;

/// A statement that is either true or false of a design.
#[derive(Clone, Debug, Hash)]
pub enum Literal {
    HasLink(usize),
    /// The node has more than this many links.
    Exceeds(usize, usize),
    /// Exactly two links cross the cut.
    IsPair(Arc<Side>),
}

/// The coefficients of the literals that are true add up to at least `least`.
#[derive(Debug)]
pub struct ZeroHalfCut {
    pub terms: Vec<(Literal, i32)>,
    pub least: i32,
    /// A hash of the terms, which are too many to hash again and again.
    digest: u64,
}

impl Hash for ZeroHalfCut {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

/// Whether a subproblem has settled a literal, or has a variable for it.
#[derive(Clone, Copy)]
pub enum LiteralState {
    Settled(bool),
    /// A variable, and its value if the literal is true.
    Open(usize, f64),
    Unknown,
}

impl ZeroHalfCut {
    pub fn new(terms: Vec<(Literal, i32)>, least: i32) -> Self {
        Self { digest: FxBuildHasher.hash_one(&terms), terms, least }
    }

    /// Returns `None` if the row always holds.
    pub fn row(
        &self,
        label: Label,
        mut state_of: impl FnMut(&Literal) -> LiteralState,
    ) -> Option<Row> {
        let (mut terms, mut least, mut lowest) = (Vec::new(), self.least, 0);
        for &(ref literal, coefficient) in &self.terms {
            match state_of(literal) {
                LiteralState::Settled(is_true) => least -= coefficient * i32::from(is_true),
                LiteralState::Unknown => least -= coefficient.max(0),
                LiteralState::Open(variable, height) => {
                    terms.push((variable, f64::from(coefficient) / height));
                    lowest += coefficient.min(0);
                }
            }
        }
        (least > lowest).then_some(Row { label, terms, least: f64::from(least) })
    }
}
