//! Chooses the exact method that promises the least work, and runs it.
//!
//! The methods are a frontier dynamic programme, a planar transfer matrix, a branch decomposition,
//! and a recurrence over subsets of the nodes. Looking for a better plan is work too, so the planner
//! looks only while that costs less than the plan that it has.

use rustc_hash::FxHashMap;

use super::decomposition::{Decomposition, HOPELESS_WIDTH};
use super::limits::{Limits, OutOfReach};
use super::order::NodeOrder;
use super::steps::{StepList, Terminals, links_of};
use super::tabled::TabledFrontier;
use super::transfer_matrix::TransferMatrix;
use super::{hashed, partition, subsets, tabled};
use crate::network::blocks::blocks;
use crate::reliability::reduce::{Kernel, Renumbering};
use crate::reliability::{Connection, Reliability, System};

/// Below this much work, looking for a better method costs more than it saves.
const SLIGHT_WORK: f64 = 20_000.0;

/// Above this much work, the frontier programme is compared with the other methods.
const LONG_WORK: f64 = 2e6;

/// No beam search brings a greedy order of this width within the frontier programme's reach.
const HOPELESS_FOR_BEAMS: usize = 64;

/// On power grids, a decomposition has been this much faster than a hashed frontier programme with
/// the same estimate of work.
const DECOMPOSITION_ADVANTAGE: f64 = 3.0;

/// The frontier programme's estimate of work can be this many times too high on planar networks.
const PLANAR_SLACK: f64 = 30.0;

/// On fewer links, a decomposition is done before a transfer matrix is found.
const FEWEST_LINKS_FOR_MATRIX: usize = 60;

/// A transfer matrix's pass back takes about this many times the memory of its pass forward.
const MEMORY_OF_PASS_BACK: f64 = 8.0;

/// That pass gives only unreliabilities, and 1 minus those has too few digits below this.
const LEAST_BY_SUBTRACTION: f64 = 1e-3;

enum Plan<'a> {
    Frontier,
    TransferMatrix(TransferMatrix),
    Decomposition(Decomposition<'a>),
}

#[derive(Debug)]
pub(super) struct Planner {
    pub limits: Limits,
    /// A search cannot wait for a plan that takes longer to find than the frontier programme runs.
    is_patient: bool,
    order: NodeOrder,
    steps: StepList,
    tabled: TabledFrontier,
}

impl Planner {
    pub fn new(limits: Limits, is_patient: bool) -> Self {
        let (order, steps, tabled) = Default::default();
        Self { limits, is_patient, order, steps, tabled }
    }

    /// The reliability of the network that `kernel` was reduced from.
    pub fn reliability(&mut self, kernel: &Kernel) -> Result<Reliability, OutOfReach> {
        if kernel.factor().up == 0.0 {
            return Ok(Reliability::NONE);
        }
        if kernel.terminals() < 2 {
            return Ok(kernel.factor());
        }
        let is_all_terminal = !kernel.has_junctions() && !kernel.has_gates();
        let rest = if is_all_terminal { self.all_terminal(kernel) } else { self.general(kernel) };
        Ok(kernel.factor().and(rest?))
    }

    fn all_terminal(&mut self, kernel: &Kernel) -> Result<Reliability, OutOfReach> {
        let hopeless = if self.is_patient { HOPELESS_WIDTH } else { HOPELESS_FOR_BEAMS };
        let has_order = match self.order.greedy(kernel, Terminals::All, hopeless) {
            Ok(false) => return Ok(Reliability::NONE),
            Ok(true) if self.order.work() <= SLIGHT_WORK => return self.run_frontier(kernel),
            order => order.is_ok(),
        };
        let system = kernel.to_system();
        let (nodes, connections) = (system.nodes(), &system.connections);
        if !has_order && !system.can_work() {
            return Ok(Reliability::NONE);
        }
        let blocks = blocks(nodes, &connections.iter().map(|link| link.ends).collect::<Vec<_>>());
        if blocks.len() > 1 {
            return self.product_of_blocks(connections, &blocks);
        }
        if subsets::work(nodes) <= self.order.work().min(self.limits.work)
            && let Some(reliability) = subsets::reliability(nodes, connections, self.limits.bytes)
        {
            return Ok(reliability);
        }
        let plan = if !has_order {
            self.cheapest(&system, None, None)?
        } else if self.is_patient && self.order.work() > LONG_WORK {
            let matrix = self.improve_order_and_find_matrix(kernel);
            let fits_slots = self.order.widest() <= partition::SLOTS;
            self.cheapest(&system, matrix, fits_slots.then(|| self.order.work()))?
        } else {
            self.order.improve(kernel, self.limits.work);
            Plan::Frontier
        };
        self.run(plan, kernel)
    }

    /// Evaluates a kernel with junctions or gates.
    fn general(&mut self, kernel: &Kernel) -> Result<Reliability, OutOfReach> {
        if !kernel.has_gates()
            && self.order.greedy(kernel, Terminals::Kept, tabled::MAX_WIDTH) == Ok(true)
            && self.order.work() <= self.limits.work
        {
            return self.run_frontier(kernel);
        }
        let system = kernel.to_system();
        if !system.can_work() {
            return Ok(Reliability::NONE);
        }
        let may_use_matrix = self.is_patient
            && !kernel.has_gates()
            && system.connections.len() >= FEWEST_LINKS_FOR_MATRIX;
        let matrix = may_use_matrix.then(|| self.greedy_matrix(kernel, 1.0)).flatten();
        let plan = self.cheapest(&system, matrix, None)?;
        self.run(plan, kernel)
    }

    /// The reliability without each link. No reduction is made, since it would hide links.
    pub fn without_each_link(&mut self, system: &System) -> Result<Vec<Reliability>, OutOfReach> {
        let kernel = Kernel::unreduced(system);
        let is_simple = kernel.connections().count() == system.connections.len();
        let may_use_matrix = is_simple && system.gates.is_empty();
        let mut matrix =
            may_use_matrix.then(|| self.greedy_matrix(&kernel, MEMORY_OF_PASS_BACK)).flatten();
        loop {
            match self.cheapest(system, matrix.take(), None)? {
                Plan::Decomposition(tree) => return tree.without_each_link(&self.limits),
                Plan::TransferMatrix(matrix) => {
                    let losses = self.losses_by_matrix(&matrix, system)?;
                    if losses.iter().all(|loss| loss.up > LEAST_BY_SUBTRACTION) {
                        return Ok(losses);
                    }
                }
                Plan::Frontier => return Err(OutOfReach),
            }
        }
    }

    /// Plans a decomposition, and compares it with the other methods that apply.
    fn cheapest<'a>(
        &self,
        system: &'a System,
        matrix: Option<TransferMatrix>,
        frontier_work: Option<f64>,
    ) -> Result<Plan<'a>, OutOfReach> {
        let (limits, of_frontier) = (&self.limits, frontier_work.unwrap_or(f64::INFINITY));
        let tree = Decomposition::new(system, of_frontier.min(work_of(&matrix)), limits);
        let of_tree = tree.as_ref().map_or(f64::INFINITY, Decomposition::work);
        // With no limit on the work, it is worth finding out whether the states fit.
        let may_fit =
            limits.work.is_infinite() || hashed::may_fit(self.order.most_states(), limits);
        match matrix.filter(|matrix| matrix.work <= of_frontier.min(of_tree).min(limits.work)) {
            Some(matrix) => Ok(Plan::TransferMatrix(matrix)),
            None if of_tree < DECOMPOSITION_ADVANTAGE * of_frontier => {
                tree.map(Plan::Decomposition)
            }
            None if frontier_work.is_some_and(|work| work <= limits.work) && may_fit => {
                Ok(Plan::Frontier)
            }
            None => Err(OutOfReach),
        }
    }

    fn run(&mut self, plan: Plan, kernel: &Kernel) -> Result<Reliability, OutOfReach> {
        match plan {
            Plan::Frontier => self.run_frontier(kernel),
            Plan::TransferMatrix(matrix) => matrix.reliability(&self.limits),
            Plan::Decomposition(tree) => tree.reliability(&self.limits),
        }
    }

    fn run_frontier(&mut self, kernel: &Kernel) -> Result<Reliability, OutOfReach> {
        let (widest, work) = (self.order.widest(), self.order.work());
        if widest > partition::SLOTS || work > PLANAR_SLACK * self.limits.work {
            return Err(OutOfReach);
        }
        let steps = self.steps.along(kernel, self.order.nodes());
        if widest <= tabled::MAX_WIDTH {
            Ok(self.tabled.run(steps, Terminals::of(kernel)))
        } else {
            hashed::run(steps, &self.limits)
        }
    }

    fn product_of_blocks(
        &mut self,
        connections: &[Connection],
        blocks: &[Vec<usize>],
    ) -> Result<Reliability, OutOfReach> {
        let mut kernel = Kernel::default();
        blocks.iter().try_fold(Reliability::PERFECT, |product, block| {
            let mut numbers = Renumbering::default();
            let block = numbers.apply(block.iter().map(|&link| connections[link]));
            kernel.reduce(numbers.count(), block.iter().copied());
            Ok(product.and(self.reliability(&kernel)?))
        })
    }

    /// The transfer matrix along the present order, if there is one that fits the memory.
    fn matrix(&mut self, kernel: &Kernel, memory_factor: f64) -> Option<TransferMatrix> {
        let steps = self.steps.along(kernel, self.order.nodes());
        let matrix = TransferMatrix::new(steps, Terminals::of(kernel))?;
        (memory_factor * matrix.bytes() <= self.limits.bytes as f64).then_some(matrix)
    }

    /// The order takes no notice of terminals, since a detour around one would cross links.
    fn greedy_matrix(&mut self, kernel: &Kernel, memory_factor: f64) -> Option<TransferMatrix> {
        let has_order = self.order.greedy(kernel, Terminals::All, HOPELESS_WIDTH) == Ok(true);
        has_order.then(|| self.matrix(kernel, memory_factor))?
    }

    /// A narrower order may have no transfer matrix, so the greedy one is tried too.
    fn improve_order_and_find_matrix(&mut self, kernel: &Kernel) -> Option<TransferMatrix> {
        let greedy = self.matrix(kernel, 1.0);
        self.order.improve(kernel, self.limits.work.min(work_of(&greedy)));
        let improved = self.matrix(kernel, 1.0);
        if work_of(&improved) < work_of(&greedy) { improved } else { greedy }
    }

    /// `matrix` must be the last one that was made.
    fn losses_by_matrix(
        &self,
        matrix: &TransferMatrix,
        system: &System,
    ) -> Result<Vec<Reliability>, OutOfReach> {
        let unordered = |[one, other]: [usize; 2]| [one.min(other), one.max(other)];
        let taken = links_of(self.steps.last(), self.order.nodes()).into_iter().map(unordered);
        let losses: FxHashMap<_, _> = taken.zip(matrix.without_each_link(&self.limits)?).collect();
        let downs = system.connections.iter().map(|link| losses[&unordered(link.ends)]);
        Ok(downs.map(|down| Reliability { up: 1.0 - down, down }).collect())
    }
}

fn work_of(matrix: &Option<TransferMatrix>) -> f64 {
    matrix.as_ref().map_or(f64::INFINITY, |matrix| matrix.work)
}

#[cfg(test)]
mod tests;
