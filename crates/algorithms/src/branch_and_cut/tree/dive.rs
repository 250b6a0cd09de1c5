//! Examining one subproblem after another.

use std::sync::Arc;

use super::branching::Solved;
use super::branching_rule;
use super::pseudocosts::{Observation, Pseudocosts};
use crate::Rng;
use crate::branch_and_cut::context::Context;
use crate::branch_and_cut::cuts::cutting_planes::{self, Bounded, Patience};
use crate::branch_and_cut::lp::piecewise_risk::Reserve;
use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::reduced_network::ReducedNetwork;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::lp::simplex::Simplex;
use crate::branch_and_cut::lp::subproblem::Subproblem;
use crate::branch_and_cut::tolerances::generous_limit;
use crate::deadline::Deadline;
use crate::network::{Design, is_cheaper};
use crate::reliability::{Exact, Kernel, Reliability};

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
    kernel: Kernel,
    simplex: Simplex,
}

impl Default for Scratch {
    fn default() -> Self {
        let exact = Exact::with_work_limit(EXACT_WORK);
        Self { exact, kernel: Kernel::listing(), simplex: Simplex::default() }
    }
}

/// What a dive has done so far. Costs and bounds are in the problem's own unit.
pub struct DiveState {
    pub best_cost: f64,
    /// The best design that this dive has found.
    pub found: Option<(Design, Reliability)>,
    /// The number of subproblems that it has examined.
    pub examined: u64,
    /// The subproblems that may still hold a better design.
    pub open: Vec<Subproblem>,
    /// The least bound of the leaves whose designs were too large to evaluate exactly.
    pub unsettled: f64,
    pub observations: Vec<Observation>,
}

impl DiveState {
    pub fn new(subproblem: Subproblem, best_cost: f64) -> Self {
        let (open, unsettled) = (vec![subproblem], f64::INFINITY);
        Self { best_cost, found: None, examined: 0, open, unsettled, observations: Vec::new() }
    }
}

/// A depth-first search below one subproblem. It changes nothing that other dives can see.
pub struct Dive<'a> {
    pub context: &'a Context<'a>,
    pub pseudocosts: &'a Pseudocosts,
    pub deadline: &'a Deadline,
    pub scratch: &'a mut Scratch,
    pub state: DiveState,
}

impl Dive<'_> {
    /// Examines up to `count` subproblems, and leaves open those with a bound above `max_bound`.
    pub fn run(mut self, count: u64, max_bound: f64) -> DiveState {
        while self.state.examined < count
            && self.deadline.check().is_ok()
            && let Some(next) = self.state.open.iter().rposition(|it| it.bound <= max_bound)
        {
            let subproblem = self.state.open.remove(next);
            self.examine(subproblem);
            let cutoff = self.context.cutoff(self.state.best_cost);
            self.state.open.retain(|subproblem| subproblem.bound <= cutoff);
            self.state.examined += 1;
        }
        self.state
    }

    /// Prunes the subproblem, branches on it, or evaluates its only design.
    fn examine(&mut self, mut subproblem: Subproblem) {
        let problem = self.context.problem;
        if !subproblem.propagate(problem.network(), self.context.asked().network().model())
            || falls_short_with_all(self.context, &mut self.scratch.exact, &subproblem)
        {
            return;
        }
        if !subproblem.free.is_empty() {
            let children = self.relax_and_branch(&subproblem);
            self.state.open.extend(children.into_iter().flatten());
        } else if !self.try_design(subproblem.design(problem, 0..0)) {
            self.state.unsettled = self.state.unsettled.min(subproblem.bound);
        }
    }

    /// Returns the subproblem's children, or `None` if it holds no better design.
    fn relax_and_branch(&mut self, subproblem: &Subproblem) -> Option<Vec<Subproblem>> {
        let (context, network) = (self.context, self.context.problem.network());
        let reduced = ReducedNetwork::new(network, subproblem, &mut self.scratch.kernel);
        let limit = context.limit - reduced.reduced_away;
        let (closed, open_terminals) = match &network.model().terminals {
            Some(terminals) => (
                reduced.closed_risk_of_model(network, &subproblem.chosen, &mut self.scratch.exact),
                terminals.iter().filter(|&&node| reduced.is_open[node]).count(),
            ),
            None => (reduced.closed_risk(&mut self.scratch.exact), usize::MAX),
        };
        let left = Some(limit - closed).filter(|&left| left > 0.0)?;
        // An open terminal's risk adds to that of the closed nodes only if the chain rule has
        // another open terminal to leave out.
        let open_limit = if open_terminals < 2 { limit } else { left };
        let relaxation =
            Relaxation::new(context, subproblem, &reduced, [limit, open_limit], Reserve::NONE)?;
        let mut simplex = std::mem::take(&mut self.scratch.simplex);
        let children = self.solve_and_branch(Programme::new(&relaxation, &mut simplex));
        self.scratch.simplex = simplex;
        children
    }

    /// Solves the LP, tries its solution if that is integral, fixes links by their reduced costs,
    /// and branches. Returns `None` if the bound prunes the subproblem.
    fn solve_and_branch(&mut self, mut programme: Programme) -> Option<Vec<Subproblem>> {
        let Relaxation { context, subproblem, network, .. } = programme.relaxation;
        let paid = context.cost_of(&subproblem.chosen);
        let mut rng = Rng::new(subproblem.depth as u64);
        let cutoff = context.cutoff(self.state.best_cost) - paid;
        let patience = match subproblem.origin {
            None if subproblem.depth == 0 => AT_THE_ROOT,
            // A branching on an integral value may have left the solution as it was.
            None => Patience {
                separated_at: subproblem.bound - paid + WHOLE * context.typical_cost,
                ..BELOW_THE_ROOT
            },
            Some(_) => BELOW_THE_ROOT,
        };
        let Bounded { dual, solution, pool, .. } =
            cutting_planes::solve(&mut programme, cutoff, patience, &mut rng, self.deadline);
        let values = &solution[..subproblem.free.len()];
        if dual.value <= cutoff && values.iter().all(|x| x.min(1.0 - x) < WHOLE) {
            let taken = (0..values.len()).filter(|&at| values[at] > 0.5);
            self.try_design(subproblem.design(context.problem, taken));
        }
        let cutoff = context.cutoff(self.state.best_cost) - paid;
        let reached = paid + dual.value.min(cutoff);
        let observations = &mut self.state.observations;
        if reached < f64::MAX / 2.0 {
            observations.extend(subproblem.origin.map(|origin| Observation::new(origin, reached)));
        }
        let gap = Some(cutoff - dual.value).filter(|&gap| gap >= 0.0)?;
        let costs = dual.reduced_costs[..values.len()].iter();
        let fixed: Vec<_> = costs.map(|&cost| (cost.abs() > gap).then_some(cost < 0.0)).collect();
        let closes_nodes = subproblem.closes_nodes
            || (subproblem.depth == 0 && branching_rule::is_closing_better(&programme, &dual));
        let solved =
            Solved { dual: &dual, solution: &solution, fixed: &fixed, cutoff, closes_nodes };
        let choice =
            branching_rule::choose(&mut programme, &solved, self.pseudocosts, observations);
        let mut child = Subproblem {
            bound: subproblem.bound.max(paid + dual.value),
            pool: Arc::new(pool),
            basis: programme.simplex.basis(),
            closes_nodes,
            ..subproblem.child()
        };
        let Some(choice) = choice else {
            child.fix(network, |position, _| fixed[position]);
            return Some(vec![child]);
        };
        Some(choice.children(programme.relaxation, child, &solved).into())
    }

    /// Keeps `design` if it is feasible and the cheapest yet. Returns false if it is too large to
    /// evaluate exactly.
    fn try_design(&mut self, design: Design) -> bool {
        let (problem, cost) = (self.context.asked(), self.context.cost_of(design.links()));
        if !is_cheaper(cost, self.state.best_cost) {
            return true;
        }
        let Ok(reliability) = self.context.standing(&mut self.scratch.exact, design.links()) else {
            return false;
        };
        if problem.is_met_by(reliability.value()) {
            self.state.best_cost = cost;
            self.state.found = Some((design, reliability));
        }
        true
    }
}

/// Whether even all its links miss the target. Rows see so little of junctions, risk groups and
/// sites that with those, this is worth asking.
fn falls_short_with_all(context: &Context, exact: &mut Exact, subproblem: &Subproblem) -> bool {
    let (problem, Subproblem { chosen, free, .. }) = (context.asked(), subproblem);
    context.gates.is_some()
        && chosen.len() + free.len() <= MOST_LINKS_TO_TRY_ALL
        && (context.standing(exact, &[&chosen[..], free].concat()))
            .is_ok_and(|all| all.risk() > generous_limit(problem) + problem.terminal_risk())
}
