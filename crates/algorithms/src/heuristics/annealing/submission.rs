//! Submitting the chains' finalists to the search.

use super::restarts::RestartSchedule;
use super::risk::Surrogate;
use super::shortlist::Finalist;
use crate::Stop;
use crate::network::Design;
use crate::reliability::Evidence;
use crate::search::Search;

/// A round gives up after this many slow verifications that fail.
const MOST_SLOW_FAILURES: usize = 3;

/// After each of them, the next design must be safer by this much more.
const BACK_OFF: f64 = 0.002;

/// Submits the finalists, cheapest first, until one is accepted.
pub(super) fn cheapest_feasible(
    mut finalists: Vec<Finalist>,
    surrogate: &mut Surrogate,
    search: &mut Search,
    restarts: &RestartSchedule,
) -> Result<(), Stop> {
    finalists
        .sort_by_cached_key(|each| (each.design.cost().to_bits(), each.estimated_risk.to_bits()));
    let (problem, mut slow_failures) = (search.problem(), 0);
    for Finalist { design, estimated_risk } in &finalists {
        if *estimated_risk > surrogate.worth_verifying || !search.would_improve(design) {
            continue;
        }
        let is_slow = search.verifier().quickly(design).is_none();
        if is_slow && !restarts.has_time_to_verify(search) {
            break;
        }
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

/// Submits a design that is better than the best, if that needs no further verification.
pub(super) fn if_known(
    design: &Design,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<(), Stop> {
    if search.would_improve(design) && search.verifier().known(design).is_some() {
        submit(design, surrogate, search)?;
    }
    Ok(())
}

/// Puts a design through the run's acceptance rule if it really meets the target. An unlucky
/// estimate can turn it away, so it is retested, at an evaluation each time.
pub(super) fn submit(
    design: &Design,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<bool, Stop> {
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
