//! An algorithm that is ready to run.

use std::fmt;
use std::sync::Arc;

use crate::search::{Algorithm, Outcome, Parameter, Parameters, Search, Settings};
use crate::{Acceptance, Error, Problem};

/// The most that a population may take: 2 GiB.
const POPULATION_BYTES: usize = 1 << 31;

/// An algorithm with a value for each of its parameters.
#[derive(Clone)]
pub struct Heuristic {
    algorithm: Arc<dyn Algorithm>,
    parameters: Parameters,
}

impl Heuristic {
    /// Parameters that are not `given` take their defaults.
    pub(super) fn of(algorithm: Arc<dyn Algorithm>, given: &[(&str, f64)]) -> Result<Self, Error> {
        let parameters = Parameters::new(algorithm.name(), &algorithm.parameters(), given)?;
        Ok(Self { algorithm, parameters })
    }

    /// The algorithm's name.
    pub fn name(&self) -> &'static str {
        self.algorithm.name()
    }

    /// Every parameter and its value.
    pub fn parameters(&self) -> &[(&'static str, f64)] {
        self.parameters.all()
    }

    /// See [`Algorithm::parameters`].
    pub fn declared_parameters(&self) -> Vec<Parameter> {
        self.algorithm.parameters()
    }

    /// See [`Algorithm::revision`].
    pub fn revision(&self) -> u32 {
        self.algorithm.revision()
    }

    /// See [`Algorithm::caveat`].
    pub fn caveat(&self, acceptance: Acceptance) -> Option<&'static str> {
        self.algorithm.caveat(acceptance)
    }

    pub(crate) fn is_anytime(&self) -> bool {
        self.algorithm.is_anytime()
    }

    pub(crate) fn needs_only_near_links(&self) -> bool {
        self.algorithm.needs_only_near_links()
    }

    /// Refuses a problem with a model or a budget that the algorithm was not made for, or on which its
    /// population would not fit in memory.
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        let network = problem.network();
        let has_service = network.model().service.is_some();
        if has_service && !self.algorithm.takes_service() {
            return Err(Error::NoService(self.name()));
        }
        if !(has_service || network.model().is_all_terminal() || self.algorithm.takes_any_model()) {
            return Err(Error::AllTerminalOnly(self.name()));
        }
        if problem.budget().is_some() && !self.algorithm.takes_budget() {
            return Err(Error::TargetOnly(self.name()));
        }
        let designs = self.algorithm.population(&self.parameters, network.nodes());
        let bytes_each = network.links().len() / 8 + 32 * network.nodes() + 128;
        if designs.saturating_mul(bytes_each) > POPULATION_BYTES {
            return Err(Error::Population { algorithm: self.name(), designs });
        }
        Ok(())
    }

    /// Searches until one of the limits in `settings` is reached, or the algorithm ends.
    pub fn run(&self, problem: &Problem, settings: &Settings) -> Result<Outcome, Error> {
        self.check(problem)?;
        Ok(Search::run(problem, settings, |search, rng| {
            self.algorithm.search(search, &self.parameters, rng)
        }))
    }
}

impl fmt::Debug for Heuristic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple(self.name()).field(&self.parameters()).finish()
    }
}
