//! Annealing a large design window by window, so that a move's cost does not grow with the network.
//!
//! The windows share one price for risk, a Lagrange multiplier, which is steered to keep the whole
//! design at the threshold. A window is a few neighbouring nodes, or all the towns with each as one node.

mod outside;
mod price;
#[cfg(test)]
mod tests;
mod towns;
mod walk;
mod whole;
mod window;

use std::time::Instant;

use super::chain::{ChainResult, Cooling};
use super::landscape::{Landscape, Limits, Start};
use super::shortlist::{Finalist, Shortlist};
use crate::Rng;
use price::Price;
use walk::Walk;
use whole::WholeDesign;

/// Cutting out a window takes time in proportion to the design. So a large design is cut into about
/// this many regions, and each of those into windows.
const REGIONS: usize = 20;

/// So many regions run side by side. The number does not depend on the threads, so neither does the search.
const REGIONS_PER_BATCH: usize = 4;

/// A cooling has this many sweeps over all the nodes, as long as the moves for each node in one visit
/// stay within the limits below.
const FEWEST_SWEEPS: u64 = 50;
const FEWEST_MOVES_PER_NODE: u64 = 15;
const MOST_MOVES_PER_NODE: u64 = 200;

/// The links between towns are annealed when a cooling has come this far, once it has found its price.
const RESHAPINGS: [f64; 3] = [0.08, 0.3, 0.55];

pub(super) fn cool(
    landscape: Landscape,
    start: &Start,
    cooling: &Cooling,
    limits: &Limits,
) -> ChainResult {
    let (started, mut rng) = (Instant::now(), Rng::new(cooling.seed));
    let deadline = &limits.deadline.within(cooling.time);
    let nodes = landscape.problem.network().nodes();
    let mut whole = WholeDesign::new(landscape, start.design.clone(), nodes);
    let (mut price, mut shortlist) =
        (Price::new(landscape, start), Shortlist::new(limits.best_cost));
    let region_size = whole.window_size() * (nodes / REGIONS / whole.window_size()).max(1);
    let batch = (nodes / (2 * region_size)).next_multiple_of(2).clamp(2, REGIONS_PER_BATCH);
    let (mut risk, mut moves, mut unswept, mut reshapings) = (whole.estimate(), 0, nodes, 0);
    shortlist.offer(&whole.state.design, risk, landscape);
    while risk.is_finite() && cooling.progress(moves, started) < 1.0 && deadline.check().is_ok() {
        let progress = cooling.progress(moves, started);
        // Under a time limit, only the pace so far tells how many moves the cooling will have.
        let expected = moves as f64 / (progress * cooling.share).max(f64::MIN_POSITIVE);
        let moves_per_node = (expected as u64 / FEWEST_SWEEPS / nodes as u64)
            .clamp(FEWEST_MOVES_PER_NODE, MOST_MOVES_PER_NODE);
        let regions = whole.choose_windows(batch, region_size, &mut rng);
        let covered: usize = regions.iter().map(Vec::len).sum();
        let mut walk = Walk {
            moves: cooling.moves - moves,
            moves_per_node,
            temperatures: [cooling.temperature(progress); 2],
            price: price.steer(whole.state.design.cost(), risk, covered as f64 / nodes as f64),
            deadline,
        };
        if price.is_found() && RESHAPINGS.get(reshapings).is_some_and(|&due| progress >= due) {
            walk.price = price.settled();
            moves += towns::reshape(&mut whole, walk, cooling.temperatures, &mut rng);
            (risk, reshapings) = (whole.estimate(), reshapings + 1);
            continue;
        }
        moves += whole.anneal(regions, walk, limits.parallel, &mut rng, |design, in_risk| {
            risk += in_risk;
            shortlist.offer(design, risk, landscape);
        });
        unswept = unswept.saturating_sub(covered);
        if unswept == 0 {
            (risk, unswept) = (whole.estimate(), nodes);
        }
    }
    let estimated_risk = whole.estimate();
    shortlist.offer(&whole.state.design, estimated_risk, landscape);
    ChainResult {
        // A design in pieces has no moves to make, and they count as made.
        moves: if estimated_risk.is_finite() { moves } else { cooling.moves },
        shortlist,
        last: Finalist { design: whole.state.design, estimated_risk },
        price: Some(price.settled()),
    }
}
