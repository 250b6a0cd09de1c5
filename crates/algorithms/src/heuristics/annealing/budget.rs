//! Annealing under a budget.
//!
//! A chain still looks for the cheapest design whose risk is below a threshold. Whenever it reaches one
//! that the budget pays for, the threshold falls to just below that design's risk.

use std::time::Duration;

use super::moves::{CandidateLists, CurrentDesign};
use super::restarts::RestartSchedule;
use super::risk::{RiskEstimator, Surrogate};
use super::round::Round;
use super::shortlist::Finalist;
use crate::network::Design;
use crate::search::Search;
use crate::{Problem, Rng, Stop};

/// The candidate links are chosen for this reliability until a design is known.
const FIRST_AIM: f64 = 0.5;

/// An estimate below this share of the true risk has missed whole cuts.
const MISSED_CUTS_RATIO: f64 = 0.9;

pub(super) fn anneal(
    search: &mut Search,
    temperatures: [f64; 2],
    rng: &mut Rng,
) -> Result<(), Stop> {
    let problem = search.problem();
    let mut aim = problem.reaching(FIRST_AIM);
    let mut candidates = CandidateLists::new(&aim, rng);
    let mut surrogate = Surrogate::new(&aim, &candidates);
    let mut start =
        Design::with_links(problem, candidates.forests.iter().take(1).flatten().copied());
    search.count_evaluation()?;
    if search.would_improve(&start) {
        submit_best(vec![Finalist { design: start.clone(), estimated_risk: 0.0 }], search)?;
    }
    let mut restarts = RestartSchedule::new(search, temperatures, Duration::ZERO);
    loop {
        search.may_go_on()?;
        if let Some(best) = search.best_design() {
            start.copy_from(best);
            aim = problem.reaching(1.0 - search.best_unreliability());
            candidates = CandidateLists::new(&aim, rng);
        }
        surrogate = Surrogate { tracked: surrogate.tracked, ..Surrogate::new(&aim, &candidates) };
        surrogate.tally = search.tally().clone();
        track_missed_cuts(&aim, &start, &mut surrogate);
        let coolings = restarts.round(search, rng);
        let round = Round::run(&coolings, &start, (&candidates, &mut None), &surrogate, search);
        search.check_time()?;
        restarts.note_cooled(round.moves());
        submit_best(round.into_finalists(), search)?;
        restarts.grow();
    }
}

/// Chains drift to designs whose risk lies in cuts that are too large for the estimate to find.
fn track_missed_cuts(aim: &Problem, best: &Design, surrogate: &mut Surrogate) {
    let state = CurrentDesign::new(aim, best.clone());
    let estimate = RiskEstimator::new(aim.network(), surrogate).risk(&state, surrogate);
    if surrogate.failures.is_none()
        && estimate.is_some_and(|it| it < MISSED_CUTS_RATIO * aim.risk_limit())
    {
        surrogate.track_weak_cuts(aim, best);
    }
}

/// Submits the finalist that is truly the most reliable, if it beats the run's best. An unlucky estimate
/// can turn it away, so it is retested, at an evaluation each time.
fn submit_best(mut finalists: Vec<Finalist>, search: &mut Search) -> Result<(), Stop> {
    finalists.sort_by(|one, other| one.estimated_risk.total_cmp(&other.estimated_risk));
    let mut best = None;
    for Finalist { design, .. } in &finalists {
        search.check_time()?;
        let is_slow = search.verifier().quickly(design).is_none();
        let to_beat = best.map_or(search.best_unreliability(), |(_, least)| least);
        if let Ok(truth) =
            search.verifier().precisely_if_below(design, to_beat).map(|it| it.reliability())
            && search.problem().is_more_reliable([truth.value(), truth.unreliability()], to_beat)
        {
            best = Some((design, truth.unreliability()));
        }
        if is_slow {
            break;
        }
    }
    while let Some((design, _)) = best
        && !search.test(design)?.passes
    {
        search.count_evaluation()?;
    }
    Ok(())
}
