//! The cross-entropy method of Kroese et al. (2007), as the paper adapts it (sections 4.1, 4.4).

use std::convert::Infallible;
use std::sync::Arc;

use super::generators::{Generator, Mechanism};
use super::population::Population;
use super::probabilities::Probabilities;
use super::{ALPHA, C, RHO};
use crate::heuristics::Entry;
use crate::heuristics::penalty::{Penalty, penalty_parameter};
use crate::search::{Algorithm, Search};
use crate::{Rng, Stop};

pub(crate) const KROESE_CE: Entry = Entry {
    name: "kroese-ce",
    parameters: &[C, RHO, ALPHA, penalty_parameter(1.0)],
    build: |values| {
        Arc::new(KroeseCe {
            c: values.count("c"),
            rho: values.number("rho"),
            alpha: values.number("alpha"),
            penalty: values.number("penalty"),
        })
    },
};

#[derive(Debug)]
struct KroeseCe {
    c: usize,
    rho: f64,
    alpha: f64,
    penalty: f64,
}

impl Algorithm for KroeseCe {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop> {
        let problem = search.problem();
        let mut p = Probabilities::new(problem.network());
        let mut population = Population::new(problem, self.population(problem.network().nodes()));
        let quantile = population.quantile(self.rho);
        let mut generator = Generator::new(problem, Mechanism::Permutation);
        let mut screen = search.screen();
        let penalty = Penalty::new(search.problem(), self.penalty);
        loop {
            for member in population.members() {
                generator.draw(&mut member.design, &p, &mut screen, rng);
                member.score = penalty.score_sampling_all(&member.design, &mut screen, search)?;
            }
            p.move_towards(population.no_worse_than(quantile), self.alpha);
        }
    }

    fn population(&self, nodes: usize) -> usize {
        self.c * nodes
    }
}
