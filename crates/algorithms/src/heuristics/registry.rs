//! The algorithms, by name.

use std::sync::Arc;

use super::annealing;
use super::cross_entropy::{kroese, nce, sda};
use super::genetic::{ls_nga, nga};
use crate::search::{Algorithm, Outcome, Parameter, Search, Settings, Values};
use crate::{Error, Problem, Rng};

const REGISTRY: &[Entry] = &[
    annealing::ANNEALING,
    nce::NCE,
    nga::NGA,
    ls_nga::LS_NGA,
    kroese::KROESE_CE,
    sda::SDA,
    nce::NCE_NO_LEAF_RULE,
    nce::NCE_PERMUTATION,
    nce::NCE_INDEPENDENT,
];

/// The most that a population may take: 2 GiB.
const POPULATION_BYTES: usize = 1 << 31;

/// An algorithm's name, its parameters, and how to make it from their values.
pub(crate) struct Entry {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub build: fn(&Values) -> Arc<dyn Algorithm>,
}

/// An algorithm with a value for each of its parameters.
#[derive(Clone, Debug)]
pub struct Heuristic {
    name: &'static str,
    values: Values,
    algorithm: Arc<dyn Algorithm>,
}

impl Heuristic {
    /// The names of all the algorithms.
    pub fn names() -> impl Iterator<Item = &'static str> {
        REGISTRY.iter().map(|entry| entry.name)
    }

    /// The algorithm called `name`, with defaults for the parameters that are not given.
    pub fn new(name: &str, parameters: &[(&str, f64)]) -> Result<Self, Error> {
        let Some(entry) = REGISTRY.iter().find(|entry| entry.name == name) else {
            let known = Self::names().collect::<Vec<_>>().join(", ");
            return Err(Error::UnknownAlgorithm { name: name.into(), known });
        };
        let values = Values::new(entry.name, entry.parameters, parameters)?;
        Ok(Self { name: entry.name, algorithm: (entry.build)(&values), values })
    }

    /// The algorithm's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Every parameter and its value.
    pub fn parameters(&self) -> &[(&'static str, f64)] {
        self.values.all()
    }

    /// Refuses a problem on which the algorithm's population would not fit in memory.
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        let network = problem.network();
        let designs = self.algorithm.population(network.nodes());
        let bytes_each = network.links().len() / 8 + 32 * network.nodes() + 128;
        if designs.saturating_mul(bytes_each) > POPULATION_BYTES {
            return Err(Error::Population { algorithm: self.name, designs });
        }
        Ok(())
    }

    /// Searches until one of the limits in `settings` is reached.
    pub fn run(&self, problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
        self.check(problem)?;
        let mut rng = Rng::new(settings.seed);
        let mut search = Search::new(problem, settings, &mut rng);
        let Err(stop) = self.algorithm.search(&mut search, &mut rng);
        Ok(search.finish(stop))
    }
}
