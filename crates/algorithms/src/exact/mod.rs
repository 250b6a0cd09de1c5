//! Branch and bound. docs/proofs.md gives the reason for every pruning rule.

mod branching;
mod counting;
mod relaxation;
mod residual;
mod simplex;
mod subproblem;
#[cfg(test)]
mod tests;

use crate::network::Design;
use crate::reliability::{Exact, Reliability};
use crate::search::{Watch, is_cheaper};
use crate::{Problem, Settings};
use branching::Branching;
use relaxation::Relaxation;
use residual::Residual;
use subproblem::Subproblem;

/// The risk of a cut that fails with this chance.
fn risk_of(down: f64) -> f64 {
    -libm::log1p(-down)
}

/// The risk limit, widened so that rounding never prunes a design on the boundary.
fn generous_limit(problem: &Problem) -> f64 {
    problem.risk_limit() * (1.0 + 1e-9) + 1e-15
}

/// A depth-first search for designs cheaper than a given cost, which can be stopped and resumed.
pub(crate) struct BranchAndBound<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    exact: Exact,
    fewest_links: usize,
    cost_unit: f64,
    stack: Vec<Subproblem>,
    /// The least bound of the subproblems that were too large to settle.
    unsettled: f64,
    best_cost: f64,
    /// The best design that the search itself has found.
    pub found: Option<(Design, Reliability)>,
    pub explored: u64,
}

impl<'a> BranchAndBound<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let fewest_links = counting::fewest_links(problem);
        let mut root = Subproblem::root(problem);
        root.free.sort_by_key(|&link| problem.network().links()[link].unreliability().to_bits());
        root.bound = counting::greedy_bound(problem, fewest_links) * (1.0 - 1e-13);
        Self {
            problem,
            settings,
            exact: Exact::with_work_limit(5e7),
            fewest_links,
            cost_unit: counting::cost_unit(problem),
            stack: vec![root],
            unsettled: f64::INFINITY,
            best_cost: f64::INFINITY,
            found: None,
            explored: 0,
        }
    }

    /// Takes note of a feasible design found elsewhere.
    pub fn improve_on(&mut self, cost: f64) {
        self.best_cost = self.best_cost.min(cost);
    }

    /// Explores until the tree is exhausted, or `limit` subproblems in all, or the watch says stop.
    pub fn explore(&mut self, limit: u64, watch: &Watch) {
        while self.explored < limit
            && watch.check().is_ok()
            && Relaxation::fits(self.problem.network())
            && let Some(mut subproblem) = self.stack.pop()
        {
            self.explored += 1;
            if let Some(branching) = self.examine(&mut subproblem, watch) {
                self.stack.extend(branching.split(self.problem.network(), subproblem));
            }
        }
    }

    /// No feasible design costs less. Infinite if there is none.
    pub fn lower_bound(&self) -> f64 {
        let open =
            self.stack.iter().map(|subproblem| subproblem.bound).fold(self.unsettled, f64::min);
        if open > self.cutoff() {
            self.best_cost
        } else if self.cost_unit > 0.0 {
            (open / self.cost_unit - 1e-6).ceil().max(0.0) / self.cost_unit.recip().round()
        } else {
            open
        }
        .min(self.best_cost)
    }

    /// A subproblem whose bound is above this holds nothing cheaper than the best design.
    fn cutoff(&self) -> f64 {
        let step =
            (self.cost_unit * (1.0 - 1e-6)).max(self.best_cost * 1e-10).max(f64::MIN_POSITIVE);
        if self.best_cost.is_finite() { self.best_cost - step } else { f64::MAX }
    }

    /// Tightens a subproblem, and says how to split it unless nothing of it is left.
    fn examine(&mut self, subproblem: &mut Subproblem, watch: &Watch) -> Option<Branching> {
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
            let mut relaxation = Relaxation::new(
                network,
                subproblem,
                &residual,
                limit,
                closed_risk,
                self.fewest_links,
            )?;
            let paid = network.cost_of(&subproblem.chosen);
            let (dual, solution) = relaxation.solve(&subproblem.cuts, self.cutoff() - paid, watch);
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
            let branching = Branching::choose(
                network,
                subproblem,
                &relaxation,
                &solution,
                &dual.reduced_costs,
                room,
            );
            subproblem.cuts = relaxation.cuts;
            subproblem.bound = subproblem.bound.max(paid + dual.value);
            let chosen = subproblem.fix(network, |position, _| {
                let reduced_cost = dual.reduced_costs[position];
                (reduced_cost.abs() > room).then_some(reduced_cost < 0.0)
            });
            let _ = chosen;
            match branching {
                Some(Branching::Link(link)) if !subproblem.free.contains(&link) => {}
                _ => return branching,
            }
        }
    }

    /// Keeps `design` if it is feasible and the cheapest yet. False if it is too large to tell.
    fn try_design(&mut self, design: Design) -> bool {
        if !is_cheaper(design.cost(), self.best_cost) {
            return true;
        }
        let Ok(reliability) = self.exact.of_links(self.problem.network(), design.links()) else {
            return false;
        };
        if self.problem.is_met_by(reliability.value()) {
            self.best_cost = design.cost();
            self.settings.announce(self.best_cost);
            self.found = Some((design, reliability));
        }
        true
    }
}
