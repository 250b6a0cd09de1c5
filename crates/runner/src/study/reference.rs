//! The cost that deviations are measured from.

use anyhow::Result;
use netrel_algorithms::{Method, Problem, Status, solve};
use serde::{Deserialize, Serialize};

use super::StudyOptions;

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
    /// A search limited by subproblems and not by the clock, so that every machine finds the same.
    pub(super) fn search(problem: &Problem, options: &StudyOptions) -> Result<Option<Self>> {
        let links = problem.network().links().len() as u64;
        let mut settings = options.settings(0);
        settings.evaluations = Some((2_000_000_000 / links.pow(2).max(1)).clamp(1, 100_000));
        let solution = solve(problem, &Method::Exact, &settings)?;
        options.check_interrupt()?;
        let kind = if solution.status == Status::Optimal { Kind::Optimal } else { Kind::BestKnown };
        Ok(solution.best.map(|best| Self { cost: best.cost, kind }))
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
