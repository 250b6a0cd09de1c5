//! A design as it is reported.

use super::{Tally, Verifier};
use crate::Problem;
use crate::deadline::Deadline;
use crate::network::Design;
use crate::reliability::{Availabilities, Detail, Evidence, Exact, ServiceModel};

/// A design, with what is known of its reliability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Indices into the problem's links, ascending.
    pub links: Vec<usize>,
    /// The total cost of those links, built ones included.
    pub cost: f64,
    /// The design's reliability. With a service, it is the sites' mean availability.
    pub evidence: Evidence,
    /// With a service, the availability of each of its sites, in their order.
    pub sites: Vec<Evidence>,
    /// Whether the evidence shows that it meets the target, and it is within any budget.
    pub feasible: bool,
}

impl Found {
    /// If the `standing` of a service is an estimate, the sites have been `sampled`.
    pub(crate) fn new(
        problem: &Problem,
        design: &Design,
        standing: Evidence,
        sampled: Option<Availabilities>,
    ) -> Self {
        let links = design.sorted_links();
        let cost = problem.network().cost_of(&links);
        let exactly = || {
            ServiceModel::new(problem.network(), &links)?
                .exactly(&Exact::default(), Detail::Sites)
                .ok()
        };
        let sites = if standing.estimate().is_none() { exactly() } else { sampled };
        let (evidence, sites) = sites.map_or((standing, Vec::new()), |it| (it.mean, it.sites));
        let feasible = problem.is_met_by(standing.assured()) && problem.affords(cost);
        Self { links, cost, evidence, sites, feasible }
    }

    /// The design with the `standing` that the verifier has given it.
    pub(crate) fn verified(verifier: &Verifier, design: &Design, standing: Evidence) -> Self {
        let sampled = verifier.sampled_sites(design, standing).cloned();
        Self::new(verifier.problem(), design, standing, sampled)
    }

    /// The design that takes every candidate link, evaluated as a run's best design is.
    pub fn whole_network(problem: &Problem, seed: u64) -> Self {
        Self::whole_network_at(problem, seed, Evidence::ERROR_RATE, Deadline::default())
    }

    pub(crate) fn whole_network_at(
        problem: &Problem,
        seed: u64,
        error_rate: f64,
        deadline: Deadline,
    ) -> Self {
        let design = Design::with_links(problem, 0..problem.network().links().len());
        let mut verifier =
            Verifier::new(problem, [seed; 2], deadline, false, error_rate, &Tally::default());
        let standing = verifier.best_evidence(&design);
        Self::verified(&verifier, &design, standing)
    }
}
