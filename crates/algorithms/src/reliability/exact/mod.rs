//! Exact reliability. The network is reduced, and the planner chooses a method for what is left.

mod decomposition;
mod hashed;
mod limits;
mod order;
mod partition;
mod planner;
mod served;
mod steps;
mod subsets;
mod tabled;
#[cfg(test)]
mod tests;
mod transfer_matrix;

use super::{Connection, Kernel, Monitor, Reliability, System};
use crate::Network;
use crate::deadline::Deadline;
pub(crate) use decomposition::Served;
use limits::Limits;
pub use limits::OutOfReach;
use planner::Planner;
pub(crate) use served::{Detail, Pieces};

/// The bytes that an evaluation within a search may use.
const SEARCH_MEMORY_LIMIT: usize = 128 << 20;

/// Computes exact reliabilities, keeping its buffers from one network to the next.
#[derive(Debug)]
pub struct Exact {
    kernel: Kernel,
    planner: Planner,
}

impl Default for Exact {
    fn default() -> Self {
        Self::with_memory_limit(Self::DEFAULT_MEMORY_LIMIT)
    }
}

impl Exact {
    /// The bytes that [`Exact::default`] may use: 1 GiB.
    pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

    /// A core visits about this many states in a second.
    pub(crate) const WORK_PER_SECOND: f64 = 2e8;

    /// An evaluator that gives up rather than use more than `bytes` for its states.
    pub fn with_memory_limit(bytes: usize) -> Self {
        Self::patient(bytes, f64::INFINITY, Monitor::default())
    }

    /// An evaluator for searches, which gives up after visiting about `work` states.
    pub(crate) fn with_work_limit(work: f64) -> Self {
        Self::with_work_limit_until(work, Deadline::default())
    }

    pub(crate) fn with_work_limit_until(work: f64, deadline: Deadline) -> Self {
        let monitor = Monitor { deadline, progress: None };
        let limits = Limits { bytes: SEARCH_MEMORY_LIMIT, work, monitor };
        Self { kernel: Kernel::default(), planner: Planner::new(limits, false) }
    }

    /// An evaluator that does not begin if it expects to visit more than `work` states.
    pub(crate) fn patient(bytes: usize, work: f64, monitor: Monitor) -> Self {
        let limits = Limits { bytes, work, monitor };
        Self { kernel: Kernel::default(), planner: Planner::new(limits, true) }
    }

    /// The probability that `network` works: by default, that its links connect all its nodes. With a
    /// service, it is the sites' mean availability.
    pub fn reliability(&mut self, network: &Network) -> Result<Reliability, OutOfReach> {
        if network.model().is_all_terminal() {
            return self.evaluate(network.nodes(), network.links().iter().map(Connection::from));
        }
        self.of_links(network, &(0..network.links().len()).collect::<Vec<_>>())
    }

    pub(crate) fn of_system(&mut self, system: &System) -> Result<Reliability, OutOfReach> {
        self.kernel.reduce_system(system);
        Ok(system.terminals_work.and(self.planner.reliability(&self.kernel)?))
    }

    /// The availabilities of a service's sites, by one pass forward and one back.
    pub(crate) fn served(&self, pieces: &Pieces) -> Result<Served, OutOfReach> {
        pieces.served(&self.planner.limits)
    }

    /// The reliability without each link, by one pass forward and one back.
    pub(crate) fn without_each_link(
        &mut self,
        system: &System,
    ) -> Result<Vec<Reliability>, OutOfReach> {
        if !system.can_work() {
            return Ok(vec![Reliability::NONE; system.connections.len()]);
        }
        let of_rest = self.planner.without_each_link(system)?;
        Ok(of_rest.into_iter().map(|rest| system.terminals_work.and(rest)).collect())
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
        if let Some(service) = &network.model().service {
            let system = System::serving(network, links, service);
            let served =
                self.served(&Pieces::new(&system, &system.reliabilities(), Detail::Sites))?;
            return Ok(served.mean(network, service));
        }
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
        self.kernel.reduce(nodes, connections);
        self.planner.reliability(&self.kernel)
    }
}
