//! What branchings have done to the bound so far, as a guide to the next ones.

use rustc_hash::FxHashMap;

use crate::branch_and_cut::lp::simplex::Label;
use crate::branch_and_cut::lp::subproblem::Origin;

/// The gain in the bound that one child of a branching showed, per unit of distance.
pub struct Observation {
    sum: Label,
    half: usize,
    rate: f64,
}

impl Observation {
    /// Compares a child's `bound` with that of its parent.
    pub fn new(origin: Origin, bound: f64) -> Self {
        let rate = (bound - origin.bound).max(0.0) / origin.distance;
        Self { sum: origin.sum, half: origin.half, rate }
    }
}

/// The means of the gains for a unit of distance, for each half.
#[derive(Clone, Copy, Default)]
pub struct Record {
    totals: [f64; 2],
    counts: [f64; 2],
}

impl Record {
    pub fn observations(&self) -> f64 {
        self.counts[0].min(self.counts[1])
    }

    /// `guess` counts as one more observation.
    pub fn rates(&self, guess: f64) -> [f64; 2] {
        [0, 1].map(|half| (self.totals[half] + guess) / (self.counts[half] + 1.0))
    }
}

#[derive(Default)]
pub struct Pseudocosts(FxHashMap<Label, Record>);

impl Pseudocosts {
    pub fn learn(&mut self, Observation { sum, half, rate }: Observation) {
        let record = self.0.entry(sum).or_default();
        record.totals[half] += rate;
        record.counts[half] += 1.0;
    }

    pub fn of(&self, sum: Label) -> Record {
        self.0.get(&sum).copied().unwrap_or_default()
    }
}
