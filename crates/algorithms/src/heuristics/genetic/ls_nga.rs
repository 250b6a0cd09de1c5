//! LS/NGA: a list of links, stochastic remainder selection, and operators that search locally.

use super::generations::Generations;
use super::local_operators::{LocalOperators, Mutation};
use crate::heuristics::penalty::{PENALTY_REVISION, penalty_parameter};
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Rng, Stop};

pub(crate) struct LsNga;

impl Algorithm for LsNga {
    fn name(&self) -> &'static str {
        "ls-nga"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::new("population", Range::Count(2), 600.0).tuned_on_log_scale(10.0, 2000.0),
            Parameter::new("crossover", Range::PROBABILITY, 0.7).tuned(0.0, 1.0),
            Parameter::new("mutation", Range::PROBABILITY, 0.9).tuned(0.0, 1.0),
            Parameter::new("drop_rate", Range::PROBABILITY, 0.6).tuned(0.0, 1.0),
            Parameter::new("scaling", Range::Positive, 1.3).tuned(1.1, 4.0),
            penalty_parameter(300.0),
        ]
    }

    fn search(
        &self,
        search: &mut Search,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let [rate, drop_rate] = ["mutation", "drop_rate"].map(|name| parameters.number(name));
        let operators = LocalOperators::new(search.problem(), Mutation { rate, drop_rate });
        Generations::new(parameters).evolve(operators, search, rng)
    }

    fn revision(&self) -> u32 {
        PENALTY_REVISION
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn takes_budget(&self) -> bool {
        true
    }

    fn population(&self, parameters: &Parameters, _nodes: usize) -> usize {
        Generations::new(parameters).designs_held()
    }
}
