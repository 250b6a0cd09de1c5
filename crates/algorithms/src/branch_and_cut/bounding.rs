//! Solving a relaxation, and adding rows for as long as its solution violates any.

use super::cost_unit::CostUnit;
use super::counting::Counting;
use super::cuts;
use super::partitions::Partitions;
use super::relaxation::Relaxation;
use super::simplex::{DualBound, Simplex};
use super::subproblem::Pool;
use crate::Network;
use crate::deadline::Deadline;

/// The most entries in a tableau: 96 MB.
const LARGEST_TABLEAU: usize = 12_000_000;

/// Stop separating partitions after this many rounds: later ones barely raise the bound.
const PARTITION_ROUNDS: usize = 30;

/// Whether the root's tableau leaves room for as many rows again.
pub(super) fn fits(network: &Network) -> bool {
    network.nodes() * (network.links().len() + 4 * network.nodes()) <= LARGEST_TABLEAU / 2
}

pub(super) struct Bounded {
    pub dual: DualBound,
    /// The value of each free link's variable.
    pub solution: Vec<f64>,
    pub pool: Pool,
}

pub(super) fn solve(
    relaxation: &Relaxation,
    unit: CostUnit,
    counting: &Counting,
    cutoff: f64,
    deadline: &Deadline,
) -> Bounded {
    let (mut simplex, mut pool) = (Simplex::new(relaxation.costs(unit)), Pool::default());
    let (inherited, mut rows) =
        (&relaxation.subproblem.pool, relaxation.rows(counting.fewest_links));
    let mut round = 0;
    loop {
        rows.drain(..).for_each(|row| simplex.add_row(row));
        let (dual, mut solution) = (simplex.solve(cutoff, deadline), simplex.solution());
        solution.truncate(relaxation.subproblem.free.len());
        round += 1;
        if dual.value <= cutoff && deadline.check().is_ok() && simplex.size() <= LARGEST_TABLEAU {
            let partitions = Partitions::new(relaxation, &solution, counting)
                .filter(|_| round <= PARTITION_ROUNDS);
            let cut_row = |sides: &[usize]| cuts::violated_row(relaxation, sides, &solution);
            let partition_row = |parts: &[usize]| partitions.as_ref()?.violated_row(parts);
            rows.extend(admit(&mut pool.cuts, &inherited.cuts, cut_row));
            rows.extend(admit(&mut pool.partitions, &inherited.partitions, partition_row));
            if rows.is_empty() {
                rows.extend(admit(&mut pool.cuts, &cuts::separate(relaxation, &solution), cut_row));
            }
            if rows.is_empty() {
                rows.extend(admit(
                    &mut pool.partitions,
                    partitions.as_ref().and_then(Partitions::separate).as_slice(),
                    partition_row,
                ));
            }
        }
        if rows.is_empty() {
            return Bounded { dual, solution, pool };
        }
    }
}

/// The rows of the `candidates` that are violated and not in the pool yet, which they join.
fn admit<Row>(
    pool: &mut Vec<Vec<usize>>,
    candidates: &[Vec<usize>],
    violated_row: impl Fn(&[usize]) -> Option<Row>,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for candidate in candidates {
        if !pool.contains(candidate)
            && let Some(row) = violated_row(candidate)
        {
            pool.push(candidate.clone());
            rows.push(row);
        }
    }
    rows
}
