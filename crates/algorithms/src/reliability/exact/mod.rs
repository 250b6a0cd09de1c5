//! Exact reliability: reductions, then a dynamic programme over what is left.

mod hashed;
mod limits;
mod order;
mod partition;
mod plan;
mod reduction;
mod subsets;
mod tabled;
#[cfg(test)]
mod tests;

use super::{Connection, Reliability};
use crate::Network;
use crate::network::blocks::blocks;
use limits::Limits;
pub use limits::OutOfReach;
use order::Sweep;
use plan::Plan;
use reduction::{Kernel, renumber};

/// Computes exact reliabilities, keeping its buffers from one network to the next.
#[derive(Debug)]
pub struct Exact {
    limits: Limits,
    kernel: Kernel,
    sweep: Sweep,
    plan: Plan,
    tabled: tabled::Programme,
}

impl Default for Exact {
    fn default() -> Self {
        Self::with_memory_limit(Self::DEFAULT_MEMORY_LIMIT)
    }
}

impl Exact {
    /// The bytes that [`Exact::default`] may use: 1 GiB.
    pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

    /// Below this much work, looking for a better method costs more than it saves.
    const SLIGHT_WORK: f64 = 20_000.0;

    /// An evaluator that gives up rather than use more than `bytes` for its states.
    pub fn with_memory_limit(bytes: usize) -> Self {
        Self {
            limits: Limits { bytes, work: f64::INFINITY },
            kernel: Kernel::default(),
            sweep: Sweep::default(),
            plan: Plan::default(),
            tabled: tabled::Programme::default(),
        }
    }

    /// An evaluator for searches, which gives up after visiting about `work` states.
    pub(crate) fn with_work_limit(work: f64) -> Self {
        Self { limits: Limits { bytes: 128 << 20, work }, ..Self::default() }
    }

    /// The probability that the working links of `network` connect all its nodes.
    pub fn reliability(&mut self, network: &Network) -> Result<Reliability, OutOfReach> {
        self.evaluate(network.nodes(), network.links().iter().map(Connection::from))
    }

    pub(crate) fn of_links(
        &mut self,
        network: &Network,
        links: &[usize],
    ) -> Result<Reliability, OutOfReach> {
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
        if !self.sweep.greedy(&self.kernel) {
            return Ok(Reliability::NONE);
        }
        let kernel = if self.sweep.work() <= Self::SLIGHT_WORK {
            self.run_sweep()?
        } else {
            self.evaluate_hard_kernel()?
        };
        Ok(reduced_away.and(kernel))
    }

    fn evaluate_hard_kernel(&mut self) -> Result<Reliability, OutOfReach> {
        let (nodes, connections) = self.kernel.renumbered();
        let ends: Vec<_> = connections.iter().map(|connection| connection.ends).collect();
        let blocks = blocks(nodes, &ends);
        if blocks.len() > 1 {
            return blocks.iter().try_fold(Reliability::PERFECT, |product, block| {
                let (nodes, block) = renumber(block.iter().map(|&link| connections[link]));
                Ok(product.and(self.evaluate_block(nodes, &block)?))
            });
        }
        if subsets::work(nodes) <= self.sweep.work().min(self.limits.work)
            && let Some(reliability) = subsets::reliability(nodes, &connections, self.limits.bytes)
        {
            return Ok(reliability);
        }
        self.sweep.improve(&self.kernel, self.limits.work);
        self.run_sweep()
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
        if self.sweep.widest() > partition::SLOTS || self.sweep.work() > 30.0 * self.limits.work {
            return Err(OutOfReach);
        }
        let steps = self.plan.steps(&self.kernel, self.sweep.order());
        if self.sweep.widest() <= tabled::MAX_WIDTH {
            Ok(self.tabled.run(steps))
        } else {
            hashed::run(steps, self.limits)
        }
    }
}
