//! How to sample a design so that its unreliability can be bounded.

use crate::Problem;
use crate::reliability::sampled::batches::Sampling;
use crate::reliability::sampled::contraction::Contraction;
use crate::reliability::{Estimate, System};

/// Crude sampling, whose bounds are exact, is kept if a design at the target would show this many
/// failures.
const AMPLE_FAILURES: f64 = 1e4;

/// A design that is far from the target shows it within this many times the fewest samples.
const FEW_CRUDE: u64 = 64;
const FEW_CONTRACTIONS: u64 = 4;

/// Those must not take more draws than this, since they are drawn even when time has run out.
const FEW_DRAWS: u64 = 1_000_000_000;

pub(super) struct SamplingPlan<'a> {
    pub problem: &'a Problem,
    pub sampling: Sampling,
}

impl<'a> SamplingPlan<'a> {
    pub fn crude(problem: &'a Problem, links: &[usize]) -> Self {
        Self { problem, sampling: Sampling::Crude(System::of_links(problem.network(), links)) }
    }

    /// The better estimator for a test of so many draws.
    pub fn for_effort(problem: &'a Problem, links: &[usize], draws: f64) -> Self {
        let allowed = 1.0 - problem.least_reliability();
        if allowed * draws / links.len().max(1) as f64 >= AMPLE_FAILURES {
            return Self::crude(problem, links);
        }
        let contraction = Contraction::new(&System::of_links(problem.network(), links));
        Self { problem, sampling: Sampling::Contraction(contraction) }
    }

    pub fn few_samples(&self) -> u64 {
        let is_crude = matches!(self.sampling, Sampling::Crude(_));
        let fewest = self.sampling.fewest_samples();
        let few = fewest * if is_crude { FEW_CRUDE } else { FEW_CONTRACTIONS };
        few.min(FEW_DRAWS / self.sampling.draws_per_sample()).max(fewest)
    }

    /// The relative standard error of so many samples of a design at the target, which is like the
    /// one that was `measured`.
    pub fn error_of(&self, samples: u64, measured: Estimate) -> f64 {
        match self.sampling {
            Sampling::Crude(_) => {
                1.0 / ((1.0 - self.problem.least_reliability()) * samples as f64).sqrt()
            }
            Sampling::Contraction(_) => {
                measured.relative_error() * (measured.samples as f64 / samples as f64).sqrt()
            }
        }
    }
}
