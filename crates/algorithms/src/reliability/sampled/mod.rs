//! Crude Monte Carlo, with each sample in one bit of a vector register.

mod lanes;
mod rare;
mod simulation;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use rare::RareFailures;
pub use vector::VectorPath;

use super::{Connection, Reliability, interval};
use crate::{Network, Rng};
use simulation::{Simulation, Trial};

/// The outcome of independent samples of a network's links.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) samples: u64,
    pub(crate) failures: u64,
    /// The probability of the event that the samples were drawn under; nothing fails outside it.
    pub(crate) scale: f64,
    /// Above 1 if the links were made less reliable; the estimate then errs on the safe side.
    pub(crate) exponent: f64,
}

impl Estimate {
    /// How many samples were drawn.
    pub fn samples(self) -> u64 {
        self.samples
    }

    /// The estimated reliability.
    pub fn reliability(self) -> Reliability {
        let down = self.unreliability_at(self.failures as f64 / self.samples as f64);
        Reliability { up: 1.0 - down, down }
    }

    fn unreliability_at(self, failure_rate: f64) -> f64 {
        self.scale
            * if self.exponent > 1.0 {
                libm::pow(failure_rate, self.exponent)
            } else {
                failure_rate
            }
    }

    /// A two-sided 95% Clopper-Pearson interval for the unreliability.
    pub fn unreliability_interval(self) -> [f64; 2] {
        [self.unreliability_at_least(0.025), self.unreliability_at_most(0.025)]
    }

    /// Both sets of samples together; they were drawn the same way.
    pub(crate) fn pooled_with(self, other: Self) -> Self {
        Self {
            samples: self.samples + other.samples,
            failures: self.failures + other.failures,
            ..self
        }
    }

    /// A bound that is wrong with probability `alpha` at most.
    pub(crate) fn unreliability_at_most(self, alpha: f64) -> f64 {
        self.unreliability_at(interval::upper_limit(self.failures, self.samples, alpha))
    }

    /// A bound that is wrong with probability `alpha` at most.
    pub(crate) fn unreliability_at_least(self, alpha: f64) -> f64 {
        self.unreliability_at(interval::lower_limit(self.failures, self.samples, alpha))
    }
}

/// Estimates reliabilities from one seeded stream of samples.
#[derive(Debug)]
pub struct Sampler {
    path: VectorPath,
    simulation: Simulation,
    unordered: Vec<Trial>,
    /// For each node, the first of its half-links; for each half-link, the next at its node.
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

    /// Draws `samples` fresh samples of `network`, or one if that is 0.
    pub fn estimate(&mut self, network: &Network, samples: u64) -> Estimate {
        self.sample(network.nodes(), network.links().iter().map(Connection::from), samples)
    }

    pub(crate) fn of_links(
        &mut self,
        network: &Network,
        links: &[usize],
        samples: u64,
    ) -> Estimate {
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
        Estimate { samples, failures, scale: 1.0, exponent: 1.0 }
    }

    /// Samples only the states in which enough links fail to disconnect the network.
    pub(crate) fn sample_rare(&mut self, rare: &RareFailures, samples: u64) -> Estimate {
        let failures = self.simulation.count_failures_of(rare, samples);
        Estimate { samples, failures, scale: rare.probability(), exponent: 1.0 }
    }

    /// Samples with each unreliability q raised to q^(1 / `exponent`). As disconnection only gets
    /// likelier with more failures, the rate seen, to that power, is at least the unreliability.
    pub(crate) fn sample_tilted(
        &mut self,
        network: &Network,
        links: &[usize],
        exponent: f64,
        samples: u64,
    ) -> Estimate {
        let tilted = network.select(links).map(|link| {
            let down = libm::pow(link.unreliability(), exponent.recip());
            Connection { ends: link.ends, reliability: Reliability { up: 1.0 - down, down } }
        });
        Estimate { exponent, ..self.sample(network.nodes(), tilted, samples) }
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
        simulation.trials.clear();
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
