//! Annealing under a budget.
//!
//! A chain still looks for the cheapest design whose risk is below a threshold. Whenever it reaches one
//! that the budget pays for, the threshold falls to just below that design's risk.

use std::time::Duration;

use super::landscape::Landscape;
use super::moves::{CandidateLists, CurrentDesign};
use super::restarts::RestartSchedule;
use super::risk::{Surrogate, estimate_once};
use super::round::Round;
use super::shortlist::Finalist;
use super::size::needs_windows;
use super::{service_starts, starts};
use crate::network::Design;
use crate::search::Search;
use crate::{Problem, Rng, Stop};

/// A design with so many times the links of a tree has about this many in its likeliest cuts: the first number,
/// and the second for each further tree's worth.
const CUT_SIZE: [f64; 2] = [1.45, 1.55];

/// The first aim's risk lies between these.
const RISK_RANGE: [f64; 2] = [1e-14, 0.7];

/// An estimate below this share of the true risk has missed whole cuts.
const MISSED_CUTS_RATIO: f64 = 0.9;

pub(super) fn anneal(
    search: &mut Search,
    temperatures: [f64; 2],
    rng: &mut Rng,
) -> Result<(), Stop> {
    let problem = search.problem();
    let mut candidates = CandidateLists::new(&problem.reaching(libm::exp(-RISK_RANGE[1])), rng);
    let tree = Design::with_links(problem, candidates.forests.iter().take(1).flatten().copied());
    search.count_evaluation()?;
    let tree = service_starts::for_budget(tree, &candidates, search);
    if search.would_improve(&tree) {
        submit_best(vec![Finalist { design: tree.clone(), estimated_risk: 0.0 }], search)?;
    }
    let mut aim = problem
        .reaching(libm::exp(-likely_risk(problem, &tree, &candidates) - problem.terminal_risk()));
    candidates = CandidateLists::new(&aim, rng);
    let mut surrogate = Surrogate::new(&aim, &candidates);
    let landscape = Landscape { problem, candidates: &candidates, surrogate: &surrogate };
    // Windows thin a design out more quickly than they fill it in.
    let first =
        if needs_windows(problem.network()) { starts::likely_union(landscape) } else { tree };
    let mut starts = starts::beside(first, landscape, search, rng)?;
    let mut restarts = RestartSchedule::new(search, temperatures, Duration::ZERO);
    loop {
        search.may_go_on()?;
        surrogate = Surrogate { tracked: surrogate.tracked, ..Surrogate::new(&aim, &candidates) };
        surrogate.tally = search.tally().clone();
        track_missed_cuts(&aim, &starts[0].design, &mut surrogate);
        let coolings = restarts.round(search, starts.len(), rng);
        let round = Round::run(
            &coolings,
            &starts,
            Landscape { problem, candidates: &candidates, surrogate: &surrogate },
            search,
        );
        search.check_time()?;
        restarts.note_cooled(round.moves());
        starts = vec![round.best_end(problem, surrogate.threshold).0];
        submit_best(round.into_finalists(), search)?;
        restarts.grow();
        if !restarts.has_time_for_round(search) {
            return Ok(());
        }
        if let Some(best) = search.best_design() {
            // Windows go on from where they were, since their price belongs to that design.
            if starts[0].price.is_none() {
                starts[0].design.copy_from(best);
            }
            aim = problem.reaching(1.0 - search.best_unreliability());
            candidates = CandidateLists::new(&aim, rng);
        }
    }
}

/// A rough guess at the risk that the budget can buy, from how many links like the tree's it pays for.
fn likely_risk(problem: &Problem, tree: &Design, candidates: &CandidateLists) -> f64 {
    let (network, new) = (problem.network(), &candidates.forests[0]);
    let typical_cost = (network.cost_of(new) / new.len().max(1) as f64).max(candidates.cost_spread);
    let links =
        tree.links().len() as f64 + (problem.ceiling() - tree.cost()).max(0.0) / typical_cost;
    let joined = tree.degrees().iter().filter(|&&degree| degree > 0).count().max(2);
    let cut_size = CUT_SIZE[0] + CUT_SIZE[1] * (links / (joined - 1) as f64 - 1.0).max(0.0);
    let terminals = network.terminal_count() as f64;
    (terminals * libm::pow((candidates.tree_risk / terminals).min(1.0), cut_size))
        .clamp(RISK_RANGE[0], RISK_RANGE[1])
}

/// Chains drift to designs whose risk lies in cuts that are too large for the estimate to find.
fn track_missed_cuts(aim: &Problem, best: &Design, surrogate: &mut Surrogate) {
    let estimate =
        || estimate_once(&CurrentDesign::new(aim, best.clone()), surrogate, surrogate.largest_cut);
    if surrogate.can_track_cuts(aim.network())
        && estimate().is_some_and(|it| it < MISSED_CUTS_RATIO * aim.risk_limit())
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
