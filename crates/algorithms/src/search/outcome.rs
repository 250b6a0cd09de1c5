//! What an evaluation and a run leave behind.

use crate::{Calls, Found, Stop};

/// What [`Search::evaluate`](crate::Search::evaluate) makes of one design.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The total cost of its links, built ones included.
    pub cost: f64,
    /// The design's reliability, or an estimate of it.
    pub reliability: f64,
    /// Its complement, with all its digits.
    pub unreliability: f64,
    /// Whether `reliability` is exact.
    pub is_exact: bool,
    /// Whether it was shown to meet the target, by the run's rule of acceptance. Under a budget, whether
    /// it is within the budget and joins the terminals.
    pub feasible: bool,
    /// Whether it was turned down on an estimate alone, and may meet the target, or under a budget be the best, all the same. Another
    /// evaluation draws a fresh estimate.
    pub refused_on_estimate: bool,
}

/// A moment at which a run accepted a new best design.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// The evaluations made by then.
    pub evaluations: u64,
    /// The CPU time that the calling thread had spent on the run by then.
    pub seconds: f64,
    /// The new best design's cost.
    pub cost: f64,
    /// The unreliability by which it was accepted, which under `monte-carlo` is an estimate.
    pub unreliability: f64,
}

/// The result of one run of a heuristic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The cheapest accepted design, or under a budget the most reliable. Under `monte-carlo` acceptance it may be infeasible.
    pub best: Option<Found>,
    /// Why the run ended.
    pub stop: Stop,
    /// The candidate networks evaluated.
    pub evaluations: u64,
    /// How often each tool was used.
    pub calls: Calls,
    /// The CPU time of the calling thread.
    pub seconds: f64,
    /// Every improvement, in order.
    pub trace: Vec<Improvement>,
}
