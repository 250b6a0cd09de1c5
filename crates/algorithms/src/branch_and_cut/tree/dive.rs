//! Examining one subproblem after another.

use std::sync::Arc;

use super::branching::Solved;
use super::branching_rule;
use super::pseudocosts::Observation;
use crate::Rng;
use crate::branch_and_cut::context::Context;
use crate::branch_and_cut::cuts::cutting_planes::{self, Bounded, Patience};
use crate::branch_and_cut::lp::piecewise_risk::Reserve;
use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::reduced_network::Residual;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::lp::simplex::Simplex;
use crate::branch_and_cut::lp::subproblem::Subproblem;
use crate::deadline::Deadline;
use crate::network::{Design, is_cheaper};
use crate::reliability::{Exact, Reliability};

/// The rows of the root serve the whole tree, so it looks for them much longer.
const AT_THE_ROOT: Patience = Patience::of(100, 0.0);
const BELOW_THE_ROOT: Patience = Patience::of(20, 0.1);

/// The work that one exact evaluation may take.
const EXACT_WORK: f64 = 5e7;

/// Up to so many links, evaluating all of a subproblem's takes no longer than its programme.
const MOST_LINKS_TO_TRY_ALL: usize = 30;

/// A value this near 0 or 1 counts as whole.
const WHOLE: f64 = 1e-6;

/// Buffers, which leave no trace in the results.
pub struct Scratch {
    exact: Exact,
    simplex: Simplex,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { exact: Exact::with_work_limit(EXACT_WORK), simplex: Simplex::default() }
    }
}

/// One task of a turn, and what it has to report. Costs and bounds are in the problem's own unit.
pub struct Worker {
    pub best_cost: f64,
    pub found: Option<(Design, Reliability)>,
    pub examined: u64,
    /// The subproblems that may still hold a better design.
    pub open: Vec<Subproblem>,
    /// The least bound of those that were too large to settle.
    pub unsettled: f64,
    pub observations: Vec<Observation>,
}

impl Worker {
    pub fn new(subproblem: Subproblem, best_cost: f64) -> Self {
        let (open, unsettled) = (vec![subproblem], f64::INFINITY);
        Self { best_cost, found: None, examined: 0, open, unsettled, observations: Vec::new() }
    }

    /// Examines up to `count` subproblems, depth first, among those whose bounds are within `reach`.
    pub fn dive(
        &mut self,
        context: &Context,
        scratch: &mut Scratch,
        (count, reach): (u64, f64),
        deadline: &Deadline,
    ) {
        while self.examined < count
            && deadline.check().is_ok()
            && let Some(next) = self.open.iter().rposition(|it| it.bound <= reach)
        {
            let subproblem = self.open.remove(next);
            self.examine(context, scratch, subproblem, deadline);
            let cutoff = context.cutoff(self.best_cost);
            self.open.retain(|subproblem| subproblem.bound <= cutoff);
            self.examined += 1;
        }
    }

    fn examine(
        &mut self,
        context: &Context,
        scratch: &mut Scratch,
        mut subproblem: Subproblem,
        deadline: &Deadline,
    ) {
        if !subproblem.propagate(context.problem.network())
            || falls_short_with_all(context, &mut scratch.exact, &subproblem)
        {
            return;
        }
        if !subproblem.free.is_empty() {
            let parts = self.bound_and_split(context, scratch, &subproblem, deadline);
            self.open.extend(parts.into_iter().flatten());
        } else if !self.try_design(context, scratch, subproblem.design(context.problem, 0..0)) {
            self.unsettled = self.unsettled.min(subproblem.bound);
        }
    }

    /// `None` if it holds no better design.
    fn bound_and_split(
        &mut self,
        context: &Context,
        scratch: &mut Scratch,
        subproblem: &Subproblem,
        deadline: &Deadline,
    ) -> Option<Vec<Subproblem>> {
        let network = context.problem.network();
        let residual = Residual::new(network, subproblem);
        let limit = context.limit - residual.reduced_away;
        let (closed, open_terminals) = match &network.model().terminals {
            Some(terminals) => (
                residual.closed_risk_of_model(network, &subproblem.chosen, &mut scratch.exact),
                terminals.iter().filter(|&&node| residual.is_open[node]).count(),
            ),
            None => (residual.closed_risk(&mut scratch.exact), usize::MAX),
        };
        let left = Some(limit - closed).filter(|&it| it > 0.0)?;
        // An open terminal's risk adds to that only if the chain rule has another to leave out.
        let open_limit = if open_terminals < 2 { limit } else { left };
        let relaxation =
            Relaxation::new(context, subproblem, &residual, [limit, open_limit], Reserve::NONE)?;
        let mut simplex = std::mem::take(&mut scratch.simplex);
        let parts =
            self.solve_and_split(Programme::new(&relaxation, &mut simplex), scratch, deadline);
        scratch.simplex = simplex;
        parts
    }

    fn solve_and_split(
        &mut self,
        mut programme: Programme,
        scratch: &mut Scratch,
        deadline: &Deadline,
    ) -> Option<Vec<Subproblem>> {
        let Relaxation { context, subproblem, network, .. } = programme.relaxation;
        let (paid, mut rng) =
            (context.cost_of(&subproblem.chosen), Rng::new(subproblem.depth as u64));
        let cutoff = context.cutoff(self.best_cost) - paid;
        let patience = match subproblem.origin {
            None if subproblem.depth == 0 => AT_THE_ROOT,
            // A branching that was not on a fraction may have left the solution as it was.
            None => Patience {
                separated_at: subproblem.bound - paid + WHOLE * context.typical_cost,
                ..BELOW_THE_ROOT
            },
            Some(_) => BELOW_THE_ROOT,
        };
        let Bounded { dual, solution, pool, .. } =
            cutting_planes::solve(&mut programme, cutoff, patience, &mut rng, deadline);
        let values = &solution[..subproblem.free.len()];
        if dual.value <= cutoff && values.iter().all(|x| x.min(1.0 - x) < WHOLE) {
            let taken = (0..values.len()).filter(|&at| values[at] > 0.5);
            self.try_design(context, scratch, subproblem.design(context.problem, taken));
        }
        let cutoff = context.cutoff(self.best_cost) - paid;
        let reached = Some(paid + dual.value.min(cutoff)).filter(|&it| it < f64::MAX / 2.0);
        self.observations
            .extend(subproblem.origin.zip(reached).map(|(origin, bound)| origin.at(bound)));
        let room = Some(cutoff - dual.value).filter(|&room| room >= 0.0)?;
        let costs = dual.reduced_costs[..values.len()].iter();
        let fixed: Vec<_> = costs.map(|&cost| (cost.abs() > room).then_some(cost < 0.0)).collect();
        let is_root = subproblem.depth == 0;
        let closes_nodes = subproblem.closes_nodes
            || (is_root && branching_rule::is_closing_better(&programme, &dual));
        let solved =
            Solved { dual: &dual, solution: &solution, fixed: &fixed, cutoff, closes_nodes };
        let choice = branching_rule::choose(&mut programme, &solved, &mut self.observations);
        let mut rest = Subproblem {
            bound: subproblem.bound.max(paid + dual.value),
            pool: Arc::new(pool),
            basis: programme.simplex.basis(),
            closes_nodes,
            ..subproblem.child()
        };
        Some(match choice {
            Some(choice) => choice.split(programme.relaxation, rest, &solved).into(),
            None => {
                rest.fix(network, |position, _| fixed[position]);
                vec![rest]
            }
        })
    }

    /// Keeps `design` if it is feasible and the cheapest yet. False if it is too large to tell.
    fn try_design(&mut self, context: &Context, scratch: &mut Scratch, design: Design) -> bool {
        let cost = context.cost_of(design.links());
        if !is_cheaper(cost, self.best_cost) {
            return true;
        }
        let Ok(reliability) = scratch.exact.of_links(context.problem.network(), design.links())
        else {
            return false;
        };
        if context.problem.is_met_by(reliability.value()) {
            self.best_cost = cost;
            self.found = Some((design, reliability));
        }
        true
    }
}

/// Whether even all its links miss the target. Rows see so little of junctions and risk groups that
/// with those, this is worth asking.
fn falls_short_with_all(context: &Context, exact: &mut Exact, subproblem: &Subproblem) -> bool {
    let (problem, Subproblem { chosen, free, .. }) = (context.problem, subproblem);
    context.losses.is_some()
        && chosen.len() + free.len() <= MOST_LINKS_TO_TRY_ALL
        && (exact.of_links(problem.network(), &[&chosen[..], free].concat()))
            .is_ok_and(|all| all.risk() > context.limit + problem.terminal_risk())
}
