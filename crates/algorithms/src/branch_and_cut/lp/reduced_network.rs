//! What a subproblem's closed nodes, those with no free link, already settle about the risk.

use super::subproblem::Subproblem;
use crate::Network;
use crate::reliability::{Connection, Exact, Reliability, System};

/// The chosen links after reductions at closed nodes. Any design of the subproblem has the risk
/// `reduced_away`, plus that of these connections with its free links on the nodes left.
pub struct Residual {
    pub connections: Vec<Connection>,
    pub is_open: Vec<bool>,
    is_left: Vec<bool>,
    pub reduced_away: f64,
}

impl Residual {
    pub fn new(network: &Network, subproblem: &Subproblem) -> Self {
        let mut is_open = vec![false; network.nodes()];
        for end in network.select(&subproblem.free).flat_map(|link| link.ends) {
            is_open[end] = true;
        }
        let chosen = network.select(&subproblem.chosen).filter(|link| link.reliability > 0.0);
        let connections = chosen.map(Connection::from).collect();
        let mut residual =
            Self { connections, is_open, is_left: vec![true; network.nodes()], reduced_away: 0.0 };
        let (mut left, mut factor) = (network.nodes(), Reliability::PERFECT);
        // The reductions take every node for a terminal.
        let mut pending: Vec<_> =
            (0..network.nodes()).filter(|_| !network.model().has_junctions()).collect();
        while left > 1
            && let Some(node) = pending.pop()
        {
            if let Some(attached) = residual.eliminate(node, &mut pending) {
                (left, factor) = (left - 1, factor.and(attached));
            }
        }
        Self { reduced_away: factor.risk(), ..residual }
    }

    /// The nodes left.
    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.is_left.len()).filter(|&node| self.is_left[node])
    }

    /// Removes a closed node with two connections at most, and returns the chance that it is
    /// attached.
    fn eliminate(&mut self, node: usize, pending: &mut Vec<usize>) -> Option<Reliability> {
        let touches = |connection: &Connection| connection.ends.contains(&node);
        if self.is_open[node]
            || !self.is_left[node]
            || self.connections.iter().filter(|each| touches(each)).count() > 2
        {
            return None;
        }
        self.is_left[node] = false;
        let mut take = || {
            let taken = self.connections.swap_remove(self.connections.iter().position(touches)?);
            let neighbour = taken.ends[0] ^ taken.ends[1] ^ node;
            pending.push(neighbour);
            Some((neighbour, taken.reliability))
        };
        Some(match (take(), take()) {
            (Some((source, left)), Some((target, right))) => {
                let (attached, reliability) = left.in_series(right);
                if source != target {
                    self.connect(Connection { ends: [source, target], reliability });
                }
                attached
            }
            (Some((_, only)), None) => only,
            (None, _) => Reliability::NONE,
        })
    }

    fn connect(&mut self, new: Connection) {
        let same_ends = |old: &&mut Connection| new.ends.iter().all(|end| old.ends.contains(end));
        match self.connections.iter_mut().find(same_ends) {
            Some(parallel) => parallel.reliability = parallel.reliability.or(new.reliability),
            None => self.connections.push(new),
        }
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

    /// For each node, the chance that all its connections are down.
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
