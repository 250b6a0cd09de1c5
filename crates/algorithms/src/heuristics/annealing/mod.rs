//! Simulated annealing over cheap links, steered by a network's small cuts (docs/solver.md).
//!
//! Chains anneal on a surrogate, an estimate of the risk, and keep shortlists. After each round of
//! chains the surrogate is calibrated against the true risk, and the shortlists are verified. On
//! large networks, a sweep of short chains in windows takes the place of a round's chains.

mod budget;
mod chain;
mod moves;
mod restarts;
mod risk;
mod round;
mod shortlist;
mod submission;
mod windows;

use std::time::Instant;

use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Acceptance, Rng, Stop};
use moves::CandidateLists;
use restarts::RestartSchedule;
use risk::{Surrogate, needs_windows};
use round::Round;
use windows::WindowSearch;

/// Sampling gets about as long as the chains whose designs it verifies: this many draws a move.
const DRAWS_PER_MOVE: f64 = 600.0;
/// Windows are for large networks, whose cost gains less from a narrow margin.
const DRAWS_PER_MOVE_IN_WINDOWS: f64 = 100.0;

pub(crate) struct Annealing;

impl Algorithm for Annealing {
    fn name(&self) -> &'static str {
        "annealing"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::new("hot", Range::Positive, 0.25).tuned_on_log_scale(0.05, 2.0),
            Parameter::new("cold", Range::Positive, 0.04).tuned_on_log_scale(0.005, 0.2),
        ]
    }

    fn search(
        &self,
        search: &mut Search,
        parameters: &Parameters,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let temperatures = ["hot", "cold"].map(|name| parameters.number(name));
        if search.problem().budget().is_some() {
            return budget::anneal(search, temperatures, rng);
        }
        let candidates = CandidateLists::new(search.problem(), rng);
        let mut surrogate = Surrogate::new(search.problem(), &candidates);
        surrogate.tally = search.tally().clone();
        let started = Instant::now();
        let mut start = submission::first_design(&candidates, &mut surrogate, search)?;
        let problem = search.problem();
        let mut window_search =
            needs_windows(problem).then(|| WindowSearch::new(problem, &candidates, &start));
        let mut restarts = RestartSchedule::new(search, temperatures, started.elapsed());
        loop {
            search.may_go_on()?;
            let coolings = restarts.round(search, rng);
            let mut round = Round::run(
                &coolings,
                &start,
                (&candidates, &mut window_search),
                &surrogate,
                search,
            );
            search.check_time()?;
            restarts.note_cooled(round.moves());
            let draws =
                if window_search.is_some() { DRAWS_PER_MOVE_IN_WINDOWS } else { DRAWS_PER_MOVE };
            search.verifier().set_effort(draws * round.moves() as f64);

            let best = round.best_end(surrogate.threshold);
            start.copy_from(&best.design);
            if surrogate.calibrate(&best.design, best.estimated_risk, search.verifier()) {
                let coolings = restarts.correction(search, round.moves(), rng);
                round.join(Round::run(
                    &coolings,
                    &start,
                    (&candidates, &mut window_search),
                    &surrogate,
                    search,
                ));
            }
            submission::cheapest_feasible(round.into_finalists(), &mut surrogate, search)?;
            restarts.grow();
        }
    }

    fn revision(&self) -> u32 {
        2
    }

    fn caveat(&self, acceptance: Acceptance) -> Option<&'static str> {
        (acceptance != Acceptance::Exact).then_some(
            "It verifies a design before it submits it, and submits it again until an estimate \
             passes. So, unlike the paper's algorithms, it never returns a design below the target \
             and never loses one to an unlucky estimate.",
        )
    }

    fn is_anytime(&self) -> bool {
        true
    }

    fn takes_any_model(&self) -> bool {
        true
    }

    fn takes_budget(&self) -> bool {
        true
    }

    fn needs_only_near_links(&self) -> bool {
        true
    }
}
