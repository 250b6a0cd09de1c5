//! Solving a programme, and adding rows for as long as that raises its bound.

use super::partitions::Partitions;
use super::{cut_sets, terminal_cuts, zero_half};
use crate::Rng;
use crate::branch_and_cut::lp::pool::{CutRow, Pool};
use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::simplex::DualBound;
use crate::deadline::Deadline;

/// Stop separating these after this many rounds: later ones barely raise the bound.
const PARTITION_ROUNDS: usize = 30;
const ZERO_HALF_ROUNDS: usize = 40;

/// When to stop adding rows.
#[derive(Clone, Copy)]
pub struct Patience {
    pub rounds: usize,
    /// Stop when a round closes less than this share of the gap to the cutoff.
    pub least_gain: f64,
    /// A first solution with no higher bound has been searched for cuts before.
    pub separated_at: f64,
}

impl Patience {
    pub const fn of(rounds: usize, least_gain: f64) -> Self {
        Self { rounds, least_gain, separated_at: f64::NEG_INFINITY }
    }
}

pub struct Bounded {
    pub dual: DualBound,
    /// The value of each variable. The first are the free links'.
    pub solution: Vec<f64>,
    pub pool: Pool,
    /// Whether no violated row was found.
    pub is_settled: bool,
}

pub fn solve(
    programme: &mut Programme,
    cutoff: f64,
    patience: Patience,
    rng: &mut Rng,
    deadline: &Deadline,
) -> Bounded {
    let (mut partitions, mut last) = (Vec::new(), f64::NEG_INFINITY);
    let mut round = 0;
    loop {
        round += 1;
        let dual = programme.simplex.solve(cutoff, deadline);
        let solution = programme.simplex.solution();
        let gain = dual.value - last;
        last = dual.value;
        let has_stalled =
            cutoff < f64::MAX / 2.0 && gain < patience.least_gain * (cutoff - dual.value);
        let is_over = dual.value > cutoff
            || round == patience.rounds
            || has_stalled
            || deadline.check().is_err();
        if !is_over {
            let is_new = round > 1 || dual.value > patience.separated_at;
            let rows = if is_new { separate(programme, &solution, rng) } else { Vec::new() };
            let may_round = is_new && rows.is_empty() && round <= ZERO_HALF_ROUNDS;
            let zero_half_cuts =
                if may_round { zero_half::separate(programme, &solution) } else { Vec::new() };
            let has_cuts = !(rows.is_empty() && zero_half_cuts.is_empty());
            programme.add_zero_half(&zero_half_cuts);
            rows.into_iter().for_each(|row| programme.add_cut(row));
            let has_partitions = round <= PARTITION_ROUNDS
                && add_partitions(programme, &solution, &mut partitions, !has_cuts);
            if has_cuts || has_partitions {
                continue;
            }
        }
        let (cuts, zero_half_cuts) = programme.tight_rows(&solution);
        let pool = Pool { cuts, zero_half_cuts, partitions };
        return Bounded { dual, solution, pool, is_settled: !is_over };
    }
}

/// Without junctions, what holds for links alone holds with risk groups too, which only add risk.
fn separate(programme: &Programme, solution: &[f64], rng: &mut Rng) -> Vec<CutRow> {
    let (relaxation, mut rows) = (programme.relaxation, Vec::new());
    if !relaxation.network.model().has_junctions() {
        rows = cut_sets::separate(programme, solution, rng);
    }
    if let Some(gates) = &relaxation.context.gates {
        rows.extend(terminal_cuts::separate(relaxation, gates, solution, rng));
    }
    rows
}

/// Adds the inherited partitions that are violated, or failing those and if it `may_search`, a new
/// one. Tells whether there was any.
fn add_partitions(
    programme: &mut Programme,
    solution: &[f64],
    added: &mut Vec<Vec<usize>>,
    may_search: bool,
) -> bool {
    let (relaxation, before) = (programme.relaxation, added.len());
    let inherited = &relaxation.subproblem.pool.partitions;
    if inherited.is_empty() && !may_search {
        return false;
    }
    let Some(partitions) = Partitions::new(relaxation, solution) else { return false };
    let mut add_if_violated = |parts: &Vec<usize>, added: &mut Vec<_>| {
        if !added.contains(parts)
            && let Some(row) = partitions.violated_row(parts)
        {
            programme.simplex.add_row(row);
            added.push(parts.clone());
        }
    };
    inherited.iter().for_each(|parts| add_if_violated(parts, added));
    if added.len() == before
        && may_search
        && let Some(parts) = partitions.separate()
    {
        add_if_violated(&parts, added);
    }
    added.len() > before
}
