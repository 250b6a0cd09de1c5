//! Sampling for networks that almost never fail.
//!
//! A network whose smallest cut has k links cannot fail unless k links do. Drawing only such
//! states, and scaling by their probability, leaves the estimate unbiased.

use crate::network::minimum_cut::{self, light_cuts};
use crate::reliability::Connection;
use crate::{Network, Rng};

#[derive(Debug)]
pub(crate) struct RareFailures {
    nodes: usize,
    connections: Vec<Connection>,
    /// Entry [k][i]: the chance that the first i links work and at least k of the others fail.
    survival: Vec<Vec<f64>>,
}

impl RareFailures {
    /// These samples take longer than plain ones, so they pay only if the states that they are
    /// drawn from have at most this probability.
    const WORTHWHILE: f64 = 0.1;

    /// `None` if so many links fail too often for this to help, or the network is too large.
    pub fn new(network: &Network, links: &[usize]) -> Option<Self> {
        if network.nodes() > minimum_cut::MOST_NODES {
            return None;
        }
        let connections = network.select(links).map(Connection::from);
        let connections: Vec<_> = connections.filter(|each| each.reliability.up > 0.0).collect();
        let mut smallest_cut = usize::MAX;
        light_cuts(network.nodes(), connections.iter().map(|each| (each.ends, 1.0)), |size, _| {
            smallest_cut = smallest_cut.min(size as usize);
        });
        let mut survival = vec![vec![1.0; connections.len() + 1]];
        for fewer in 0..smallest_cut {
            let mut at_least = vec![0.0; connections.len() + 1];
            for (link, Connection { reliability, .. }) in connections.iter().enumerate().rev() {
                at_least[link] = reliability.up * at_least[link + 1]
                    + reliability.down * survival[fewer][link + 1];
            }
            survival.push(at_least);
        }
        for row in &mut survival {
            let mut all_up = 1.0;
            for (entry, connection) in row[1..].iter_mut().zip(&connections) {
                all_up *= connection.reliability.up;
                *entry *= all_up;
            }
        }
        let rare = Self { nodes: network.nodes(), connections, survival };
        (rare.probability() <= Self::WORTHWHILE).then_some(rare)
    }

    pub fn probability(&self) -> f64 {
        self.survival[self.survival.len() - 1][0]
    }

    pub(super) fn nodes(&self) -> usize {
        self.nodes
    }

    pub(super) fn connections(&self) -> &[Connection] {
        &self.connections
    }

    /// Calls `fail` with each failing link of one sample, by inverting the survival function.
    pub(super) fn draw(&self, rng: &mut Rng, mut fail: impl FnMut(usize)) {
        let (mut needed, mut next) = (self.survival.len() - 1, 0);
        loop {
            let survival = &self.survival[needed][next..];
            let level = rng.unit() * survival[0];
            next += survival[1..].partition_point(|&chance| chance > level);
            if next == self.connections.len() {
                return;
            }
            fail(next);
            (needed, next) = (needed.saturating_sub(1), next + 1);
        }
    }
}
