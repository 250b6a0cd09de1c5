//! Simulated annealing over cheap links, steered by a network's small cuts (docs/solver.md).
//!
//! Walkers anneal on an estimate of the risk and bring back shortlists. Between two waves of
//! walkers the shortlists are verified, and the estimate is calibrated against the truth.

mod candidates;
mod cycles;
mod forecast;
mod judge;
mod moves;
mod shortlist;
mod small_cuts;
mod walker;

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::Rng;
use crate::search::{Algorithm, Entry, Parameter, Range, Search, Stop};
use candidates::Candidates;
use judge::Judge;
use walker::{Schedule, Walker};

pub(crate) const ANNEALING: Entry = Entry {
    name: "annealing",
    parameters: &[
        Parameter::new("hot", Range::Positive, 0.4),
        Parameter::new("cold", Range::Positive, 0.04),
    ],
    build: |values| Arc::new(Annealing { hot: values.number("hot"), cold: values.number("cold") }),
};

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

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
            let schedules = waves.next(search, [self.hot, self.cold], rng);
            let (guide, best, watch) = (judge.guide(), search.best(), search.watch());
            let walk = |schedule: &Schedule| {
                Walker::new(problem, &candidates, guide, best, schedule).walk(watch)
            };
            let started = Instant::now();
            let walks: Vec<_> = if search.settings().parallel {
                schedules.par_iter().map(walk).collect()
            } else {
                schedules.iter().map(walk).collect()
            };
            let (walked, moves) = (started.elapsed(), walks.iter().map(|walk| walk.moves).sum());
            search.count_evaluations(moves);
            judge.review(walks, search)?;
            waves.learn(moves, walked, started.elapsed() - walked);
        }
    }
}

/// Plans waves of ever longer walks, so that there is an answer early and the last walks are as
/// long as the limits allow.
struct Waves {
    walkers: u64,
    moves: u64,
    /// Past this length, more walks pay better than longer ones.
    longest: u64,
    seconds_per_move: f64,
    review: Duration,
}

impl Waves {
    /// With an evaluation budget the plan must not depend on the threads, so waves widen to this.
    const MOST_WALKERS: u64 = 32;

    fn new(search: &Search) -> Self {
        let nodes = search.problem().network().nodes() as u64;
        let settings = search.settings();
        let fits_threads = settings.parallel && settings.evaluations.is_none();
        Self {
            walkers: if fits_threads { rayon::current_num_threads() as u64 } else { 2 },
            moves: 100 * nodes,
            longest: knob("LONG", 20.0) as u64 * nodes.pow(3),
            seconds_per_move: 0.0,
            review: Duration::ZERO,
        }
    }

    fn next(&mut self, search: &Search, temperatures: [f64; 2], rng: &mut Rng) -> Vec<Schedule> {
        // A few evaluations are held back for the retests that acceptance may ask for.
        let remaining = search.remaining() - search.remaining().min(2000) / 100;
        let walkers = self.walkers.min(remaining);
        let mut moves = self.moves.min(remaining / walkers);
        let mut time = search
            .watch()
            .time_left()
            .map(|left| left.saturating_sub(2 * self.review).max(left / 2).mul_f64(0.97));
        // A wave that would leave too little for a longer one takes all that is left.
        let seconds = (moves * walkers) as f64 * self.seconds_per_move;
        if moves < self.longest
            && (moves * walkers > remaining / 6
                || time.is_some_and(|time| seconds > time.as_secs_f64() / 6.0))
        {
            moves = self.longest.min(remaining / walkers);
        }
        let threads =
            if search.settings().parallel { rayon::current_num_threads() as u64 } else { 1 };
        time = time.map(|time| time / walkers.div_ceil(threads) as u32);
        (0..walkers).map(|_| Schedule { seed: rng.bits(), moves, time, temperatures }).collect()
    }

    fn learn(&mut self, moves: u64, walked: Duration, review: Duration) {
        self.seconds_per_move = walked.as_secs_f64() / moves.max(1) as f64;
        self.review = review.max(self.review / 2);
        if self.moves < self.longest {
            self.moves = (4 * self.moves).min(self.longest);
        } else if self.walkers < Self::MOST_WALKERS && self.walkers.is_power_of_two() {
            self.walkers *= 2;
        }
    }
}
