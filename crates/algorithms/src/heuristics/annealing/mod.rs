//! Simulated annealing over cheap links, steered by a network's small cuts (docs/solver.md).
//!
//! Chains anneal on a surrogate, an estimate of the risk, and keep shortlists. After each round of
//! chains the surrogate is calibrated against the true risk, and the shortlists are verified.

mod candidates;
mod chain;
mod cycles;
mod delta;
mod moves;
mod restarts;
mod round;
mod shortlist;
mod small_cuts;
mod submission;
mod surrogate;

use std::convert::Infallible;
use std::sync::Arc;

use crate::heuristics::Entry;
use crate::search::{Algorithm, Parameter, Range, Search};
use crate::{Rng, Stop};
use candidates::CandidateLists;
use restarts::RestartSchedule;
use round::Round;
use surrogate::Surrogate;

pub(crate) const ANNEALING: Entry = Entry {
    name: "annealing",
    parameters: &[
        Parameter::new("hot", Range::Positive, 0.25),
        Parameter::new("cold", Range::Positive, 0.04),
    ],
    build: |values| Arc::new(Annealing { hot: values.number("hot"), cold: values.number("cold") }),
};

/// Sampling gets about as long as the chains whose designs it verifies: this many draws a move.
const DRAWS_PER_MOVE: f64 = 600.0;

#[derive(Debug)]
struct Annealing {
    hot: f64,
    cold: f64,
}

impl Algorithm for Annealing {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop> {
        let candidates = CandidateLists::new(search.problem(), rng);
        let mut surrogate = Surrogate::new(search.problem(), &candidates);
        let mut start = submission::first_design(&candidates, &mut surrogate, search)?;
        let mut restarts = RestartSchedule::new(search, [self.hot, self.cold]);
        loop {
            search.may_go_on()?;
            let coolings = restarts.round(search, rng);
            let mut round = Round::run(&coolings, &start, &candidates, &surrogate, search);
            restarts.note_cooled(round.moves());
            search.verifier().set_effort(DRAWS_PER_MOVE * round.moves() as f64);

            let best = round.best_end(surrogate.threshold);
            start.copy_from(&best.design);
            if surrogate.calibrate(&best.design, best.estimated_risk, search.verifier()) {
                let coolings = restarts.correction(search, round.moves(), rng);
                round.join(Round::run(&coolings, &start, &candidates, &surrogate, search));
            }
            submission::cheapest_feasible(round.into_finalists(), &mut surrogate, search)?;
            restarts.grow();
        }
    }
}
