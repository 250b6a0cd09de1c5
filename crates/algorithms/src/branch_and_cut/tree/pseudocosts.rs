//! What branchings have done to the bound so far, as a guide to the next ones.

use rustc_hash::FxHashMap;

use crate::branch_and_cut::lp::simplex::Label;

/// One half of a branching, which moves a sum by `distance` from a solution with this bound.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub sum: Label,
    pub half: usize,
    pub distance: f64,
    pub bound: f64,
}

impl Origin {
    /// The half has turned out to have this bound.
    pub fn at(self, bound: f64) -> Observation {
        let rate = (bound - self.bound).max(0.0) / self.distance;
        Observation { sum: self.sum, half: self.half, rate }
    }
}

pub struct Observation {
    sum: Label,
    half: usize,
    rate: f64,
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
