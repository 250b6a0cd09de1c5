//! The probabilistic solution discovery algorithm of Marquez and Rocco (section 4.4).

use std::convert::Infallible;
use std::sync::Arc;

use super::generators::{Generator, Mechanism};
use super::population::Population;
use super::probabilities::Probabilities;
use crate::heuristics::Entry;
use crate::heuristics::penalty::{Penalty, penalty_parameter};
use crate::search::{Algorithm, Parameter, Range, Search};
use crate::{Rng, Stop};

pub(crate) const SDA: Entry = Entry {
    name: "sda",
    parameters: &[
        Parameter::new("c", Range::Count(1), 1000.0),
        Parameter::new("rho", Range::Share, 0.03),
        penalty_parameter(10.0),
    ],
    build: |values| {
        Arc::new(Sda {
            c: values.count("c"),
            rho: values.number("rho"),
            penalty: values.number("penalty"),
        })
    },
};

/// Draws c * |V| networks an iteration, of which the best S are a share `rho`.
#[derive(Debug)]
struct Sda {
    c: usize,
    rho: f64,
    penalty: f64,
}

impl Algorithm for Sda {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop> {
        let problem = search.problem();
        let mut p = Probabilities::new(problem.network());
        let mut population = Population::new(problem, self.population(problem.network().nodes()));
        let best_count = population.quantile(self.rho);
        let mut generator = Generator::new(problem, Mechanism::Independent);
        let mut screen = search.screen();
        let penalty = Penalty::new(search.problem(), self.penalty);
        loop {
            for member in population.members() {
                generator.draw(&mut member.design, &p, &mut screen, rng);
                member.score = penalty.score_sampling_all(&member.design, &mut screen, search)?;
            }
            // Unsmoothed: p becomes each link's frequency among the best.
            p.move_towards(population.best(best_count), 1.0);
        }
    }

    fn population(&self, nodes: usize) -> usize {
        self.c * nodes
    }
}
