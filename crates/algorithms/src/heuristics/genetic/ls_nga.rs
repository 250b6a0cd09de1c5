//! LS/NGA: a list of links, stochastic remainder selection, and operators that search locally.

use std::convert::Infallible;
use std::sync::Arc;

use super::generations::Generations;
use super::local_operators::{LocalOperators, Mutation};
use crate::heuristics::Entry;
use crate::heuristics::penalty::penalty_parameter;
use crate::search::{Algorithm, Parameter, Range, Search};
use crate::{Rng, Stop};

pub(crate) const LS_NGA: Entry = Entry {
    name: "ls-nga",
    parameters: &[
        Parameter::new("population", Range::Count(2), 600.0),
        Parameter::new("crossover", Range::Probability, 0.7),
        Parameter::new("mutation", Range::Probability, 0.9),
        Parameter::new("drop_rate", Range::Probability, 0.6),
        Parameter::new("scaling", Range::Positive, 1.3),
        penalty_parameter(300.0),
    ],
    build: |values| {
        let mutation =
            Mutation { rate: values.number("mutation"), drop_rate: values.number("drop_rate") };
        Arc::new(LsNga { generations: Generations::new(values), mutation })
    },
};

#[derive(Debug)]
struct LsNga {
    generations: Generations,
    mutation: Mutation,
}

impl Algorithm for LsNga {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop> {
        self.generations.evolve(LocalOperators::new(search.problem(), self.mutation), search, rng)
    }

    fn population(&self, _nodes: usize) -> usize {
        2 * self.generations.population
    }
}
