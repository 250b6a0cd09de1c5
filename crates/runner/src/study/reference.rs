//! The cost, or under a budget the unreliability, that deviations are measured from.

use netrel_algorithms::Problem;
use serde::{Deserialize, Serialize};

use super::Record;
use crate::explain::method_name;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Reference {
    pub cost: f64,
    /// It is set under a budget, and is then what runs are measured by.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unreliability: Option<f64>,
    /// Whether that unreliability is an estimate.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_estimate: bool,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Proven.
    Optimal,
    /// The best feasible design seen, which may be beaten.
    BestKnown,
    /// No design is known to be feasible; this is the worst one returned.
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
    pub fn of_run(record: &Record, kind: Kind) -> Self {
        let is_exact = record.reliability_method == method_name(true);
        let Record { cost, unreliability, .. } = *record;
        Self { cost, unreliability, is_estimate: unreliability.is_some() && !is_exact, kind }
    }

    pub fn is_optimal(&self) -> bool {
        self.kind == Kind::Optimal
    }

    /// What runs minimise.
    pub fn objective(self) -> f64 {
        self.unreliability.unwrap_or(self.cost)
    }

    /// The percentage by which a run's objective exceeds the reference's (eq. 18).
    pub fn delta(self, objective: f64) -> f64 {
        // Two sums of decimal costs can differ in their last bits, and two unreliabilities in more.
        let rounding = if self.unreliability.is_some() { Problem::EQUAL_SHARE } else { 1e-12 };
        let excess = objective - self.objective();
        if excess.abs() <= rounding * self.objective() {
            0.0
        } else {
            100.0 * excess / self.objective()
        }
    }
}
