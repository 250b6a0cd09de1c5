//! The names by which subproblems know each other's variables.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::simplex::Label;
use super::zero_half_cut::ZeroHalfCut;
use crate::branch_and_cut::scenarios::Scenario;
use crate::network::Side;

/// What a variable stands for, the same in every subproblem.
#[derive(Hash)]
pub enum Name<'a> {
    Link(usize),
    /// A node, and the degree that the step takes it from.
    Step(usize, usize),
    Credit(&'a Side),
    /// The others are slacks.
    LeastDegree(usize),
    MostDegree(usize),
    Nodes,
    Links,
    Budget,
    Cut(&'a Side, Option<(usize, u64)>, Option<&'a Side>),
    ZeroHalfCut(&'a ZeroHalfCut),
    Partition(&'a [usize]),
    CutLimit(&'a Side, usize, bool),
    Probe(Label),
    CutAfter(Scenario, &'a Side),
}

impl Name<'_> {
    pub fn label(&self) -> Label {
        FxBuildHasher.hash_one(self)
    }
}
