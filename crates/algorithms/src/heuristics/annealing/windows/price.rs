//! The price of a unit of risk, by proportional and integral control.

use crate::heuristics::annealing::landscape::{Landscape, Start};

/// At first, the whole threshold is worth this share of a meshed design's cost.
const FIRST_PRICE: f64 = 0.1;

/// The price's logarithm follows that of the risk over the threshold: at once by the first gain, and
/// for good by the second in each sweep.
const PROPORTIONAL_GAIN: f64 = 2.0;
const INTEGRAL_GAIN: f64 = 1.0;
const MOST_ERROR: f64 = 1.0;

/// A start that is far from the threshold comes near it at any price, and must not wind the price up or down.
/// So for these first sweeps, the error is at most the second number.
const FIRST_SWEEPS: (f64, f64) = (3.0, 0.3);

/// It aims a little low, so that a frozen design ends below the threshold.
const AIM: f64 = 0.997;

/// Under a budget, a share of it that is unspent counts as this many times that share of too much risk.
const RISK_PER_COST: f64 = 8.0;

/// The price stays within this factor of the first, even where the threshold is out of reach.
const PRICE_RANGE: f64 = 1e9;

pub(super) struct Price<'a> {
    landscape: Landscape<'a>,
    first: f64,
    /// The logarithm of the settled price over the first.
    steered: f64,
    sweeps: f64,
}

impl<'a> Price<'a> {
    pub fn new(landscape: Landscape<'a>, start: &Start) -> Self {
        let Landscape { problem, candidates, surrogate } = landscape;
        let built = problem.network().cost_of(problem.built());
        let cost = (start.design.cost() - built).max(candidates.cost_spread);
        let guess = FIRST_PRICE * candidates.meshing * cost / surrogate.threshold;
        Self {
            landscape,
            first: start.price.unwrap_or(guess),
            steered: 0.0,
            sweeps: if start.price.is_some() { f64::INFINITY } else { 0.0 },
        }
    }

    /// The price for a batch that covers this share of the nodes of a design with this cost and risk.
    pub fn steer(&mut self, cost: f64, risk: f64, share: f64) -> f64 {
        let Landscape { problem, surrogate, candidates } = self.landscape;
        let error = match problem.budget() {
            None => libm::log((risk / surrogate.threshold / AIM).max(f64::MIN_POSITIVE)),
            Some(budget) => {
                let unspent = problem.ceiling() - cost;
                RISK_PER_COST * unspent / budget.max(candidates.cost_spread) + libm::log(AIM)
            }
        };
        self.sweeps += share;
        let most = if self.is_found() { MOST_ERROR } else { FIRST_SWEEPS.1 };
        let (error, range) = (error.clamp(-most, most), libm::log(PRICE_RANGE));
        self.steered = (self.steered + INTEGRAL_GAIN * share * error).clamp(-range, range);
        self.settled() * libm::exp(PROPORTIONAL_GAIN * error)
    }

    /// Whether the first sweeps are over.
    pub fn is_found(&self) -> bool {
        self.sweeps >= FIRST_SWEEPS.0
    }

    /// The price at which the design would stay at the threshold.
    pub fn settled(&self) -> f64 {
        self.first * libm::exp(self.steered)
    }
}
