//! An exact reliability, or an estimate.

use super::{Estimate, Reliability};

/// What is known of a design's reliability.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Evidence {
    /// Computed exactly.
    Exact(Reliability),
    /// Estimated, since the exact value is out of reach.
    #[non_exhaustive]
    Sampled {
        /// The estimate.
        estimate: Estimate,
        /// A one-sided 99.9% confidence bound from below.
        lower_bound: f64,
    },
}

impl Evidence {
    /// The chance that a confidence bound is wrong.
    pub(crate) const ERROR_RATE: f64 = 0.001;

    /// The exact reliability or its estimate.
    pub fn value(&self) -> f64 {
        match self {
            Self::Exact(reliability) => reliability.value(),
            Self::Sampled { estimate, .. } => estimate.reliability().value(),
        }
    }

    /// The reliability that can be relied on: the exact value or the confidence bound.
    pub fn assured(&self) -> f64 {
        match self {
            Self::Exact(reliability) => reliability.value(),
            Self::Sampled { lower_bound, .. } => *lower_bound,
        }
    }

    /// `exact` or `monte-carlo`.
    pub fn method(&self) -> &'static str {
        match self {
            Self::Exact(_) => "exact",
            Self::Sampled { .. } => "monte-carlo",
        }
    }

    /// The estimate, unless the value is exact.
    pub fn estimate(&self) -> Option<Estimate> {
        match self {
            Self::Exact(_) => None,
            Self::Sampled { estimate, .. } => Some(*estimate),
        }
    }

    /// The exact value or the estimate, with its complement.
    pub fn reliability(&self) -> Reliability {
        match self {
            Self::Exact(reliability) => *reliability,
            Self::Sampled { estimate, .. } => estimate.reliability(),
        }
    }
}
