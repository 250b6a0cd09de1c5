//! Looks up the gates that each link depends on.

use super::{Reliability, System};

/// A system's gates, as its links see them.
pub(crate) struct GateTable {
    /// The indices of each link's gates.
    pub of_links: Vec<Vec<usize>>,
    /// The probability that each gate is down.
    pub unreliabilities: Vec<f64>,
    /// The probability that each link or any of its gates is down.
    pub marginals: Vec<f64>,
}

impl GateTable {
    pub fn new(System { connections, gates, .. }: &System) -> Self {
        let mut of_links = vec![Vec::new(); connections.len()];
        let mut marginals: Vec<_> = connections.iter().map(|link| link.reliability).collect();
        for (index, gate) in gates.iter().enumerate() {
            for &link in &gate.links {
                of_links[link].push(index);
                marginals[link] = marginals[link].and(gate.reliability);
            }
        }
        Self {
            of_links,
            unreliabilities: gates.iter().map(|gate| gate.reliability.unreliability()).collect(),
            marginals: marginals.into_iter().map(Reliability::unreliability).collect(),
        }
    }

    /// The gates of any of these links, in ascending order.
    pub fn of_any(&self, links: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut gates: Vec<_> = links.flat_map(|link| &self.of_links[link]).copied().collect();
        gates.sort_unstable();
        gates.dedup();
        gates
    }
}
