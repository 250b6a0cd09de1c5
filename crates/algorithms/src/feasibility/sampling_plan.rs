//! How to sample a design so that enough failures show to bound its unreliability.

use crate::Problem;
use crate::reliability::sampled::RareFailures;
use crate::reliability::{Estimate, Sampler};

/// A rare-failure sample takes about as long as this many plain ones.
const RARE_SAMPLE_COST: u64 = 8;

/// Plain sampling is kept if a design at the target would show the first number of failures. The
/// other estimators aim for the second.
const AMPLE_FAILURES: f64 = 1e4;
const FEWEST_FAILURES: f64 = 100.0;

enum Estimator {
    Plain,
    /// Only states with enough failed links to disconnect.
    Rare(RareFailures),
    /// Every unreliability q raised to q^(1/t), which raises the network's to U^(1/t) or more.
    Tilted(f64),
}

pub(super) struct SamplingPlan<'a> {
    pub problem: &'a Problem,
    links: &'a [usize],
    estimator: Estimator,
}

impl<'a> SamplingPlan<'a> {
    pub fn plain(problem: &'a Problem, links: &'a [usize]) -> Self {
        Self { problem, links, estimator: Estimator::Plain }
    }

    /// The best estimator for a test of so many draws.
    pub fn for_effort(problem: &'a Problem, links: &'a [usize], draws: f64) -> Self {
        let plain = Self::plain(problem, links);
        let failures = |plan: &Self| plan.failure_rate() * draws / plan.draws_per_sample() as f64;
        if failures(&plain) >= AMPLE_FAILURES {
            return plain;
        }
        let rare = RareFailures::new(problem.network(), links).map(|rare| Self {
            problem,
            links,
            estimator: Estimator::Rare(rare),
        });
        let wanted_rate = (FEWEST_FAILURES * plain.draws_per_sample() as f64 / draws).min(0.01);
        let exponent = (libm::log(plain.failure_rate()) / libm::log(wanted_rate)).max(1.0);
        let tilted = Self { problem, links, estimator: Estimator::Tilted(exponent) };
        rare.into_iter()
            .chain([plain])
            .find(|plan| failures(plan) >= FEWEST_FAILURES / 2.0)
            .unwrap_or(tilted)
    }

    /// The share of samples that fail if the design is just at the target.
    pub fn failure_rate(&self) -> f64 {
        let allowed = 1.0 - self.problem.least_reliability();
        match &self.estimator {
            Estimator::Plain => allowed,
            Estimator::Rare(rare) => allowed / rare.probability(),
            Estimator::Tilted(exponent) => libm::pow(allowed, exponent.recip()),
        }
    }

    pub fn draws_per_sample(&self) -> u64 {
        self.links.len().max(1) as u64
            * if matches!(self.estimator, Estimator::Rare(_)) { RARE_SAMPLE_COST } else { 1 }
    }

    pub fn sample(&self, seed: u64, samples: u64) -> Estimate {
        let (network, mut sampler) = (self.problem.network(), Sampler::new(seed));
        match &self.estimator {
            Estimator::Plain => sampler.of_links(network, self.links, samples),
            Estimator::Rare(rare) => sampler.sample_rare(rare, samples),
            Estimator::Tilted(exponent) => {
                sampler.sample_tilted(network, self.links, *exponent, samples)
            }
        }
    }
}
