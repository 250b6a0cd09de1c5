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
///
/// Under a budget the same rule decides whether a design is more reliable than the best so far.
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

    /// Under a budget, decides whether a design fails less often than `to_beat`. With `skips_known`, one whose
    /// exact value is known is not sampled again.
    pub(crate) fn compare(
        self,
        design: &Design,
        to_beat: f64,
        skips_known: bool,
        verifier: &mut Verifier,
    ) -> Decision {
        let problem = verifier.problem();
        let against_best = |decision: Decision| Decision {
            passes: problem
                .is_more_reliable([decision.reliability, decision.unreliability], to_beat),
            ..decision
        };
        let is_known = self == Self::Confirmed && skips_known && verifier.known(design).is_some();
        // A large design gets its close estimate only if a rough one shows that it may be the best.
        let is_quick = self == Self::Exact && verifier.quickly(design).is_some();
        if !(is_known || is_quick) {
            let sampled = against_best(Decision::on_estimate(verifier.estimate(design), problem));
            if self == Self::MonteCarlo || !sampled.passes {
                return sampled;
            }
        }
        match verifier.precisely_if_below(design, to_beat) {
            Ok(evidence) => against_best(Decision::on(evidence, problem)),
            Err(floor) => Decision { passes: false, ..Decision::on_estimate(floor, problem) },
        }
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
    pub unreliability: f64,
    pub is_exact: bool,
}

impl Decision {
    #[inline]
    pub fn on(evidence: Evidence, problem: &Problem) -> Self {
        Self {
            passes: problem.is_met_by(evidence.assured()),
            reliability: evidence.value(),
            unreliability: evidence.reliability().unreliability(),
            is_exact: matches!(evidence, Evidence::Exact(_)),
        }
    }

    fn on_estimate(estimate: Reliability, problem: &Problem) -> Self {
        let (reliability, unreliability) = (estimate.value(), estimate.unreliability());
        Self { passes: problem.is_met_by(reliability), reliability, unreliability, is_exact: false }
    }

    /// Whether it turns down a design that may all the same fail less often than is `allowed`. The limit on
    /// the failures that such a design could show is Bernstein's.
    pub fn refuses_on_estimate(self, design: &Design, allowed: f64, verifier: &Verifier) -> bool {
        let is_known_to_fail = |known: Evidence| 1.0 - known.assured() > allowed;
        if self.passes || self.is_exact || verifier.known(design).is_some_and(is_known_to_fail) {
            return false;
        }
        let (samples, surprise) = (verifier.sampling.samples as f64, -libm::log(DOUBT));
        let expected = samples * allowed.min(1.0);
        let most = expected + (2.0 * expected * surprise).sqrt() + 2.0 / 3.0 * surprise;
        samples * self.unreliability <= most
    }
}

/// Whether a design below the target would show so few failures less often than `DOUBT`, by
/// Chernoff's bound. This spares dense designs an exact evaluation, which is slowest on them.
fn surely_passes(estimate: Reliability, verifier: &Verifier) -> bool {
    let samples = verifier.sampling.samples as f64;
    let expected = samples * (1.0 - verifier.problem().least_reliability());
    !verifier.problem().has_service()
        && verifier.sampling.estimator.is_rigorous()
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
