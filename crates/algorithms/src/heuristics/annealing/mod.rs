//! Simulated annealing over cheap links, steered by a network's small cuts (docs/solver.md).
//!
//! Walkers anneal on an estimate of the risk and bring back shortlists. Between two waves of
//! walkers the shortlists are verified, and the estimate is calibrated against the truth.

mod candidates;
mod chain;
mod cycles;
mod delta;
mod moves;
mod restarts;
mod shortlist;
mod small_cuts;
mod surrogate;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

use crate::heuristics::Entry;
use crate::search::{Algorithm, Parameter, Range, Search};
use crate::{Rng, Stop};
use candidates::Candidates;
use chain::{Schedule, Walk, Walker};
use restarts::Waves;
use surrogate::Judge;

pub(crate) const ANNEALING: Entry = Entry {
    name: "annealing",
    parameters: &[
        Parameter::new("hot", Range::Positive, 0.25),
        Parameter::new("cold", Range::Positive, 0.04),
    ],
    build: |values| Arc::new(Annealing { hot: values.number("hot"), cold: values.number("cold") }),
};

/// Sampling gets about as long as the walks whose designs it verifies: this many draws a move.
const DRAWS_PER_MOVE: f64 = 600.0;

/// The first and last temperature of a walk, in units of the spread of a node's cheapest costs.
#[derive(Debug)]
struct Annealing {
    hot: f64,
    cold: f64,
}

impl Algorithm for Annealing {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop> {
        let problem = search.problem();
        let candidates = Candidates::new(problem, rng);
        let mut judge = Judge::new(problem, &candidates);
        judge.secure_first_design(search)?;
        let mut waves = Waves::new(search);
        loop {
            search.may_go_on()?;
            let (schedules, started) =
                (waves.next(search, [self.hot, self.cold], rng), Instant::now());
            let mut walks = walk(&schedules, &candidates, &judge, search);
            let (walked, moves) = (started.elapsed(), walks.iter().map(|walk| walk.moves).sum());
            search.verifier().set_effort(DRAWS_PER_MOVE * moves as f64);
            if judge.calibrate(&walks, search) {
                let schedules = waves.correction(search, moves, [2.0 * self.cold, self.cold], rng);
                walks.extend(walk(&schedules, &candidates, &judge, search));
            }
            judge.review(walks, search)?;
            waves.learn(moves, walked, started.elapsed() - walked);
        }
    }
}

/// Sends out one walker for each schedule, and counts their moves as evaluations.
fn walk(
    schedules: &[Schedule],
    candidates: &Candidates,
    judge: &Judge,
    search: &mut Search,
) -> Vec<Walk> {
    let (problem, best_cost, deadline) = (search.problem(), search.best_cost(), search.deadline());
    let walk = |schedule| {
        Walker::new(problem, candidates, judge.guide(), best_cost, schedule).walk(deadline)
    };
    let walks: Vec<_> = if search.settings().parallel {
        schedules.par_iter().map(walk).collect()
    } else {
        schedules.iter().map(walk).collect()
    };
    search.count_evaluations(walks.iter().map(|walk| walk.moves).sum());
    walks
}
