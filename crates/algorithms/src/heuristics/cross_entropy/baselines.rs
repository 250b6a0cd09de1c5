//! The two baselines that estimate the reliability of every connected candidate (section 4.4).
//!
//! They differ in how they draw a network, and in how they update the link probabilities.

use super::generators::{Generator, Mechanism};
use super::population::Population;
use super::probabilities::Probabilities;
use crate::heuristics::penalty::{PENALTY_REVISION, Penalty, penalty_parameter};
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Acceptance, Rng, Stop};

const SAMPLES_KNOWN_FAILURES: &str = "Every connected candidate is sampled, as published, even one \
                                      that is known to fail. The other algorithms skip those, \
                                      which saves them time.";

pub(crate) enum Baseline {
    /// The cross-entropy method of Kroese et al. (2007), as the paper adapts it.
    KroeseCe,
    /// The probabilistic solution discovery algorithm of Marquez and Rocco.
    Sda,
}

impl Algorithm for Baseline {
    fn name(&self) -> &'static str {
        match self {
            Self::KroeseCe => "kroese-ce",
            Self::Sda => "sda",
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        let c =
            |default| Parameter::new("c", Range::Count(1), default).tuned_on_log_scale(5.0, 3000.0);
        let rho =
            |default| Parameter::new("rho", Range::Share, default).tuned_on_log_scale(0.002, 0.5);
        let alpha = Parameter::new("alpha", Range::Share, 0.5).tuned(0.05, 1.0);
        match self {
            Self::KroeseCe => vec![c(500.0), rho(0.01), alpha, penalty_parameter(3.0)],
            Self::Sda => vec![c(1000.0), rho(0.03), penalty_parameter(10.0)],
        }
    }

    fn search(
        &self,
        search: &mut Search,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let problem = search.problem();
        let mut p = Probabilities::new(problem.network());
        let size = self.population(parameters, problem.network().nodes());
        let mut population = Population::new(size);
        let quantile = population.quantile(parameters.number("rho"));
        let mechanism = match self {
            Self::KroeseCe => Mechanism::Permutation,
            Self::Sda => Mechanism::Independent,
        };
        let mut generator = Generator::new(problem, mechanism);
        let mut screen = search.screen();
        let penalty = Penalty::new(problem, parameters.number("penalty"));
        loop {
            for member in population.members() {
                generator.draw(&mut member.design, &p, &mut screen, rng);
                member.score = penalty.score_sampling_all(&member.design, &mut screen, search)?;
            }
            match self {
                Self::KroeseCe => {
                    p.move_towards(population.no_worse_than(quantile), parameters.number("alpha"))
                }
                // SDA does not smooth: p becomes each link's frequency among the best.
                Self::Sda => p.move_towards(population.best(quantile), 1.0),
            }
        }
    }

    fn revision(&self) -> u32 {
        PENALTY_REVISION
    }

    fn caveat(&self, acceptance: Acceptance) -> Option<&'static str> {
        (acceptance == Acceptance::Confirmed).then_some(SAMPLES_KNOWN_FAILURES)
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn takes_budget(&self) -> bool {
        true
    }

    fn population(&self, parameters: &Parameters, nodes: usize) -> usize {
        parameters.count("c") * nodes
    }
}
