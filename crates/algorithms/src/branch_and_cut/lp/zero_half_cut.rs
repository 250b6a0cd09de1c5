//! Zero-half cuts in terms of designs, so that later subproblems can take them over.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::simplex::{Label, Row};
use crate::network::Side;

/// What is either true or false of a design.
#[derive(Clone, Debug, Hash)]
pub enum Fact {
    HasLink(usize),
    /// A node, and a degree that it exceeds.
    Exceeds(usize, usize),
    /// Exactly two links cross the cut.
    IsPair(Arc<Side>),
}

/// The coefficients of the facts that are true add up to at least `least`.
#[derive(Debug)]
pub struct Rounded {
    pub terms: Vec<(Fact, i32)>,
    pub least: i32,
    /// A hash of the terms, which are too many to hash again and again.
    digest: u64,
}

impl Hash for Rounded {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

/// What a subproblem has made of a fact.
#[derive(Clone, Copy)]
pub enum Fate {
    Settled(bool),
    /// A variable, and its value if the fact is true.
    Open(usize, f64),
    Unknown,
}

impl Rounded {
    pub fn new(terms: Vec<(Fact, i32)>, least: i32) -> Self {
        Self { digest: FxBuildHasher.hash_one(&terms), terms, least }
    }

    /// Returns `None` if the row always holds.
    pub fn row(&self, label: Label, mut fate: impl FnMut(&Fact) -> Fate) -> Option<Row> {
        let (mut terms, mut least, mut lowest) = (Vec::new(), self.least, 0);
        for &(ref fact, coefficient) in &self.terms {
            match fate(fact) {
                Fate::Settled(is_true) => least -= coefficient * i32::from(is_true),
                Fate::Unknown => least -= coefficient.max(0),
                Fate::Open(variable, height) => {
                    terms.push((variable, f64::from(coefficient) / height));
                    lowest += coefficient.min(0);
                }
            }
        }
        (least > lowest).then_some(Row { label, terms, least: f64::from(least) })
    }
}
