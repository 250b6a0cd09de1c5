//! The cost that deviations are measured from.

use anyhow::{Result, bail};
use netrel_algorithms::{Method, Problem, Settings, Status, solve};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Loaded;
use crate::error::BadInput;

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
    fn search(problem: &Problem) -> Result<Option<Self>> {
        let links = problem.network().links().len() as u64;
        let mut settings = Settings::new(0);
        settings.evaluations = Some((2_000_000_000 / links.pow(2).max(1)).clamp(1, 100_000));
        let solution = solve(problem, &Method::Exact, &settings)?;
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

/// Gives a reference to each instance that lacks one, where the search finds a design.
pub fn search_missing(loaded: &mut Loaded) -> Result<()> {
    let instances = loaded.study.instances.par_iter_mut().zip(&loaded.cases);
    instances.filter(|(instance, _)| instance.reference.is_none()).try_for_each(
        |(instance, case)| {
            instance.reference = Reference::search(&case.problem)?;
            if instance.reference.is_some_and(|reference| reference.cost == 0.0) {
                let name = &instance.name;
                bail!(BadInput(format!(
                    "{name}: a feasible design costs 0, so a percentage above it has no meaning; \
                     leave the instance out, or use `netrel solve`"
                )));
            }
            Ok(())
        },
    )
}
