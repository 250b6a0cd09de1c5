//! The runs of a study, their budgets and their seeds.

use itertools::{Itertools, iproduct};
use sha2::{Digest, Sha256};

use super::reference::Reference;
use super::{RunBudget, Study, Terms};

/// One run, by its places in the study. Runs sort as the rows of runs.csv do.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub struct Run {
    pub instance: usize,
    pub algorithm: usize,
    /// Replications count from 1.
    pub replication: u32,
}

impl Study {
    /// How many runs the whole study has.
    pub fn run_count(&self) -> usize {
        self.instances
            .len()
            .saturating_mul(self.algorithms.len())
            .saturating_mul(self.replications as usize)
    }

    pub fn runs(&self) -> impl Iterator<Item = Run> + use<> {
        iproduct!(1..=self.replications, 0..self.algorithms.len(), 0..self.instances.len())
            .map(|(replication, algorithm, instance)| Run { instance, algorithm, replication })
    }

    pub fn budget_of(&self, run: Run) -> RunBudget {
        let factor = self.algorithms[run.algorithm].budget_factor;
        let evaluations = self.instances[run.instance].evaluations;
        RunBudget {
            evaluations: evaluations.map(|it| it.saturating_mul(factor.into())),
            seconds: self.seconds.map(|it| it * f64::from(factor)),
        }
    }

    pub fn terms_of(&self, run: Run) -> Terms {
        let optimum = self.instances[run.instance].reference.filter(Reference::is_optimal);
        Terms {
            seed: self.seed_of(run),
            budget: self.budget_of(run),
            acceptance: self.algorithms[run.algorithm].acceptance,
            estimator: self.estimator,
            samples: self.samples,
            optimum: optimum.map(Reference::objective),
            replay_until: None,
        }
    }

    /// The seed comes from what the run is, not from where it stands, so that no other run can
    /// change it. It has 48 bits, which a spreadsheet holds without loss.
    pub fn seed_of(&self, run: Run) -> u64 {
        let configuration = &self.algorithms[run.algorithm];
        let parameters = configuration
            .seeded_parameters()
            // The candidates of a race share their seeds.
            .filter(|_| !configuration.role.is_candidate())
            .map(|(name, value)| match value.as_f64() {
                Some(number) => format!("{name}={:x}", number.to_bits()),
                None => format!("{name}={value}"),
            })
            .join(" ");
        let identity = format!(
            "{}\n{}\n{}\n{parameters}\n{}",
            self.seed, self.instances[run.instance].name, configuration.name, run.replication
        );
        Sha256::digest(identity)[..6].iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte))
    }
}
