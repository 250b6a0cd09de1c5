//! The probabilistic solution discovery algorithm of Marquez and Rocco (section 4.4).

use super::SAMPLES_KNOWN_FAILURES;
use super::generators::{Generator, Mechanism};
use super::population::Population;
use super::probabilities::Probabilities;
use crate::heuristics::penalty::{PENALTY_REVISION, Penalty, penalty_parameter};
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Acceptance, Rng, Stop};

/// Draws c * |V| networks an iteration, of which the best S are a share `rho`.
pub(crate) struct Sda;

impl Algorithm for Sda {
    fn name(&self) -> &'static str {
        "sda"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::new("c", Range::Count(1), 1000.0),
            Parameter::new("rho", Range::Share, 0.03),
            penalty_parameter(10.0),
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
        let best_count = population.quantile(parameters.number("rho"));
        let mut generator = Generator::new(problem, Mechanism::Independent);
        let mut screen = search.screen();
        let penalty = Penalty::new(problem, parameters.number("penalty"));
        loop {
            for member in population.members() {
                generator.draw(&mut member.design, &p, &mut screen, rng);
                member.score = penalty.score_sampling_all(&member.design, &mut screen, search)?;
            }
            // Unsmoothed: p becomes each link's frequency among the best.
            p.move_towards(population.best(best_count), 1.0);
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
