//! How to sample a design so that enough failures show to bound its unreliability.

use crate::Problem;
use crate::reliability::sampled::RareFailures;
use crate::reliability::{Estimate, Sampler};

/// A rare-failure sample takes about as long as this many plain ones.
const RARE_SAMPLE_COST: u64 = 8;

/// The failures that a design at the target should show: enough to be sharp, and enough at all.
const AMPLE_FAILURES: f64 = 1e4;
const FEWEST_FAILURES: f64 = 100.0;

enum Method {
    Plain,
    /// Only states with enough failed links to disconnect.
    Rare(RareFailures),
    /// Every unreliability q raised to q^(1/t), which raises the network's to U^(1/t) or more.
    Harsher(f64),
}

pub(super) struct Subject<'a> {
    pub problem: &'a Problem,
    links: &'a [usize],
    method: Method,
}

impl<'a> Subject<'a> {
    pub fn plain(problem: &'a Problem, links: &'a [usize]) -> Self {
        Self { problem, links, method: Method::Plain }
    }

    /// The best method for a test of so many draws.
    pub fn for_effort(problem: &'a Problem, links: &'a [usize], draws: f64) -> Self {
        let plain = Self::plain(problem, links);
        let failures =
            |subject: &Self| subject.failure_rate() * draws / subject.draws_per_sample() as f64;
        if failures(&plain) >= AMPLE_FAILURES {
            return plain;
        }
        let rare = RareFailures::new(problem.network(), links).map(|rare| Self {
            problem,
            links,
            method: Method::Rare(rare),
        });
        let wanted_rate = (FEWEST_FAILURES * plain.draws_per_sample() as f64 / draws).min(0.01);
        let exponent = (libm::log(plain.failure_rate()) / libm::log(wanted_rate)).max(1.0);
        let harsher = Self { problem, links, method: Method::Harsher(exponent) };
        rare.into_iter()
            .chain([plain])
            .find(|subject| failures(subject) >= FEWEST_FAILURES / 2.0)
            .unwrap_or(harsher)
    }

    /// The share of samples that fail if the design is just at the target.
    pub fn failure_rate(&self) -> f64 {
        let allowed = 1.0 - self.problem.threshold();
        match &self.method {
            Method::Plain => allowed,
            Method::Rare(rare) => allowed / rare.probability(),
            Method::Harsher(exponent) => libm::pow(allowed, exponent.recip()),
        }
    }

    pub fn draws_per_sample(&self) -> u64 {
        self.links.len().max(1) as u64
            * if matches!(self.method, Method::Rare(_)) { RARE_SAMPLE_COST } else { 1 }
    }

    pub fn sample(&self, seed: u64, samples: u64) -> Estimate {
        let (network, mut sampler) = (self.problem.network(), Sampler::new(seed));
        match &self.method {
            Method::Plain => sampler.of_links(network, self.links, samples),
            Method::Rare(rare) => sampler.sample_rare(rare, samples),
            Method::Harsher(exponent) => {
                sampler.sample_harsher(network, self.links, *exponent, samples)
            }
        }
    }
}
