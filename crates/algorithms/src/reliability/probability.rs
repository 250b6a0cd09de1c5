//! The reliability of a part of a network, and how parts combine.

use crate::Link;

/// A probability of working together with its complement, each computed directly, so that
/// whichever is small keeps its digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reliability {
    pub(crate) up: f64,
    pub(crate) down: f64,
}

impl Reliability {
    pub(crate) const PERFECT: Self = Self { up: 1.0, down: 0.0 };
    pub(crate) const NONE: Self = Self { up: 0.0, down: 1.0 };

    /// The start of a sum over outcomes.
    pub(crate) const ZERO: Self = Self { up: 0.0, down: 0.0 };

    /// The reliability whose negative logarithm is `risk`.
    pub(crate) fn of_risk(risk: f64) -> Self {
        Self { up: libm::exp(-risk), down: -libm::expm1(-risk) }
    }

    /// The sum of outcomes, each with its probability.
    pub(crate) fn weighted_sum(terms: impl Iterator<Item = (Self, f64)>) -> Self {
        terms.fold(Self::ZERO, |sum, (term, weight)| Self {
            up: sum.up + term.up * weight,
            down: sum.down + term.down * weight,
        })
    }

    pub(crate) fn of(up: f64) -> Self {
        Self { up, down: 1.0 - up }
    }

    /// The probability of working.
    pub fn value(self) -> f64 {
        // Near 1 the complement is the more precise of the two.
        if self.down < 0.25 { 1.0 - self.down } else { without_subnormal(self.up) }
    }

    /// The probability of failing.
    pub fn unreliability(self) -> f64 {
        without_subnormal(self.down.min(1.0))
    }

    /// -ln(reliability), which adds up over independent parts.
    pub(crate) fn risk(self) -> f64 {
        if self.down < 0.5 { -libm::log1p(-self.down) } else { -libm::log(self.up) }
    }

    /// Both of two independent parts must work.
    #[inline]
    pub(crate) fn and(self, other: Self) -> Self {
        Self { up: self.up * other.up, down: self.down + self.up * other.down }
    }

    /// Either of two independent parts is enough.
    #[inline]
    pub(crate) fn or(self, other: Self) -> Self {
        Self { up: self.up + self.down * other.up, down: self.down * other.down }
    }

    /// Joins two links in series. Returns the probability that the node between them is attached at
    /// all, and given that, the probability that its neighbours are joined through it.
    #[inline]
    pub(crate) fn in_series(self, other: Self) -> (Self, Self) {
        let attached = self.or(other);
        let half_up = self.up * other.down + self.down * other.up;
        (attached, Self { up: self.up * other.up / attached.up, down: half_up / attached.up })
    }
}

/// A product that has sunk below the normal numbers has lost its digits, and may even stop falling.
#[inline]
fn without_subnormal(probability: f64) -> f64 {
    if probability < f64::MIN_POSITIVE { 0.0 } else { probability }
}

/// A link, or several reduced to one, as the reliability computations see it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Connection {
    pub ends: [usize; 2],
    pub reliability: Reliability,
}

impl From<&Link> for Connection {
    #[inline]
    fn from(link: &Link) -> Self {
        let reliability = Reliability { up: link.reliability, down: link.unreliability() };
        Self { ends: link.ends, reliability }
    }
}
