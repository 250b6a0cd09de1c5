//! Simulated annealing over cheap links, steered by a network's small cuts (docs/solver.md).
//!
//! Chains anneal on a surrogate, an estimate of the risk, and keep shortlists. After each round of
//! chains the surrogate is calibrated against the true risk, and the shortlists are verified. A large
//! network is annealed in parts, each of which is a small problem for the same chain.

mod budget;
mod chain;
mod landscape;
mod moves;
mod part;
mod restarts;
mod ring;
mod risk;
mod round;
mod routes;
mod service_starts;
mod shortlist;
mod size;
mod starts;
mod submission;
mod windows;

use std::time::Instant;

use crate::network::Design;
use crate::search::{Algorithm, Parameter, Parameters, Range, Search};
use crate::{Acceptance, Found, Problem, Rng, Settings, Stop};
use landscape::{Landscape, Start};
use moves::CandidateLists;
use restarts::RestartSchedule;
use risk::Surrogate;
use round::Round;
use size::needs_windows;

/// Sampling gets about as long as the chains whose designs it verifies: this many draws a move.
const DRAWS_PER_MOVE: f64 = 600.0;
/// Windows are for large networks, whose cost gains less from a narrow margin.
const DRAWS_PER_MOVE_IN_WINDOWS: f64 = 100.0;

/// A cooling that ends at this many times the threshold is no start for the next.
const LOST: f64 = 1.5;

/// A design for a service has a few long rings, which take more heat to change. Its many spurs settle late. So the
/// first and the last temperature are multiplied by these.
const WIDER_FOR_SERVICE: [f64; 2] = [4.0, 0.5];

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
        let mut temperatures = ["hot", "cold"].map(|name| parameters.number(name));
        if search.problem().has_service() {
            temperatures = [0, 1].map(|end| temperatures[end] * WIDER_FOR_SERVICE[end]);
        }
        match search.problem().budget() {
            Some(_) => budget::anneal(search, temperatures, rng),
            None => anneal(search, temperatures, rng),
        }
    }

    fn revision(&self) -> u32 {
        3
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

    fn takes_service(&self) -> bool {
        true
    }

    fn takes_budget(&self) -> bool {
        true
    }

    fn needs_only_near_links(&self) -> bool {
        true
    }
}

/// A design that meets the target, if a few trees together do. It is made and verified whatever the limits.
pub(crate) fn first_design(problem: &Problem, settings: &Settings) -> Option<Found> {
    let settings =
        Settings { acceptance: Acceptance::Exact, known_optimum: None, ..settings.clone() };
    let (mut search, mut rng) = Search::start(problem, &settings);
    search.verifier().expect_first_designs();
    let candidates = CandidateLists::new(problem, &mut rng);
    _ = starts::union_of_trees(&candidates, &mut Surrogate::new(problem, &candidates), &mut search);
    let design = search.best_design()?.clone();
    let standing = search.verifier().known(&design)?;
    Some(Found::verified(search.verifier(), &design, standing))
}

fn anneal(search: &mut Search, temperatures: [f64; 2], rng: &mut Rng) -> Result<(), Stop> {
    let (problem, hints) = (search.problem(), &*search.settings().hints);
    let mut candidates = CandidateLists::new(problem, rng);
    candidates.promising.clone_from(&hints.promising);
    let (candidates, mut surrogate) = (&candidates, Surrogate::new(problem, &candidates));
    surrogate.tally = search.tally().clone();
    search.count_evaluation()?;
    let started = Instant::now();
    let first = match &hints.start {
        Some(links) => Design::with_links(problem, links.iter().copied()),
        None => starts::union_of_trees(candidates, &mut surrogate, search)?,
    };
    let (first_cost, verification) = (first.cost(), hints.verification + started.elapsed());
    let mut restarts = RestartSchedule::new(search, temperatures, verification);
    let landscape = Landscape { problem, candidates, surrogate: &surrogate };
    let mut starts = starts::beside(first, landscape, search, rng)?;
    let better = &starts[0].design;
    if better.cost() < first_cost && starts::seems_feasible(better, landscape) {
        submission::submit(better, &mut surrogate, search)?;
    }
    if restarts.is_hurried(search) {
        surrogate.leave_margin();
    }
    while restarts.has_time_for_round(search) {
        search.may_go_on()?;
        starts =
            vec![run_round(&starts, &mut restarts, (candidates, &mut surrogate), search, rng)?];
        restarts.grow();
    }
    Ok(())
}

/// Cools, calibrates, and submits the best that has come of it. Returns the start for the next round.
fn run_round(
    starts: &[Start],
    restarts: &mut RestartSchedule,
    (candidates, surrogate): (&CandidateLists, &mut Surrogate),
    search: &mut Search,
    rng: &mut Rng,
) -> Result<Start, Stop> {
    let (problem, coolings) = (search.problem(), restarts.round(search, starts.len(), rng));
    let mut round =
        Round::run(&coolings, starts, Landscape { problem, candidates, surrogate }, search);
    search.check_time()?;
    restarts.note_cooled(round.moves());
    let draws =
        if needs_windows(problem.network()) { DRAWS_PER_MOVE_IN_WINDOWS } else { DRAWS_PER_MOVE };
    search.verifier().set_effort(draws * round.moves() as f64);

    let (mut end, estimated_risk) = round.best_end(problem, surrogate.threshold);
    let has_missed = surrogate.calibrate(&end.design, estimated_risk, search.verifier());
    submission::if_known(&end.design, surrogate, search)?;
    if has_missed && restarts.has_time_to_verify(search) {
        let coolings = restarts.correction(search, round.moves(), rng);
        let landscape = Landscape { problem, candidates, surrogate };
        round.join(Round::run(&coolings, std::slice::from_ref(&end), landscape, search));
    }
    submission::cheapest_feasible(round.into_finalists(), surrogate, search, restarts)?;

    // A cooling can end far from the best that it passed. Only a plain chain melts that away in the next.
    let is_in_parts = problem.network().model().has_junctions() || needs_windows(problem.network());
    let is_lost = estimated_risk > LOST * surrogate.threshold;
    let is_better = |best: &&Design| is_in_parts && (is_lost || best.cost() < end.design.cost());
    if let Some(best) = search.best_design().filter(is_better) {
        end.design.copy_from(best);
    }
    Ok(end)
}
