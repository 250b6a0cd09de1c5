//! Branch and cut. docs/proofs.md gives the reason for every pruning rule.

mod bounding;
mod branching;
mod cost_unit;
mod counting;
mod cuts;
mod partitions;
mod piecewise_risk;
mod relaxation;
mod residual;
mod rounding;
mod simplex;
mod subproblem;
#[cfg(test)]
mod tests;
mod worker;

use rayon::prelude::*;

use crate::deadline::Deadline;
use crate::network::Design;
use crate::reliability::Evidence;
use crate::{Found, Problem, Settings};
use cost_unit::CostUnit;
use counting::Counting;
use subproblem::Subproblem;
use worker::Worker;

/// Each worker explores a turn of so many subproblems; between turns they share their best design
/// and their open subproblems. Neither number depends on the threads, so neither does the search.
const WORKERS: usize = 32;
const TURN: u64 = 64;

/// A search for designs cheaper than the best known, which can be stopped and resumed.
pub(crate) struct BranchAndCut<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    counting: Counting,
    unit: CostUnit,
    workers: Vec<Worker<'a>>,
    /// In the user's unit; the workers have it in the problem's own.
    best_cost: f64,
    /// The best design that the search itself has found.
    pub found: Option<Found>,
    pub explored: u64,
}

impl<'a> BranchAndCut<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        let (counting, unit) = (Counting::new(problem), CostUnit::of(problem.network()));
        let bound = counting::greedy_bound(problem, unit, counting.fewest_links) * (1.0 - 1e-13);
        let mut workers: Vec<_> = (0..WORKERS).map(|_| Worker::new(problem, unit)).collect();
        workers[0].stack.push(Subproblem { bound, ..Subproblem::root(problem) });
        Self {
            problem,
            settings,
            counting,
            unit,
            workers,
            best_cost: f64::INFINITY,
            found: None,
            explored: 0,
        }
    }

    /// From now on, looks only for designs cheaper than this feasible one.
    pub fn improve_on(&mut self, found: &Found) {
        self.best_cost = self.best_cost.min(found.cost);
        let units = self.unit.total(self.problem.network(), &found.links);
        self.workers.iter_mut().for_each(|worker| worker.best_cost = worker.best_cost.min(units));
    }

    /// Whether the problem is small enough for its relaxation to fit in memory.
    pub fn is_in_reach(&self) -> bool {
        bounding::fits(self.problem.network())
    }

    /// Explores until the tree is exhausted, `limit` subproblems are done, or the deadline passes.
    pub fn explore(&mut self, limit: u64, deadline: &Deadline) {
        while self.explored < limit && deadline.check().is_ok() && self.is_in_reach() {
            self.share_out_work();
            let allowed = limit - self.explored;
            let busy = self.workers.iter_mut().filter(|worker| !worker.stack.is_empty());
            let mut busy: Vec<_> = busy.take(allowed.min(WORKERS as u64) as usize).collect();
            let Some(share) = allowed.checked_div(busy.len() as u64) else { break };
            let turn = |worker: &mut &mut Worker| {
                worker.explore(share.min(TURN), &self.counting, deadline)
            };
            self.explored += if self.settings.parallel {
                busy.par_iter_mut().map(turn).sum::<u64>()
            } else {
                busy.iter_mut().map(turn).sum()
            };
            self.collect_designs();
        }
    }

    /// An idle worker takes the oldest, and so largest, subproblem of the one with most waiting.
    fn share_out_work(&mut self) {
        while let Some(idle) = self.workers.iter().position(|worker| worker.stack.is_empty())
            && let Some(busiest) = self.workers.iter_mut().max_by_key(|worker| worker.stack.len())
            && busiest.stack.len() > 1
        {
            let oldest = busiest.stack.remove(0);
            self.workers[idle].stack.push(oldest);
        }
    }

    fn collect_designs(&mut self) {
        let found = self.workers.iter_mut().filter_map(|worker| worker.found.take());
        let cost = |(design, _): &(Design, _)| {
            self.unit.total(self.problem.network(), design.links()).to_bits()
        };
        if let Some((design, reliability)) = found.min_by_key(cost) {
            let found = Found::new(self.problem, &design, Evidence::Exact(reliability));
            self.settings.announce(found.cost);
            self.improve_on(&found);
            self.found = Some(found);
        }
    }

    /// No feasible design costs less. Infinite if there is none.
    pub fn lower_bound(&self) -> f64 {
        let open = self.workers.iter().flat_map(|worker| {
            worker.stack.iter().map(|each| each.bound).chain([worker.unsettled])
        });
        let least = open.fold(f64::INFINITY, f64::min);
        if least > self.workers[0].cutoff() {
            self.best_cost
        } else {
            self.unit.lower_bound(least).min(self.best_cost)
        }
    }
}
