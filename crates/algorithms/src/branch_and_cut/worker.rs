//! Depth-first search of one part of the tree.

use super::bounding::{self, Bounded};
use super::branching::Branching;
use super::cost_unit::CostUnit;
use super::counting::Counting;
use super::relaxation::Relaxation;
use super::residual::Residual;
use super::rounding::generous_limit;
use super::subproblem::Subproblem;
use crate::Problem;
use crate::deadline::Deadline;
use crate::network::{Design, is_cheaper};
use crate::reliability::{Exact, Reliability};

/// All its costs and bounds are in the problem's own unit.
pub(super) struct Worker<'a> {
    problem: &'a Problem,
    exact: Exact,
    unit: CostUnit,
    pub stack: Vec<Subproblem>,
    /// The least bound of the subproblems that were too large to settle.
    pub unsettled: f64,
    pub best_cost: f64,
    pub found: Option<(Design, Reliability)>,
}

impl<'a> Worker<'a> {
    pub fn new(problem: &'a Problem, unit: CostUnit) -> Self {
        let exact = Exact::with_work_limit(5e7);
        Self {
            problem,
            exact,
            unit,
            stack: Vec::new(),
            unsettled: f64::INFINITY,
            best_cost: f64::INFINITY,
            found: None,
        }
    }

    /// Explores up to `most` subproblems, and returns how many.
    pub fn explore(&mut self, most: u64, counting: &Counting, deadline: &Deadline) -> u64 {
        let mut explored = 0;
        while explored < most
            && deadline.check().is_ok()
            && let Some(mut subproblem) = self.stack.pop()
        {
            explored += 1;
            if let Some(branching) = self.examine(&mut subproblem, counting, deadline) {
                self.stack.extend(branching.split(self.problem.network(), subproblem));
            }
        }
        explored
    }

    /// A subproblem whose bound is above this holds nothing cheaper than the best design.
    pub fn cutoff(&self) -> f64 {
        let unit_less_rounding =
            f64::from(self.unit.divides_costs) * (1.0 - 1e-6) - 2e-15 * self.best_cost;
        let step = if unit_less_rounding > 0.0 {
            unit_less_rounding
        } else {
            (1e-11 * self.best_cost).max(f64::MIN_POSITIVE)
        };
        if self.best_cost.is_finite() { self.best_cost - step } else { f64::MAX }
    }

    /// Tightens a subproblem, and says how to branch on it; `None` if it is pruned or solved.
    pub fn examine(
        &mut self,
        subproblem: &mut Subproblem,
        counting: &Counting,
        deadline: &Deadline,
    ) -> Option<Branching> {
        let network = self.problem.network();
        loop {
            if subproblem.bound > self.cutoff() || !subproblem.propagate(network) {
                return None;
            }
            if subproblem.free.is_empty() {
                if !self.try_design(subproblem.design(self.problem, 0..0)) {
                    self.unsettled = self.unsettled.min(subproblem.bound);
                }
                return None;
            }
            let residual = Residual::new(network, subproblem);
            let limit = generous_limit(self.problem) - residual.reduced_away;
            let closed_risk = residual.closed_risk(&mut self.exact);
            if closed_risk >= limit {
                return None;
            }
            let relaxation =
                Relaxation::new(network, subproblem, &residual, limit, limit - closed_risk)?;
            let paid = self.unit.total(network, &subproblem.chosen);
            let Bounded { dual, solution, pool } =
                bounding::solve(&relaxation, self.unit, counting, self.cutoff() - paid, deadline);
            if paid + dual.value <= self.cutoff() && solution.iter().all(|x| x.min(1.0 - x) < 1e-6)
            {
                self.try_design(
                    subproblem
                        .design(self.problem, (0..solution.len()).filter(|&at| solution[at] > 0.5)),
                );
            }
            let room = self.cutoff() - paid - dual.value;
            if room < 0.0 {
                return None;
            }
            let branching = Branching::choose(&relaxation, &solution);
            subproblem.pool = pool;
            subproblem.bound = subproblem.bound.max(paid + dual.value);
            subproblem.fix(network, |position, _| {
                let reduced_cost = dual.reduced_costs[position];
                (reduced_cost.abs() > room).then_some(reduced_cost < 0.0)
            });
            match branching {
                Some(Branching::Link(link)) if !subproblem.free.contains(&link) => {}
                _ => return branching,
            }
        }
    }

    /// Keeps `design` if it is feasible and the cheapest yet. False if it is too large to tell.
    fn try_design(&mut self, design: Design) -> bool {
        let cost = self.unit.total(self.problem.network(), design.links());
        if !is_cheaper(cost, self.best_cost) {
            return true;
        }
        let Ok(reliability) = self.exact.of_links(self.problem.network(), design.links()) else {
            return false;
        };
        if self.problem.is_met_by(reliability.value()) {
            self.best_cost = cost;
            self.found = Some((design, reliability));
        }
        true
    }
}
