//! Exact reliability: reductions, then a dynamic programme over what is left.

mod decomposition;
mod hashed;
mod limits;
mod order;
mod partition;
mod steps;
mod subsets;
mod tabled;
#[cfg(test)]
mod tests;
mod transfer_matrix;
mod unreduced;

use super::reduce::{Kernel, renumber};
use super::{Connection, Monitor, Reliability, System};
use crate::Network;
use crate::network::blocks::blocks;
use decomposition::{Decomposition, HOPELESS_WIDTH};
use limits::Limits;
pub use limits::OutOfReach;
use order::NodeOrder;
use steps::StepList;
use tabled::TabledFrontier;
use transfer_matrix::{Terminals, TransferMatrix};

/// Computes exact reliabilities, keeping its buffers from one network to the next.
#[derive(Debug)]
pub struct Exact {
    limits: Limits,
    /// Searches cannot wait for a plan that takes longer to find than a sweep.
    is_patient: bool,
    kernel: Kernel,
    order: NodeOrder,
    steps: StepList,
    tabled: TabledFrontier,
}

impl Default for Exact {
    fn default() -> Self {
        Self::with_memory_limit(Self::DEFAULT_MEMORY_LIMIT)
    }
}

impl Exact {
    /// The bytes that [`Exact::default`] may use: 1 GiB.
    pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

    /// About how many states a core visits in a second.
    pub(crate) const WORK_PER_SECOND: f64 = 2e8;

    /// Below this much work, looking for a better method costs more than it saves.
    const SLIGHT_WORK: f64 = 20_000.0;

    /// Above this much, other programmes than a sweep are worth planning.
    const LONG_WORK: f64 = 2e6;

    /// No beam search brings a greedy order of this width within a sweep's reach.
    const HOPELESS_FOR_BEAMS: usize = 64;

    /// On power grids, a tree has been this much faster than a hashed sweep of the same estimate.
    const TREE_ADVANTAGE: f64 = 3.0;

    /// An evaluator that gives up rather than use more than `bytes` for its states.
    pub fn with_memory_limit(bytes: usize) -> Self {
        Self {
            limits: Limits { bytes, work: f64::INFINITY, monitor: Monitor::default() },
            is_patient: true,
            kernel: Kernel::default(),
            order: NodeOrder::default(),
            steps: StepList::default(),
            tabled: TabledFrontier::default(),
        }
    }

    /// An evaluator for searches, which gives up after visiting about `work` states.
    pub(crate) fn with_work_limit(work: f64) -> Self {
        let limits = Limits { bytes: 128 << 20, work, monitor: Monitor::default() };
        Self { limits, is_patient: false, ..Self::default() }
    }

    /// An evaluator that does not begin if it expects to visit more than `work` states.
    pub(crate) fn patient(bytes: usize, work: f64, monitor: Monitor) -> Self {
        Self { limits: Limits { bytes, work, monitor }, ..Self::default() }
    }

    /// The probability that `network` works: by default, that its links connect all its nodes.
    pub fn reliability(&mut self, network: &Network) -> Result<Reliability, OutOfReach> {
        if network.model().is_all_terminal() && network.model().link_unreliabilities.is_empty() {
            return self.evaluate(network.nodes(), network.links().iter().map(Connection::from));
        }
        self.of_system(&System::of(network))
    }

    pub(crate) fn of_system(&mut self, system: &System) -> Result<Reliability, OutOfReach> {
        let of_rest = if system.is_all_terminal() {
            self.evaluate_block(system.nodes(), &system.connections)?
        } else if system.is_joined_by(|link| system.connections[link].reliability.up > 0.0) {
            unreduced::reliability(system, self.is_patient, &self.limits)?
        } else {
            Reliability::NONE
        };
        Ok(system.terminals_work.and(of_rest))
    }

    /// The reliability without each link, by one pass forward and one back.
    pub(crate) fn without_each_link(
        &self,
        system: &System,
    ) -> Result<Vec<Reliability>, OutOfReach> {
        if !system.is_joined_by(|link| system.connections[link].reliability.up > 0.0) {
            return Ok(vec![Reliability::NONE; system.connections.len()]);
        }
        let of_rest = unreduced::without_each_link(system, &self.limits)?;
        Ok(of_rest.into_iter().map(|it| system.terminals_work.and(it)).collect())
    }

    /// The probability that `network` works with only the links at these indices, none of them twice.
    ///
    /// # Panics
    ///
    /// If one is not an index into the network's links.
    pub fn of_links(
        &mut self,
        network: &Network,
        links: &[usize],
    ) -> Result<Reliability, OutOfReach> {
        if !network.model().is_all_terminal() {
            return self.of_system(&System::of_links(network, links));
        }
        self.evaluate(network.nodes(), network.select(links).map(Connection::from))
    }

    pub(crate) fn evaluate(
        &mut self,
        nodes: usize,
        connections: impl Iterator<Item = Connection> + Clone,
    ) -> Result<Reliability, OutOfReach> {
        let reduced_away = self.kernel.reduce(nodes, connections);
        if reduced_away.up == 0.0 {
            return Ok(Reliability::NONE);
        }
        if self.kernel.nodes().len() == 1 {
            return Ok(reduced_away);
        }
        let hopeless = if self.is_patient { HOPELESS_WIDTH } else { Self::HOPELESS_FOR_BEAMS };
        let kernel = match self.order.greedy(&self.kernel, hopeless) {
            Ok(false) => Reliability::NONE,
            Ok(true) if self.order.work() <= Self::SLIGHT_WORK => self.run_sweep()?,
            swept => self.evaluate_hard_kernel(swept.is_ok())?,
        };
        Ok(reduced_away.and(kernel))
    }

    fn evaluate_hard_kernel(&mut self, has_sweep: bool) -> Result<Reliability, OutOfReach> {
        let (nodes, connections) = self.kernel.renumbered();
        let ends: Vec<_> = connections.iter().map(|connection| connection.ends).collect();
        let blocks = blocks(nodes, &ends);
        let system = System::all_terminal(nodes, connections);
        let connections = &system.connections;
        if !has_sweep && !system.is_joined_by(|_| true) {
            return Ok(Reliability::NONE);
        }
        if blocks.len() > 1 {
            return blocks.iter().try_fold(Reliability::PERFECT, |product, block| {
                let (nodes, block) = renumber(block.iter().map(|&link| connections[link]));
                Ok(product.and(self.evaluate_block(nodes, &block)?))
            });
        }
        if subsets::work(nodes) <= self.order.work().min(self.limits.work)
            && let Some(reliability) = subsets::reliability(nodes, connections, self.limits.bytes)
        {
            return Ok(reliability);
        }
        if !has_sweep {
            return Decomposition::new(&system, f64::INFINITY, &self.limits)?
                .reliability(&self.limits);
        }
        if self.is_patient && self.order.work() > Self::LONG_WORK {
            return self.choose_programme(&system);
        }
        self.order.improve(&self.kernel, self.limits.work);
        self.run_sweep()
    }

    /// Runs whichever promises the least work: a line, a tree, or a hashed sweep.
    fn choose_programme(&mut self, system: &System) -> Result<Reliability, OutOfReach> {
        let work =
            |line: &Option<TransferMatrix>| line.as_ref().map_or(f64::INFINITY, |it| it.work);
        let first_line = self.line();
        self.order.improve(&self.kernel, self.limits.work.min(work(&first_line)));
        let line = [first_line, self.line()]
            .into_iter()
            .min_by(|a, b| work(a).total_cmp(&work(b)))
            .flatten();
        let of_sweep =
            if self.order.widest() > partition::SLOTS { f64::INFINITY } else { self.order.work() };
        let tree = Decomposition::new(system, of_sweep.min(work(&line)), &self.limits);
        let of_tree = tree.as_ref().map_or(f64::INFINITY, Decomposition::work);
        match line.filter(|line| line.work <= of_sweep.min(of_tree).min(self.limits.work)) {
            Some(line) => line.reliability(&self.limits),
            None if of_tree < Self::TREE_ADVANTAGE * of_sweep => tree?.reliability(&self.limits),
            None if of_sweep > self.limits.work => Err(OutOfReach),
            // With no limit on the work, it is worth finding out.
            None if self.limits.work.is_finite()
                && !hashed::may_fit(self.order.most_states(), &self.limits) =>
            {
                Err(OutOfReach)
            }
            None => self.run_sweep(),
        }
    }

    /// The sweep as a line, if it is one and its states fit the memory.
    fn line(&mut self) -> Option<TransferMatrix> {
        let steps = self.steps.steps(&self.kernel, self.order.nodes());
        let line = TransferMatrix::new(steps, Terminals::All)?;
        (line.bytes() <= self.limits.bytes as f64).then_some(line)
    }

    /// Not generic, or the recursion through `evaluate` would instantiate it without end.
    fn evaluate_block(
        &mut self,
        nodes: usize,
        block: &[Connection],
    ) -> Result<Reliability, OutOfReach> {
        self.evaluate(nodes, block.iter().copied())
    }

    fn run_sweep(&mut self) -> Result<Reliability, OutOfReach> {
        // Planar networks reach far fewer states than the estimate, so it only screens.
        if self.order.widest() > partition::SLOTS || self.order.work() > 30.0 * self.limits.work {
            return Err(OutOfReach);
        }
        let steps = self.steps.steps(&self.kernel, self.order.nodes());
        if self.order.widest() <= tabled::MAX_WIDTH {
            Ok(self.tabled.run(steps))
        } else {
            hashed::run(steps, &self.limits)
        }
    }
}
