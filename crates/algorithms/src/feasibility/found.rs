//! A design as it is reported.

use super::{Tally, Verifier};
use crate::Problem;
use crate::deadline::Deadline;
use crate::network::Design;
use crate::reliability::Evidence;

/// A design, with what is known of its reliability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Indices into the problem's links, ascending.
    pub links: Vec<usize>,
    /// The total cost of those links, built ones included.
    pub cost: f64,
    /// The design's reliability.
    pub evidence: Evidence,
    /// Whether the evidence shows that it meets the target, and it is within any budget.
    pub feasible: bool,
}

impl Found {
    pub(crate) fn new(problem: &Problem, design: &Design, evidence: Evidence) -> Self {
        let links = design.sorted_links();
        let cost = problem.network().cost_of(&links);
        Self {
            links,
            cost,
            evidence,
            feasible: problem.is_met_by(evidence.assured()) && problem.affords(cost),
        }
    }

    /// The design that takes every candidate link, evaluated as a run's best design is.
    pub fn whole_network(problem: &Problem, seed: u64) -> Self {
        Self::whole_network_at(problem, seed, Evidence::ERROR_RATE)
    }

    pub(crate) fn whole_network_at(problem: &Problem, seed: u64, error_rate: f64) -> Self {
        let design = Design::with_links(problem, 0..problem.network().links().len());
        let mut verifier = Verifier::new(
            problem,
            [seed; 2],
            Deadline::default(),
            false,
            error_rate,
            &Tally::default(),
        );
        Self::new(problem, &design, verifier.best_evidence(&design))
    }
}
