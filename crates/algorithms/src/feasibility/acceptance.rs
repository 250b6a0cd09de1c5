//! When a would-be best design is accepted.

use std::fmt;
use std::str::FromStr;

use super::verifier::Verifier;
use crate::network::Design;
use crate::reliability::{Evidence, Reliability};
use crate::{Error, Problem};

/// An estimate that would mislead less often than this leaves no doubt.
const DOUBT: f64 = 1e-12;

/// The rule by which a design cheaper than the best so far replaces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// A fresh estimate reaches the target, as published.
    MonteCarlo,
    /// A design must reach the target by that estimate, and then by its exact reliability.
    Confirmed,
    /// The exact reliability reaches the target, and exact values replace all estimates.
    Exact,
}

impl Acceptance {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::MonteCarlo, Self::Confirmed, Self::Exact];

    /// The name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::MonteCarlo => "monte-carlo",
            Self::Confirmed => "confirmed",
            Self::Exact => "exact",
        }
    }

    /// Decides on a would-be best design. One that is known to fail is not sampled again.
    #[inline]
    pub(crate) fn test(self, design: &Design, verifier: &mut Verifier) -> Decision {
        if self != Self::Confirmed {
            return self.test_afresh(design, verifier);
        }
        let known = verifier.known(design).map(|known| Decision::on(known, verifier.problem()));
        let failure = known.filter(|known| !known.passes);
        let decision = failure.unwrap_or_else(|| self.test_afresh(design, verifier));
        if known.is_none() && !decision.passes {
            verifier.learn_if_cheap(design);
        }
        decision
    }

    /// The rule just as it is stated, for algorithms that sample every candidate.
    #[inline]
    pub(crate) fn test_afresh(self, design: &Design, verifier: &mut Verifier) -> Decision {
        if self != Self::Exact {
            let sampled = Decision::on_estimate(verifier.estimate(design), verifier.problem());
            if self == Self::MonteCarlo || !sampled.passes {
                return sampled;
            }
        }
        Decision::on(verifier.verify(design), verifier.problem())
    }

    /// Decides on a design that is too dear to be the best. It gets no certificate, so a large one
    /// near the target does not pass.
    pub(crate) fn test_cheaply(self, design: &Design, verifier: &mut Verifier) -> Decision {
        let problem = verifier.problem();
        let quickly =
            |verifier: &mut Verifier| Some(Decision::on(verifier.quickly(design)?, problem));
        if self == Self::Exact
            && let Some(known) = quickly(verifier)
        {
            return known;
        }
        let estimate = verifier.estimate(design);
        let sampled = Decision::on_estimate(estimate, problem);
        if self == Self::MonteCarlo || !sampled.passes || surely_passes(estimate, verifier) {
            return sampled;
        }
        quickly(verifier).unwrap_or(Decision { passes: false, ..sampled })
    }

    /// The reliability of a design that is too dear to be the best, and so needs no decision.
    pub(crate) fn measure(self, design: &Design, verifier: &mut Verifier) -> f64 {
        let known = if self == Self::Exact { verifier.quickly(design) } else { None };
        known.map_or_else(|| verifier.estimate(design), |it| it.reliability()).value()
    }
}

/// What a rule makes of a design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub passes: bool,
    /// The estimate, or the exact value where that decided.
    pub reliability: f64,
    pub is_exact: bool,
}

impl Decision {
    #[inline]
    pub fn on(evidence: Evidence, problem: &Problem) -> Self {
        Self {
            passes: problem.is_met_by(evidence.assured()),
            reliability: evidence.value(),
            is_exact: matches!(evidence, Evidence::Exact(_)),
        }
    }

    fn on_estimate(estimate: Reliability, problem: &Problem) -> Self {
        let reliability = estimate.value();
        Self { passes: problem.is_met_by(reliability), reliability, is_exact: false }
    }

    /// Whether it turns down a design that may meet the target all the same. The limit on the failures
    /// that such a design could show is Bernstein's.
    pub fn refuses_on_estimate(self, design: &Design, verifier: &Verifier) -> bool {
        let problem = verifier.problem();
        let is_known_to_fail = |known: Evidence| !problem.is_met_by(known.assured());
        if self.passes || self.is_exact || verifier.known(design).is_some_and(is_known_to_fail) {
            return false;
        }
        let (samples, surprise) = (verifier.sampling.samples as f64, -libm::log(DOUBT));
        let expected = samples * (1.0 - problem.least_reliability());
        let most = expected + (2.0 * expected * surprise).sqrt() + 2.0 / 3.0 * surprise;
        samples * (1.0 - self.reliability) <= most
    }
}

/// Whether a design below the target would show so few failures less often than `DOUBT`, by
/// Chernoff's bound. This spares dense designs an exact evaluation, which is slowest on them.
fn surely_passes(estimate: Reliability, verifier: &Verifier) -> bool {
    let samples = verifier.sampling.samples as f64;
    let expected = samples * (1.0 - verifier.problem().least_reliability());
    verifier.sampling.estimator.is_rigorous()
        && samples * estimate.unreliability()
            <= expected - (-2.0 * expected * libm::log(DOUBT)).sqrt()
}

impl FromStr for Acceptance {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().copied().find(|mode| mode.name() == name);
        known.ok_or_else(|| Error::UnknownAcceptance(name.to_owned()))
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
