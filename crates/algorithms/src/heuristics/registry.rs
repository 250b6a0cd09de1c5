//! Algorithms, by name.

use std::fmt;
use std::sync::Arc;

use super::annealing::Annealing;
use super::cross_entropy::{Baseline, Nce};
use super::genetic::{LsNga, Nga};
use super::heuristic::Heuristic;
use crate::{Algorithm, Error};

/// The algorithms that flags and study files can name. The default has the built-in ones.
#[derive(Clone)]
pub struct Registry(Vec<Arc<dyn Algorithm>>);

impl Default for Registry {
    fn default() -> Self {
        Self(Vec::new())
            .with(Annealing)
            .with(Nce::Published)
            .with(Nga)
            .with(LsNga)
            .with(Baseline::KroeseCe)
            .with(Baseline::Sda)
            .with(Nce::NoLeafRule)
            .with(Nce::Permutation)
            .with(Nce::Independent)
    }
}

impl Registry {
    /// Adds an algorithm. It replaces any of the same name, so a later release's new built-in
    /// algorithm cannot take a name from you.
    #[must_use]
    pub fn with(mut self, algorithm: impl Algorithm + 'static) -> Self {
        self.0.retain(|other| other.name() != algorithm.name());
        self.0.push(Arc::new(algorithm));
        self
    }

    /// The names of its algorithms, in the order in which they were added.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.0.clone().into_iter().map(|algorithm| algorithm.name())
    }

    /// The algorithm called `name`, with defaults for the parameters that are not given.
    pub fn heuristic(&self, name: &str, parameters: &[(&str, f64)]) -> Result<Heuristic, Error> {
        let Some(algorithm) = self.0.iter().find(|algorithm| algorithm.name() == name) else {
            let known = self.names().collect::<Vec<_>>().join(", ");
            return Err(Error::UnknownAlgorithm { name: name.into(), known });
        };
        Heuristic::of(algorithm.clone(), parameters)
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_list().entries(self.names()).finish()
    }
}

impl Heuristic {
    /// The names of the built-in algorithms.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Registry::default().names()
    }

    /// The built-in algorithm called `name`, with defaults for the parameters that are not given.
    pub fn new(name: &str, parameters: &[(&str, f64)]) -> Result<Self, Error> {
        Registry::default().heuristic(name, parameters)
    }

    /// The annealer with its defaults, which proofs start from.
    pub(crate) fn annealing() -> Self {
        Self::of(Arc::new(Annealing), &[]).expect("defaults are never refused")
    }
}
