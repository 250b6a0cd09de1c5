//! Finds cuts between terminals that are too weak, with all gates up or with one of them down.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cut_sets::LEAST_VIOLATION;
use crate::Rng;
use crate::branch_and_cut::lp::pool::CutRow;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::scenarios::Scenario;
use crate::network::flow::Edge;
use crate::network::light_cuts::between_terminals;
use crate::network::strength;
use crate::reliability::GateTable;

/// A cut of whole links needs less than this many times the strength that fractions of them would.
const ROUNDING_ROOM: f64 = 2.0;

/// Each link counts as at least this share of the strength needed, so that flows see it.
const LEAST_SHARE: f64 = 1e-3;

/// The search goes on to further scenarios until it has this many rows for each terminal.
const ROWS_PER_TERMINAL: usize = 6;

/// Rows that `solution` violates.
pub fn separate(
    relaxation: &Relaxation,
    gates: &GateTable,
    solution: &[f64],
    rng: &mut Rng,
) -> Vec<CutRow> {
    let Relaxation { network, subproblem, context, .. } = relaxation;
    let free = subproblem.free.iter().copied().zip(solution.iter().copied());
    let chosen = subproblem.chosen.iter().map(|&link| (link, 1.0));
    let used: Vec<_> = chosen.chain(free.filter(|&(_, x)| x > 1e-6)).collect();
    let whole = || vec![(context.limit, network.terminals())];
    let mut tiers = context.demands.map_or_else(whole, |demands| demands.tiers());
    let (most_rows, mut rows) =
        (ROWS_PER_TERMINAL * tiers.iter().map(|it| it.1.len()).sum::<usize>(), Vec::new());
    let count = tiers.len();
    let in_use = gates.of_any(used.iter().map(|&(link, _)| link));
    let mut possible = vec![Scenario::AllUp];
    possible.extend(in_use.into_iter().map(Scenario::GateDown));
    rng.shuffle(&mut possible[1..]);
    for (scenario, tier) in
        possible.into_iter().flat_map(|it| (0..count).map(move |tier| (it, tier)))
    {
        let (limit, terminals) = &mut tiers[tier];
        let needed = strength(-libm::expm1(-*limit)) - strength(scenario.probability(gates));
        if needed < 0.0 || rows.len() >= most_rows {
            continue;
        }
        let edge = |&(link, x): &(usize, f64)| {
            let share = strength(gates.marginals[link]) / needed.max(f64::MIN_POSITIVE);
            (network.links()[link].ends, x * share.clamp(LEAST_SHARE, 1.0))
        };
        let edges: Vec<Edge> =
            used.iter().filter(|it| scenario.spares(it.0, gates)).map(edge).collect();
        rng.shuffle(terminals);
        for side in between_terminals(network.nodes(), &edges, terminals, ROUNDING_ROOM) {
            let (links, least) = relaxation.links_needed_after(scenario, gates, &side);
            if links.iter().map(|&at| solution[at]).sum::<f64>() < least as f64 - LEAST_VIOLATION {
                rows.push(CutRow { scenario: Some(scenario), ..CutRow::of(Arc::new(side)) });
            }
        }
    }
    if context.demands.is_some() {
        // Several tiers can find one cut.
        let mut seen = FxHashSet::default();
        rows.retain(|row| seen.insert((row.scenario, row.side.clone())));
    }
    rows
}
