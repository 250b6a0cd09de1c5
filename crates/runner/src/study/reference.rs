//! The cost that deviations are measured from.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Reference {
    pub cost: f64,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Proven.
    Optimal,
    /// The cheapest feasible design seen, which may be beaten.
    BestKnown,
    /// No design is known to be feasible; this is the dearest one returned.
    None,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::BestKnown => "best-known",
            Self::None => "none",
        }
    }
}

impl Reference {
    pub fn is_optimal(&self) -> bool {
        self.kind == Kind::Optimal
    }

    /// The percentage by which `cost` exceeds the reference (eq. 18).
    pub fn delta(self, cost: f64) -> f64 {
        // Two sums of decimal costs can differ in their last bits.
        if (cost - self.cost).abs() <= 1e-12 * self.cost {
            0.0
        } else {
            100.0 * (cost - self.cost) / self.cost
        }
    }
}
