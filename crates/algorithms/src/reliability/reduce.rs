//! Series, parallel and pendant reductions, which keep the reliability up to a known factor.

use crate::network::Components;
use crate::reliability::{Connection, Reliability};

/// A connection as seen from one end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spoke {
    pub neighbour: u32,
    connection: u32,
}

/// What no reduction applies to: a single node, or a simple graph with every degree above 2.
#[derive(Debug, Default)]
pub(super) struct Kernel {
    nodes: Vec<usize>,
    spokes: Vec<Vec<Spoke>>,
    reliabilities: Vec<Reliability>,
    gone: Vec<bool>,
    pending: Vec<usize>,
    merged: Components,
}

impl Kernel {
    /// Becomes the kernel of the given network, and returns the factor that was taken out.
    pub fn reduce(
        &mut self,
        nodes: usize,
        connections: impl Iterator<Item = Connection> + Clone,
    ) -> Reliability {
        let mut remaining = self.load(nodes, connections);
        let mut factor = Reliability::PERFECT;
        self.pending.clear();
        self.pending.extend((0..nodes).filter(|&node| self.spokes[node].len() <= 2));
        while remaining > 1
            && let Some(node) = self.pending.pop()
        {
            if !self.gone[node] {
                factor = factor.and(self.eliminate(node));
                remaining -= 1;
            }
        }
        self.nodes.clear();
        self.nodes.extend((0..nodes).filter(|&node| !self.gone[node]));
        factor
    }

    /// Becomes the network's simple graph, with no node reduced away.
    pub fn keep_whole(
        &mut self,
        nodes: usize,
        connections: impl Iterator<Item = Connection> + Clone,
    ) {
        self.load(nodes, connections);
        self.nodes = (0..nodes).filter(|&node| !self.spokes[node].is_empty()).collect();
    }

    /// Contracts the perfect connections and drops the dead ones; returns the nodes left.
    fn load(
        &mut self,
        nodes: usize,
        connections: impl Iterator<Item = Connection> + Clone,
    ) -> usize {
        if self.spokes.len() < nodes {
            self.spokes.resize_with(nodes, Vec::new);
        }
        self.spokes[..nodes].iter_mut().for_each(Vec::clear);
        self.reliabilities.clear();
        self.merged.reset(nodes);
        for connection in connections.clone().filter(|each| each.reliability.down == 0.0) {
            self.merged.join(connection.ends);
        }
        for Connection { ends, reliability } in connections {
            let [source, target] = ends.map(|end| self.merged.root(end));
            if source != target {
                self.connect(source, target, reliability);
            }
        }
        self.gone.clear();
        self.gone.extend((0..nodes).map(|node| self.merged.root(node) != node));
        self.merged.count()
    }

    #[inline]
    fn connect(&mut self, source: usize, target: usize, reliability: Reliability) {
        if reliability.up == 0.0 {
            return;
        }
        let fewer_at_source = self.spokes[source].len() <= self.spokes[target].len();
        let (near, far) = if fewer_at_source { (source, target) } else { (target, source) };
        if let Some(twin) = self.spokes[near].iter().find(|spoke| spoke.neighbour == far as u32) {
            let parallel = &mut self.reliabilities[twin.connection as usize];
            *parallel = parallel.or(reliability);
        } else {
            let connection = self.reliabilities.len() as u32;
            self.reliabilities.push(reliability);
            self.spokes[near].push(Spoke { neighbour: far as u32, connection });
            self.spokes[far].push(Spoke { neighbour: near as u32, connection });
        }
    }

    /// Removes a node of degree 2 at most, and returns the chance that it is attached.
    fn eliminate(&mut self, node: usize) -> Reliability {
        self.gone[node] = true;
        let spokes = [self.spokes[node].pop(), self.spokes[node].pop()];
        for spoke in spokes.iter().flatten() {
            let around = &mut self.spokes[spoke.neighbour as usize];
            if let Some(position) = around.iter().rposition(|back| back.neighbour == node as u32) {
                around.swap_remove(position);
            }
        }
        let attached = match spokes {
            [Some(left), Some(right)] => {
                let (attached, through) = self.reliability(left).in_series(self.reliability(right));
                self.connect(left.neighbour as usize, right.neighbour as usize, through);
                attached
            }
            [Some(only), None] => self.reliability(only),
            [None, _] => Reliability::NONE,
        };
        let neighbours = spokes.iter().flatten().map(|spoke| spoke.neighbour as usize);
        self.pending.extend(neighbours.filter(|&neighbour| self.spokes[neighbour].len() <= 2));
        attached
    }

    /// The nodes left, under their old numbers.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// One more than the highest old number.
    pub fn node_bound(&self) -> usize {
        self.gone.len()
    }

    #[inline]
    pub fn spokes(&self, node: usize) -> &[Spoke] {
        &self.spokes[node]
    }

    #[inline]
    pub fn reliability(&self, spoke: Spoke) -> Reliability {
        self.reliabilities[spoke.connection as usize]
    }

    /// The kernel as a network of its own.
    pub fn renumbered(&self) -> (usize, Vec<Connection>) {
        renumber(self.nodes.iter().flat_map(|&node| {
            let onward = self.spokes[node].iter().filter(move |to| to.neighbour as usize > node);
            onward.map(move |&spoke| Connection {
                ends: [node, spoke.neighbour as usize],
                reliability: self.reliability(spoke),
            })
        }))
    }
}

/// Numbers the nodes that `connections` touch from 0, and returns their count.
pub(super) fn renumber(connections: impl Iterator<Item = Connection>) -> (usize, Vec<Connection>) {
    let mut numbers = rustc_hash::FxHashMap::default();
    let mut number = |node| {
        let next = numbers.len();
        *numbers.entry(node).or_insert(next)
    };
    let renumbered = connections.map(|old| Connection { ends: old.ends.map(&mut number), ..old });
    let renumbered = renumbered.collect();
    (numbers.len(), renumbered)
}
