//! Branch and cut. docs/proofs.md gives the reason for every pruning rule.

mod context;
mod cost_unit;
mod counting;
mod cut_sum;
mod cuts;
mod floor;
mod lp;
mod scenarios;
mod service;
#[cfg(test)]
mod tests;
mod tolerances;
mod tree;

use std::sync::{Mutex, PoisonError};

use crate::deadline::Deadline;
use crate::network::{Design, is_cheaper};
use crate::parallel;
use crate::reliability::Evidence;
use crate::{Found, Problem, Settings};
use context::Context;
use floor::Floor;
use lp::subproblem::Subproblem;
pub(crate) use service::Demands;
use tolerances::understated;
use tree::dive::{Dive, DiveState, Scratch};
use tree::pseudocosts::Pseudocosts;
use tree::queue::Queue;
use tree::root::Root;

/// A turn has up to so many dives, each of which examines up to so many subproblems. Between turns
/// they share what they have learnt. Neither number depends on the threads, so neither does the search.
const MOST_WORKERS: u64 = 256;
const DIVE: u64 = 8;

/// A turn takes one subproblem for so many that have been explored. Early on it is short, so that
/// the search keeps to the order of the bounds.
const EXPLORED_PER_TAKEN: u64 = 24;

/// A search for designs cheaper than the best known, which can be stopped and resumed.
pub(crate) struct BranchAndCut<'a> {
    context: Context<'a>,
    settings: &'a Settings,
    /// The root is kept until the search of the tree begins.
    root: Option<Root>,
    queue: Queue,
    /// The history of branchings, which changes only between batches.
    pseudocosts: Pseudocosts,
    scratches: Mutex<Vec<Scratch>>,
    /// A bound from outside the tree, which holds for every design.
    pub floor: Floor,
    /// The least bound of the subproblems that were too large to settle.
    unsettled: f64,
    /// The best cost in the user's unit, and the same in the problem's own unit.
    best_cost: f64,
    best_units: f64,
    /// The best design that the search itself has found.
    pub found: Option<Found>,
    pub explored: u64,
}

impl<'a> BranchAndCut<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Self {
        Self::in_context(Context::new(problem), settings)
    }

    pub fn for_service(demands: &'a Demands<'a>, settings: &'a Settings) -> Self {
        Self::in_context(Context::for_service(demands), settings)
    }

    fn in_context(context: Context<'a>, settings: &'a Settings) -> Self {
        let bound =
            counting::greedy_bound(context.problem, context.unit, context.counting.fewest_links);
        Self {
            root: Some(Root::new(&context, understated(bound))),
            context,
            settings,
            queue: Queue::default(),
            pseudocosts: Pseudocosts::default(),
            scratches: Mutex::default(),
            floor: Floor::default(),
            unsettled: f64::INFINITY,
            best_units: f64::INFINITY,
            best_cost: f64::INFINITY,
            found: None,
            explored: 0,
        }
    }

    /// Restricts the search to designs that are cheaper than this feasible one.
    pub fn improve_on(&mut self, found: &Found) {
        self.best_cost = self.best_cost.min(found.cost);
        self.best_units = self.best_units.min(self.context.cost_of(&found.links));
    }

    /// Restricts the search to designs that cost no more than this.
    pub fn stay_within(&mut self, cost: f64) {
        let beyond = self.context.unit.beyond(cost);
        self.best_cost = self.best_cost.min(self.context.unit.in_users(beyond));
        self.best_units = self.best_units.min(beyond);
    }

    fn cutoff(&self) -> f64 {
        self.context.cutoff(self.best_units)
    }

    /// Works out the bounds that need no linear programme. They take at most this share of the time left.
    pub fn bound_quickly(&mut self, deadline: &Deadline, share: f64) {
        let floor = floor::floor(&self.context, &deadline.share(share));
        let own = self.context.demands.map(|demands| demands.own_links(&floor.promising));
        let (bound, promising) =
            (floor.bound.max(self.floor.bound), own.unwrap_or(floor.promising));
        self.floor = Floor { bound, promising, ..floor };
    }

    /// Works on the root's bound alone, until it is done or the deadline passes.
    pub fn bound_root(&mut self, deadline: &Deadline) {
        let cutoff = self.cutoff();
        self.root.iter_mut().for_each(|root| root.advance(&self.context, cutoff, deadline));
    }

    /// Explores until the tree is exhausted, `limit` subproblems are done, or the deadline passes.
    /// Returns early if the problem is too large for a tree.
    pub fn explore(&mut self, limit: u64, deadline: &Deadline) {
        if self.explored < limit {
            self.bound_root(deadline);
        }
        if let Some(root) = self.root.as_ref().filter(|root| root.is_done())
            && let Some(trunks) = root.trunks(&self.context, self.cutoff())
        {
            self.root = None;
            trunks.into_iter().for_each(|trunk| self.queue.push(trunk));
        }
        while self.explored < limit && self.floor.bound <= self.cutoff() && deadline.check().is_ok()
        {
            let (left, cutoff) = (limit - self.explored, self.cutoff());
            let count = (2 + self.explored / EXPLORED_PER_TAKEN).min(left).min(MOST_WORKERS);
            let taken: Vec<_> =
                std::iter::from_fn(|| self.queue.pop(cutoff)).take(count as usize).collect();
            if taken.is_empty() {
                break;
            }
            for dive in self.run_batch(taken, DIVE.min(left / count), deadline) {
                self.merge_dive(dive);
            }
        }
    }

    /// Whether `explore` would have anything to do.
    pub fn can_go_on(&self, limit: u64) -> bool {
        let has_work = |root: &Root| !root.is_done();
        self.explored < limit
            && self.root.as_ref().map_or(self.queue.least_bound() <= self.cutoff(), has_work)
    }

    /// Dives go only into subproblems that would have been taken.
    fn run_batch(&self, batch: Vec<Subproblem>, steps: u64, deadline: &Deadline) -> Vec<DiveState> {
        let Self { context, pseudocosts, .. } = self;
        let max_bound = batch.iter().map(|subproblem| subproblem.bound).fold(0.0, f64::max);
        let scratches = || self.scratches.lock().unwrap_or_else(PoisonError::into_inner);
        let work = |subproblem| {
            let mut scratch = scratches().pop().unwrap_or_default();
            let state = DiveState::new(subproblem, self.best_units);
            let dive = Dive { context, pseudocosts, deadline, scratch: &mut scratch, state };
            let state = dive.run(steps, max_bound);
            scratches().push(scratch);
            state
        };
        parallel::map(batch, self.settings.parallel, work)
    }

    fn merge_dive(&mut self, dive: DiveState) {
        self.explored += dive.examined;
        self.unsettled = self.unsettled.min(dive.unsettled);
        dive.open.into_iter().for_each(|subproblem| self.queue.push(subproblem));
        dive.observations.into_iter().for_each(|it| self.pseudocosts.learn(it));
        if let Some((design, reliability)) = dive.found
            && is_cheaper(dive.best_cost, self.best_units)
        {
            let asked = self.context.asked();
            let own = self
                .context
                .demands
                .map(|it| Design::with_links(asked, it.own_links(design.links())));
            let found =
                Found::new(asked, &own.unwrap_or(design), Evidence::Exact(reliability), None);
            self.settings.announce(found.cost);
            self.improve_on(&found);
            self.found = Some(found);
        }
    }

    /// The least that a feasible design can cost. It is infinite if there is none.
    pub fn lower_bound(&self) -> f64 {
        let open = self.root.as_ref().map_or(self.queue.least_bound(), |it| it.subproblem.bound);
        let least = open.min(self.unsettled).max(self.floor.bound);
        if least > self.cutoff() {
            self.best_cost
        } else {
            self.context.unit.lower_bound(least).min(self.best_cost)
        }
    }
}
