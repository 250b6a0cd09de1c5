//! What a subproblem's closed nodes, those with no free link, already settle about the risk.

use super::subproblem::Subproblem;
use crate::Network;
use crate::reliability::{Connection, Exact, Kernel, Reliability, System};

/// The chosen links after reductions at closed nodes. Any design of the subproblem has the risk
/// `reduced_away`, plus that of these connections with its free links on the nodes left.
pub struct ReducedNetwork {
    pub connections: Vec<Connection>,
    pub is_open: Vec<bool>,
    left: Vec<usize>,
    pub reduced_away: f64,
}

impl ReducedNetwork {
    pub fn new(network: &Network, subproblem: &Subproblem, kernel: &mut Kernel) -> Self {
        let mut is_open = vec![false; network.nodes()];
        for end in network.select(&subproblem.free).flat_map(|link| link.ends) {
            is_open[end] = true;
        }
        let chosen = network.select(&subproblem.chosen).map(Connection::from);
        // The bounds that use the reductions take every node for a terminal.
        let is_fixed = |node: usize| is_open[node] || network.model().has_junctions();
        kernel.reduce_around(network.nodes(), chosen, |_| true, is_fixed);
        Self {
            connections: kernel.listed().collect(),
            is_open,
            left: kernel.nodes().to_vec(),
            reduced_away: kernel.factor().risk(),
        }
    }

    /// The nodes that are left.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.left.iter().copied()
    }

    /// The same as `closed_risk` where there are junctions, and so no reductions. It counts the gates too.
    pub fn closed_risk_of_model(
        &self,
        network: &Network,
        chosen: &[usize],
        exact: &mut Exact,
    ) -> f64 {
        let open = || (0..network.nodes()).filter(|&node| self.is_open[node]);
        let Some(merged) = open().next() else { return 0.0 };
        let number = |node: usize| if self.is_open[node] { merged } else { node };
        let is_kept =
            |link: &usize| network.links()[*link].ends.iter().any(|&end| !self.is_open[end]);
        let mut system =
            System::of_links(network, &chosen.iter().copied().filter(is_kept).collect::<Vec<_>>());
        system.connections.iter_mut().for_each(|it| it.ends = it.ends.map(number));
        let has_terminal = open().any(|node| system.is_terminal[node]);
        open().for_each(|node| system.is_terminal[node] = false);
        (system.is_terminal[merged], system.terminals_work) = (has_terminal, Reliability::PERFECT);
        if system.terminals().count() < 2 {
            return 0.0;
        }
        exact.of_system(&system).map_or(0.0, Reliability::risk)
    }

    /// The risk of the closed nodes that are left, with all the open ones merged into one.
    /// 0, which is always a valid bound, if that is out of reach.
    pub fn closed_risk(&self, exact: &mut Exact) -> f64 {
        let (mut numbers, mut nodes) = (vec![0; self.is_open.len()], 1);
        for node in self.nodes().filter(|&node| !self.is_open[node]) {
            (numbers[node], nodes) = (nodes, nodes + 1);
        }
        let merged = self
            .connections
            .iter()
            .map(|old| Connection { ends: old.ends.map(|end| numbers[end]), ..*old });
        exact.evaluate(nodes, merged).map_or(0.0, Reliability::risk)
    }

    /// The probability that all of a node's connections are down, for each node.
    pub fn isolations(&self) -> Vec<f64> {
        let mut isolations = vec![1.0; self.is_open.len()];
        for Connection { ends, reliability } in &self.connections {
            ends.iter().for_each(|&end| isolations[end] *= reliability.down);
        }
        isolations
    }

    /// The chance that every connection for which `crosses` holds is down.
    pub fn all_down(&self, crosses: impl Fn([usize; 2]) -> bool) -> f64 {
        let crossing = self.connections.iter().filter(|each| crosses(each.ends));
        crossing.map(|each| each.reliability.down).product()
    }
}
