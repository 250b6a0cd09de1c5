//! What a run leaves behind.

use super::Deadline;
use crate::Problem;
use crate::feasibility::Verifier;
use crate::network::Design;
use crate::reliability::Evidence;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It accepted a design no dearer than the known optimum.
    Reference,
    /// It used up its evaluations.
    Budget,
    /// It reached its time limit.
    TimeLimit,
    /// It was asked to stop.
    Interrupted,
}

impl Stop {
    /// The name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reference => "reference",
            Self::Budget => "budget",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
        }
    }
}

/// A design, with what is known of its reliability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Indices into the problem's links, ascending.
    pub links: Vec<usize>,
    /// The total cost of those links, built ones included.
    pub cost: f64,
    /// Its reliability.
    pub evidence: Evidence,
    /// Whether the evidence shows that it meets the target.
    pub feasible: bool,
}

impl Found {
    pub(crate) fn new(problem: &Problem, design: &Design, evidence: Evidence) -> Self {
        let links = design.sorted_links();
        let cost = problem.network().cost_of(&links);
        Self { links, cost, evidence, feasible: problem.is_met_by(evidence.assured()) }
    }

    /// The design that takes every candidate link, evaluated as a run's best design is.
    pub fn whole_network(problem: &Problem, seed: u64) -> Self {
        let design = Design::with_links(problem, 0..problem.network().links().len());
        Verifier::new(problem, seed, Deadline::default(), false).describe(&design)
    }
}

/// A moment at which a run accepted a new best design.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// The evaluations made by then.
    pub evaluations: u64,
    /// The CPU time that the calling thread had spent on the run by then.
    pub seconds: f64,
    /// The new best cost.
    pub cost: f64,
}

/// The result of one run of a heuristic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The cheapest accepted design. Under `monte-carlo` acceptance it may be infeasible.
    pub best: Option<Found>,
    /// Why the run ended.
    pub stop: Stop,
    /// The candidate networks evaluated.
    pub evaluations: u64,
    /// The CPU time of the calling thread.
    pub seconds: f64,
    /// Every improvement, in order.
    pub trace: Vec<Improvement>,
}
