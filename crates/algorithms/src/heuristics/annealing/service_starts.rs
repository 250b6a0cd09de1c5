//! The first design for a service: a tree from the sources, with only the rings that its sites need.
//!
//! It is far quicker to verify and to anneal than a union of trees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use super::moves::{CandidateLists, CurrentDesign};
use super::risk::{ServiceRisk, Surrogate};
use super::submission::submit;
use crate::network::Design;
use crate::search::Search;
use crate::{Problem, Stop};

/// Rings are added until the estimate is within the first of these shares of the threshold. If the design then fails,
/// they are added up to the next.
const AIMS: [f64; 3] = [0.9, 0.5, 0.15];

/// Rings are of no use once so many batches of them have left the risk above this share of what it was.
const IDLE_BATCHES: usize = 8;
const LITTLE_GAIN: f64 = 0.99;

/// However late it is, rings get this long. The design that would take their place is far worse, and no quicker.
const GRACE: Duration = Duration::from_secs(2);

/// A design that has been accepted. Returns `None` without a service, or if rings are not enough.
pub(super) fn for_target(
    candidates: &CandidateLists,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<Option<Design>, Stop> {
    let (problem, Some(promises)) = (search.problem(), surrogate.promises.clone()) else {
        return Ok(None);
    };
    let mut state = CurrentDesign::new(problem, Design::new(problem));
    let deadline = search.deadline().extended_to(GRACE);
    for aim in AIMS.map(|share| share * surrogate.threshold) {
        let mut estimator = ServiceRisk::new(&promises, aim, surrogate.largest_cut);
        // A low mean may need no new link at all.
        if estimator.risk(&state).is_none_or(|risk| risk > aim) {
            state.add_all(&candidates.forests[0]);
        }
        let (mut least, mut idle) = (f64::INFINITY, 0);
        while let Some(risk) = estimator.risk(&state).filter(|&risk| risk > aim) {
            (least, idle) = if risk < LITTLE_GAIN * least { (risk, 0) } else { (least, idle + 1) };
            if idle == IDLE_BATCHES || deadline.check().is_err() {
                return Ok(None);
            }
            let links = estimator.ring_links(&state, candidates);
            state.add_all(&links);
        }
        if submit(&state.design, surrogate, search)? {
            return Ok(Some(state.design));
        }
    }
    Ok(None)
}

/// The `tree` with as many rings as the budget pays for, or else with as many sites. Without a service it stays as it is.
pub(super) fn for_budget(tree: Design, candidates: &CandidateLists, search: &Search) -> Design {
    let (problem, network) = (search.problem(), search.problem().network());
    let surrogate = Surrogate::new(problem, candidates);
    let Some(promises) = &surrogate.promises else { return tree };
    let mut state = CurrentDesign::new(problem, tree);
    drop_sites(&mut state, problem);
    let mut estimator = ServiceRisk::new(promises, 0.0, surrogate.largest_cut);
    while search.deadline().check().is_ok() && estimator.risk(&state).is_some() {
        let (mut links, mut cost) = (estimator.ring_links(&state, candidates), state.design.cost());
        links.retain(|&link| {
            let is_affordable = problem.affords(cost + network.links()[link].cost);
            cost += if is_affordable { network.links()[link].cost } else { 0.0 };
            is_affordable
        });
        if links.is_empty() {
            break;
        }
        state.add_all(&links);
    }
    state.design
}

/// Takes leaves off a tree until the budget pays for it. The leaf that serves least weight for its cost goes first.
fn drop_sites(state: &mut CurrentDesign, problem: &Problem) {
    let (network, mut weights) = (state.network, vec![0.0; state.around.len()]);
    problem.sites().iter().for_each(|site| weights[site.node] = site.weight);
    let leaf = |state: &CurrentDesign, node: usize| {
        let [only] = <[_; 1]>::try_from(&state.around[node][..]).ok()?;
        let (link, is_source) =
            (&network.links()[only.link], network.model().sources().contains(&node));
        let worth = weights[node] / link.cost.max(f64::MIN_POSITIVE);
        (!link.built && !is_source).then_some(Reverse((worth.to_bits(), only.link, only.neighbour)))
    };
    let mut leaves: BinaryHeap<_> =
        (0..weights.len()).filter_map(|node| leaf(state, node)).collect();
    let (mut cost, mut steps) = (state.design.cost(), Vec::new());
    while !problem.affords(cost)
        && let Some(Reverse((_, link, parent))) = leaves.pop()
    {
        if state.around[parent].iter().any(|to| to.link == link) {
            state.relink(link, false);
            steps.push((link, false));
            cost -= network.links()[link].cost;
            leaves.extend(leaf(state, parent));
        }
    }
    state.design.change(network, &steps);
}
