//! The choice between exact evaluation and sampling.

use std::time::Instant;

use super::{Evidence, Exact, LinkLoss, OutOfReach, Sampler, link_losses};
use crate::Network;

/// How a reliability is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// Reductions and a dynamic programme.
    Exact,
    /// Independent samples of the links.
    MonteCarlo,
}

/// What [`evaluate`] is asked for, and what it may spend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// `None` is exact if that fits the memory limit, and sampled otherwise.
    pub technique: Option<Technique>,
    /// The bytes that exact evaluation may take.
    pub memory_limit: usize,
    /// How many samples to draw, if it samples.
    pub samples: u64,
    /// The seed of the samples.
    pub seed: u64,
    /// How many of the links whose loss hurts most to list.
    pub critical_links: usize,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            technique: None,
            memory_limit: Exact::DEFAULT_MEMORY_LIMIT,
            samples: 1_000_000,
            seed: 1,
            critical_links: 0,
        }
    }
}

/// What [`evaluate`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assessment {
    /// The network's reliability.
    pub evidence: Evidence,
    /// The wall-clock time that `evidence` took.
    pub seconds: f64,
    /// The links whose loss hurts most, worst first.
    pub critical_links: Vec<LinkLoss>,
}

/// The reliability of `network`. It fails only if [`Technique::Exact`] is asked for.
pub fn evaluate(network: &Network, request: &Request) -> Result<Assessment, OutOfReach> {
    let Request { technique, memory_limit, samples, seed, critical_links } = *request;
    let exact = || Exact::with_memory_limit(memory_limit).reliability(network).map(Evidence::Exact);
    let sampled = || {
        let estimate = Sampler::new(seed).estimate(network, samples);
        let lower_bound = 1.0 - estimate.unreliability_at_most(Evidence::ERROR_RATE);
        Evidence::Sampled { estimate, lower_bound }
    };
    let started = Instant::now();
    let evidence = match technique {
        Some(Technique::Exact) => exact()?,
        Some(Technique::MonteCarlo) => sampled(),
        None => exact().unwrap_or_else(|OutOfReach| sampled()),
    };
    let (seconds, mut losses) = (started.elapsed().as_secs_f64(), Vec::new());
    if critical_links > 0 {
        let memory_limit = matches!(evidence, Evidence::Exact(_)).then_some(memory_limit);
        losses = link_losses(network, memory_limit, samples, seed);
        losses.truncate(critical_links);
    }
    Ok(Assessment { evidence, seconds, critical_links: losses })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::complete;

    #[test]
    fn sampling_stands_in_for_an_exact_value_only_where_the_request_leaves_the_choice_open() {
        let method = |nodes, technique| {
            let request = Request { technique, samples: 100, ..Request::default() };
            evaluate(&complete(nodes, 0.9, 1), &request).map(|found| found.evidence.method())
        };
        assert_eq!([method(5, None), method(40, None)], [Ok("exact"), Ok("monte-carlo")]);
        assert_eq!(method(5, Some(Technique::MonteCarlo)), Ok("monte-carlo"));
        assert_eq!(method(40, Some(Technique::Exact)), Err(OutOfReach));
    }
}
