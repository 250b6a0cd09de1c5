//! The cross-entropy method of Kroese et al. (2007), as the paper adapts it (sections 4.1, 4.4).

use super::SAMPLES_KNOWN_FAILURES;
use super::generators::{Generator, Mechanism};
use super::population::Population;
use super::probabilities::Probabilities;
use crate::heuristics::penalty::{PENALTY_REVISION, Penalty, penalty_parameter};
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Acceptance, Rng, Stop};

pub(crate) struct KroeseCe;

impl Algorithm for KroeseCe {
    fn name(&self) -> &'static str {
        "kroese-ce"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::new("c", Range::Count(1), 500.0),
            Parameter::new("rho", Range::Share, 0.01),
            Parameter::new("alpha", Range::Share, 0.5),
            penalty_parameter(3.0),
        ]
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
        let mut population = Population::new(problem, size);
        let quantile = population.quantile(parameters.number("rho"));
        let mut generator = Generator::new(problem, Mechanism::Permutation);
        let mut screen = search.screen();
        let penalty = Penalty::new(problem, parameters.number("penalty"));
        loop {
            for member in population.members() {
                generator.draw(&mut member.design, &p, &mut screen, rng);
                member.score = penalty.score_sampling_all(&member.design, &mut screen, search)?;
            }
            p.move_towards(population.no_worse_than(quantile), parameters.number("alpha"));
        }
    }

    fn revision(&self) -> u32 {
        PENALTY_REVISION
    }

    fn caveat(&self, acceptance: Acceptance) -> Option<&'static str> {
        (acceptance == Acceptance::Confirmed).then_some(SAMPLES_KNOWN_FAILURES)
    }

    fn population(&self, parameters: &Parameters, nodes: usize) -> usize {
        parameters.count("c") * nodes
    }
}
