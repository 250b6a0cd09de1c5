//! Rows for cuts around groups of nodes, each of which alone must stay within the risk limit.

use super::piecewise_risk::PiecewiseRisk;
use super::relaxation::Relaxation;
use super::simplex::Row;
use crate::network::minimum_cut::light_cuts;
use crate::network::strength;

/// A perfect link's strength is infinite. This is more than any target asks of a cut.
const MOST_STRENGTH: f64 = 50.0;

/// The cuts that are most likely to fail under `solution`, as a side, 0 or 1, for each node.
pub(super) fn separate(relaxation: &Relaxation, solution: &[f64]) -> Vec<Vec<usize>> {
    let Relaxation { network, subproblem, residual, .. } = relaxation;
    let left: Vec<_> = residual.nodes().collect();
    let strength = |down: f64| strength(down).min(MOST_STRENGTH);
    let fixed =
        residual.connections.iter().map(|each| (each.ends, strength(each.reliability.down)));
    let used = network.select(&subproblem.free).zip(solution).filter(|(_, x)| **x > 1e-6);
    let used = used.map(|(link, x)| (link.ends, x * strength(link.unreliability())));
    let numbered = fixed
        .chain(used)
        .map(|(ends, weight)| (ends.map(|end| left.partition_point(|&node| node < end)), weight));
    // A cut that would meet the limit even without one of the best links needs no row.
    let safe = strength(relaxation.limit) + strength(relaxation.unreliabilities[0]);
    let mut weak_cuts = Vec::new();
    light_cuts(left.len(), numbered, |weight, side| {
        if weight < safe && side.len() > 1 {
            let mut sides = vec![0; network.nodes()];
            side.iter().for_each(|&number| sides[left[number]] = 1);
            weak_cuts.push(sides);
        }
    });
    weak_cuts
}

/// The row that gives a cut the links it needs, if `solution` gives it fewer.
pub(super) fn violated_row(
    relaxation: &Relaxation,
    sides: &[usize],
    solution: &[f64],
) -> Option<Row> {
    let residual = relaxation.residual;
    if ![0, 1].iter().all(|&side| residual.nodes().any(|node| sides[node] == side)) {
        return None;
    }
    let (links, down) = (
        relaxation.links_between(sides),
        residual.all_down(|[source, target]| sides[source] != sides[target]),
    );
    match PiecewiseRisk::new(
        links,
        &relaxation.unreliabilities,
        down,
        0..=usize::MAX,
        relaxation.limit,
    ) {
        Some(risk) => (risk.taken(solution) < risk.least as f64 - 0.01)
            .then(|| Row::at_least(&risk.links, risk.least)),
        None => Some(Row::at_least(&[], 1)),
    }
}
