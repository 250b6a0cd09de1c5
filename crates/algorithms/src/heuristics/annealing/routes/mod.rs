//! Annealing a network with junctions on the routes that a design has or could well take.
//!
//! A route is a path between two nodes at which something branches or ends. It becomes one link, so a move
//! changes whole paths, and takes no longer on a fine map than on a coarse one. Each reduction draws other
//! routes, so in time every link gets its chance.

mod reduction;

use std::time::Instant;

use super::chain::{ChainResult, Cooling};
use super::landscape::{Landscape, Limits, Start};
use super::moves::CandidateLists;
use super::risk::TrackedCuts;
use super::shortlist::{Finalist, Shortlist};
use super::size::nodes_to_anneal;
use crate::Rng;
use reduction::Routes;

/// New routes are drawn after this many moves for each node to anneal. Drawing visits every link of the
/// network, so each of those adds one more move.
const MOVES_PER_NODE: u64 = 100;

/// Routes come in many slight variations, and only a temperature this much lower tells them apart.
const COLDER: f64 = 0.2;

/// Cools in stages, each on routes that are drawn around the design of the last. `cool_stage` cools on those.
pub(super) fn cool(
    whole: Landscape,
    start: &Start,
    cooling: &Cooling,
    limits: &Limits,
    cool_stage: impl Fn(Landscape, &Start, &Cooling) -> ChainResult,
) -> ChainResult {
    let (network, [hot, cold]) = (whole.problem.network(), cooling.temperatures);
    let cooling = Cooling { temperatures: [hot, COLDER * cold], ..*cooling };
    let length = MOVES_PER_NODE * nodes_to_anneal(network) as u64 + network.links().len() as u64;
    let (started, mut rng, mut seconds_per_move) = (Instant::now(), Rng::new(cooling.seed), 0.0);
    let last = Finalist { design: start.design.clone(), estimated_risk: f64::INFINITY };
    let mut all = ChainResult {
        moves: 0,
        shortlist: Shortlist::new(limits.best_cost),
        last,
        price: start.price,
    };
    while cooling.progress(all.moves, started) < 1.0 && limits.deadline.check().is_ok() {
        let stage_started = Instant::now();
        let Some(routes) = Routes::around(whole, &all.last.design, &mut rng) else {
            return ChainResult { moves: cooling.moves, ..all };
        };
        let (problem, tracked) =
            (&routes.problem, TrackedCuts::none(routes.problem.network().nodes()));
        let candidates = &CandidateLists::of_part(problem, whole.candidates, &mut rng);
        let surrogate = &whole.surrogate.for_part(problem.network(), 1.0, tracked);
        let ChainResult { moves, shortlist, last, price } = cool_stage(
            Landscape { problem, candidates, surrogate },
            &Start { design: routes.start.clone(), price: all.price },
            &cooling.stage(all.moves, length, (started, seconds_per_move), rng.bits()),
        );
        for Finalist { design, estimated_risk } in shortlist.into_finalists() {
            all.shortlist.offer(&routes.lay(whole.problem, &design), estimated_risk, whole);
        }
        all.last = Finalist { design: routes.lay(whole.problem, &last.design), ..last };
        (all.moves, all.price) = (all.moves + moves, price);
        seconds_per_move = stage_started.elapsed().as_secs_f64() / moves.max(1) as f64;
    }
    all
}
