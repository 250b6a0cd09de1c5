//! Crude Monte Carlo, with each sample in one bit of a vector register.

mod lanes;
mod simulation;
#[cfg(test)]
mod tests;
mod vector;

pub use vector::VectorPath;

use super::Estimate;
use crate::reliability::{Connection, System};
use crate::{Network, Rng};
use simulation::{Simulation, Trial};

/// Estimates reliabilities from one seeded stream of samples.
#[derive(Debug)]
pub struct Sampler {
    path: VectorPath,
    simulation: Simulation,
    unordered: Vec<Trial>,
    /// The first half-link of each node, and the next half-link after each at its node.
    first: Vec<u32>,
    next: Vec<u32>,
    queue: Vec<u32>,
    visits: Vec<Visit>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Visit {
    Unseen,
    Queued,
    Done,
}

impl Sampler {
    /// A sampler on the widest vector instructions that this processor has.
    pub fn new(seed: u64) -> Self {
        Self::on_path(seed, VectorPath::widest())
    }

    /// A sampler on a given path. All paths give the same estimates.
    pub fn on_path(seed: u64, path: VectorPath) -> Self {
        Self {
            path,
            simulation: Simulation::new(&mut Rng::new(seed)),
            unordered: Vec::new(),
            first: Vec::new(),
            next: Vec::new(),
            queue: Vec::new(),
            visits: Vec::new(),
        }
    }

    /// Draws `samples` fresh samples of `network`, or one if that is 0. They show whether the terminals are
    /// joined to each other. For a service, use [`evaluate`](crate::reliability::evaluate).
    pub fn estimate(&mut self, network: &Network, samples: u64) -> Estimate {
        if network.model().is_all_terminal() {
            return self.sample(
                network.nodes(),
                network.links().iter().map(Connection::from),
                samples,
            );
        }
        self.of_system(&System::of(network), samples)
    }

    pub(crate) fn of_links(
        &mut self,
        network: &Network,
        links: &[usize],
        samples: u64,
    ) -> Estimate {
        if !network.model().is_all_terminal() {
            return self.of_system(&System::of_links(network, links), samples);
        }
        self.sample(network.nodes(), network.select(links).map(Connection::from), samples)
    }

    pub(crate) fn sample(
        &mut self,
        nodes: usize,
        connections: impl Iterator<Item = Connection>,
        samples: u64,
    ) -> Estimate {
        let samples = samples.max(1);
        self.unordered.clear();
        self.unordered.extend(connections.filter_map(Trial::new));
        let failures = if self.order_breadth_first(nodes) {
            self.path.count_failures(&mut self.simulation, nodes, samples)
        } else {
            samples
        };
        Estimate::of_failures(failures, samples)
    }

    /// Samples a system under any model.
    pub(crate) fn of_system(&mut self, system: &System, samples: u64) -> Estimate {
        if system.is_all_terminal() && system.terminals_work.down == 0.0 {
            return self.sample(system.nodes(), system.connections.iter().copied(), samples);
        }
        let samples = samples.max(1);
        self.simulation.load(system);
        let failures = self.path.count_failures(&mut self.simulation, system.nodes(), samples);
        Estimate::of_failures(failures, samples)
    }

    /// Orders the links outwards from node 0, so that one sweep carries far. False if the links
    /// do not connect the nodes.
    fn order_breadth_first(&mut self, nodes: usize) -> bool {
        const END: u32 = u32::MAX;
        let Self { simulation, unordered, first, next, queue, visits, .. } = self;
        first.clear();
        first.resize(nodes, END);
        next.clear();
        for (half, &end) in (0..).zip(unordered.iter().flat_map(|trial| &trial.ends)) {
            next.push(std::mem::replace(&mut first[end as usize], half));
        }
        visits.clear();
        visits.resize(nodes, Visit::Unseen);
        queue.clear();
        queue.push(0);
        simulation.clear();
        let mut head = 0;
        while let Some(&node) = queue.get(head) {
            head += 1;
            visits[node as usize] = Visit::Done;
            let mut half = first[node as usize];
            while half != END {
                let trial = unordered[half as usize / 2];
                let neighbour = trial.ends[1 - half as usize % 2];
                let visit = &mut visits[neighbour as usize];
                if *visit != Visit::Done {
                    simulation.trials.push(trial);
                    if std::mem::replace(visit, Visit::Queued) == Visit::Unseen {
                        queue.push(neighbour);
                    }
                }
                half = next[half as usize];
            }
        }
        queue.len() == nodes
    }
}
