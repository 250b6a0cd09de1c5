//! Separation under any model: cuts between terminals that are too weak, also after a loss.

use std::sync::Arc;

use super::cut_sets::LEAST_VIOLATION;
use crate::Rng;
use crate::branch_and_cut::lp::pool::CutRow;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::scenarios::Losses;
use crate::network::light_cuts::{Edge, between_terminals};
use crate::network::strength;

/// A cut of whole links needs less than this many times the strength that fractions of them would.
const ROUNDING_ROOM: f64 = 2.0;

/// Each link counts as at least this share of the strength needed, so that flows see it.
const LEAST_SHARE: f64 = 1e-3;

/// The search goes on to further losses until it has this many rows for each terminal.
const ROWS_PER_TERMINAL: usize = 6;

/// Rows that `solution` violates.
pub fn separate(
    relaxation: &Relaxation,
    losses: &Losses,
    solution: &[f64],
    rng: &mut Rng,
) -> Vec<CutRow> {
    let Relaxation { network, subproblem, context, .. } = relaxation;
    let free = subproblem.free.iter().copied().zip(solution.iter().copied());
    let chosen = subproblem.chosen.iter().map(|&link| (link, 1.0));
    let used: Vec<_> = chosen.chain(free.filter(|&(_, x)| x > 1e-6)).collect();
    let (mut terminals, mut rows) = (network.terminals(), Vec::new());
    let mut possible = losses.among(used.iter().map(|&(link, _)| link));
    rng.shuffle(&mut possible[1..]);
    for loss in possible {
        let needed = strength(-libm::expm1(-context.limit)) - strength(losses.chance(loss));
        if needed < 0.0 || rows.len() >= ROWS_PER_TERMINAL * terminals.len() {
            continue;
        }
        let edge = |&(link, x): &(usize, f64)| {
            let share = strength(losses.marginals[link]) / needed.max(f64::MIN_POSITIVE);
            (network.links()[link].ends, x * share.clamp(LEAST_SHARE, 1.0))
        };
        let edges: Vec<Edge> =
            used.iter().filter(|it| losses.spares(loss, it.0)).map(edge).collect();
        rng.shuffle(&mut terminals);
        for side in between_terminals(network.nodes(), &edges, &terminals, ROUNDING_ROOM) {
            let (links, least) = relaxation.links_needed_after(loss, losses, &side);
            if links.iter().map(|&at| solution[at]).sum::<f64>() < least as f64 - LEAST_VIOLATION {
                rows.push(CutRow { loss: Some(loss), ..CutRow::of(Arc::new(side)) });
            }
        }
    }
    rows
}
