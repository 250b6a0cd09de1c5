//! Submitting designs to the search: a first one, and then the chains' finalists.

use super::moves::{CandidateLists, CurrentDesign};
use super::risk::{RiskEstimator, Surrogate};
use super::shortlist::Finalist;
use crate::Stop;
use crate::network::Design;
use crate::reliability::Evidence;
use crate::search::Search;

/// A round gives up after this many slow verifications that fail.
const MOST_SLOW_FAILURES: usize = 3;

/// After each of them, the next design must be safer by this much more.
const BACK_OFF: f64 = 0.002;

/// Adds spanning forests until their union is accepted, and returns it for the chains to start
/// from. If it never is, the whole network is submitted.
pub(super) fn first_design(
    candidates: &CandidateLists,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<Design, Stop> {
    if surrogate.failures.is_some() {
        return first_by_estimate(candidates, surrogate, search);
    }
    let (problem, mut union) = (search.problem(), Design::new(search.problem()));
    for forest in &candidates.forests {
        search.count_evaluation()?;
        forest.iter().for_each(|&link| union.add(problem.network(), link));
        if submit(&union, surrogate, search)? {
            return Ok(union);
        }
    }
    search.count_evaluation()?;
    submit(&Design::with_links(problem, 0..problem.network().links().len()), surrogate, search)?;
    Ok(union)
}

/// With junctions or risk groups, a dense union takes longer to verify than a round takes to thin it
/// out. So the estimate says when to stop, and the union is submitted only if that is quick.
fn first_by_estimate(
    candidates: &CandidateLists,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<Design, Stop> {
    let problem = search.problem();
    let mut state = CurrentDesign::new(problem, Design::new(problem));
    for tree in &candidates.forests {
        search.count_evaluation()?;
        let new = tree.iter().filter(|&&link| !state.design.contains(link));
        state.apply(&new.map(|&link| (link, true)).collect::<Vec<_>>());
        let risk = RiskEstimator::new(problem.network(), surrogate).risk(&state, surrogate);
        if risk.is_some_and(|risk| risk <= surrogate.threshold)
            && (search.verifier().quickly(&state.design).is_none()
                || submit(&state.design, surrogate, search)?)
        {
            break;
        }
    }
    Ok(state.design)
}

/// Submits the finalists, cheapest first, until one is accepted.
pub(super) fn cheapest_feasible(
    mut finalists: Vec<Finalist>,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<(), Stop> {
    finalists
        .sort_by_cached_key(|each| (each.design.cost().to_bits(), each.estimated_risk.to_bits()));
    let (problem, mut slow_failures) = (search.problem(), 0);
    for Finalist { design, estimated_risk } in &finalists {
        if *estimated_risk > surrogate.worth_verifying || !search.would_improve(design) {
            continue;
        }
        let is_slow = search.verifier().quickly(design).is_none();
        if submit(design, surrogate, search)? {
            break;
        }
        if is_slow {
            slow_failures += 1;
            let truth = search.verifier().known(design).map(|known| known.reliability().risk());
            let excess =
                truth.map_or(1.0, |risk| (risk - problem.terminal_risk()) / problem.risk_limit());
            let caution = 1.0 - BACK_OFF * slow_failures as f64;
            surrogate.worth_verifying = estimated_risk / excess * caution;
            if slow_failures == MOST_SLOW_FAILURES {
                break;
            }
        }
    }
    Ok(())
}

/// Puts a design through the run's acceptance rule if it really meets the target. An unlucky
/// estimate can turn it away, so it is retested, at an evaluation each time.
fn submit(design: &Design, surrogate: &mut Surrogate, search: &mut Search) -> Result<bool, Stop> {
    search.check_time()?;
    let evidence = search.verifier().verify(design);
    if !search.problem().is_met_by(evidence.assured()) {
        if matches!(evidence, Evidence::Exact(_)) {
            surrogate.infeasible.insert(design.bits().into());
        }
        return Ok(false);
    }
    while !search.test(design)?.passes {
        search.count_evaluation()?;
    }
    Ok(true)
}
