//! Series, parallel and pendant reductions, which keep the reliability up to a known factor.

use rustc_hash::FxHashMap;

use super::{Component, Connection, Gate, Reliability, System};
use crate::network::Components;

/// A connection as seen from one end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spoke {
    pub neighbour: u32,
    connection: u32,
}

#[derive(Clone, Copy, Debug)]
struct NodeRole {
    is_terminal: bool,
    /// The node has links that the kernel does not hold, so no reduction may remove it.
    is_fixed: bool,
    is_gone: bool,
}

/// What is left of a network when no reduction applies. Its nodes keep their numbers.
#[derive(Debug, Default)]
pub(crate) struct Kernel {
    /// What the reductions have taken out. `None` stands for a part that cannot fail.
    taken_out: Option<Reliability>,
    left: Vec<usize>,
    terminals: usize,
    nodes: Vec<NodeRole>,
    spokes: Vec<Vec<Spoke>>,
    reliabilities: Vec<Reliability>,
    /// The ends and the index of each connection that is left, if the kernel lists them.
    list: Option<Vec<([usize; 2], u32)>>,
    /// Links that share a gate do not fail independently, so they are set aside as they are.
    gated: Vec<Connection>,
    gates: Vec<Gate>,
    pending: Vec<usize>,
    merged: Components,
}

impl Kernel {
    /// A kernel that leaves the network's own parallel links apart, for bounds that count links. It
    /// also lists its connections, in the order that decides how those bounds round.
    pub fn listing() -> Self {
        Self { list: Some(Vec::new()), ..Self::default() }
    }

    /// Becomes the kernel of a network in which every node is a terminal.
    pub fn reduce(&mut self, nodes: usize, connections: impl Iterator<Item = Connection> + Clone) {
        self.reduce_around(nodes, connections, |_| true, |_| false);
    }

    /// Becomes the kernel of a network whose fixed nodes have further links.
    pub fn reduce_around(
        &mut self,
        nodes: usize,
        connections: impl Iterator<Item = Connection> + Clone,
        is_terminal: impl Fn(usize) -> bool,
        is_fixed: impl Fn(usize) -> bool,
    ) {
        self.nodes.clear();
        self.nodes.extend((0..nodes).map(|node| NodeRole {
            is_terminal: is_terminal(node),
            is_fixed: is_fixed(node),
            is_gone: false,
        }));
        self.merged.reset(nodes);
        // A contraction would change the number of a fixed node.
        if !(0..nodes).any(is_fixed) {
            self.contract_perfect_links(connections.clone());
        }
        self.load(connections);
        self.pending.clear();
        self.pending.extend((0..nodes).filter(|&node| self.spokes[node].len() <= 2));
        while self.terminals > 1
            && let Some(node) = self.pending.pop()
        {
            if self.is_reducible(node) {
                self.eliminate(node);
            }
        }
        self.left.clear();
        self.left.extend((0..nodes).filter(|&node| !self.nodes[node].is_gone));
    }

    /// Becomes the kernel of `system`. The terminals' own failures are left out of the factor.
    pub fn reduce_system(&mut self, system: &System) {
        let (connections, is_terminal) = (&system.connections, |node| system.is_terminal[node]);
        if system.gates.is_empty() {
            let connections = connections.iter().copied();
            return self.reduce_around(system.nodes(), connections, is_terminal, |_| false);
        }
        let (mut places, mut is_fixed) =
            (vec![None; connections.len()], vec![false; system.nodes()]);
        let (mut gates, mut gated) = (system.gates.clone(), Vec::new());
        for link in gates.iter_mut().flat_map(|gate| &mut gate.links) {
            let connection = connections[*link];
            connection.ends.iter().for_each(|&end| is_fixed[end] = true);
            *link = *places[*link].get_or_insert_with(|| {
                gated.push(connection);
                gated.len() - 1
            });
        }
        let plain = connections.iter().zip(&places).filter(|(_, place)| place.is_none());
        let plain = plain.map(|(&connection, _)| connection);
        self.reduce_around(system.nodes(), plain, is_terminal, |node| is_fixed[node]);
        (self.gated, self.gates) = (gated, gates);
    }

    /// The simple graph of `system`, without its gates and with no node reduced away.
    pub(super) fn unreduced(system: &System) -> Self {
        let (mut kernel, connections) = (Self::default(), system.connections.iter().copied());
        kernel.reduce_around(
            system.nodes(),
            connections,
            |node| system.is_terminal[node],
            |_| true,
        );
        kernel.left.retain(|&node| !kernel.spokes[node].is_empty());
        kernel
    }

    fn contract_perfect_links(&mut self, connections: impl Iterator<Item = Connection>) {
        for perfect in connections.filter(|each| each.reliability.down == 0.0) {
            let [one, other] = perfect.ends.map(|end| self.merged.root(end));
            if self.merged.join([one, other]) {
                let (root, gone) = (one.min(other), one.max(other));
                self.nodes[root].is_terminal |= self.nodes[gone].is_terminal;
                self.remove(gone);
            }
        }
    }

    fn load(&mut self, connections: impl Iterator<Item = Connection>) {
        let nodes = self.nodes.len();
        self.spokes.resize_with(nodes.max(self.spokes.len()), Vec::new);
        self.spokes[..nodes].iter_mut().for_each(Vec::clear);
        self.reliabilities.clear();
        self.list.iter_mut().for_each(Vec::clear);
        self.gated.clear();
        self.gates.clear();
        self.taken_out = None;
        self.terminals = self.nodes.iter().filter(|node| node.is_terminal).count();
        for Connection { ends, reliability } in connections {
            let [source, target] = ends.map(|end| self.merged.root(end));
            self.connect([source, target], reliability, self.list.is_none());
        }
    }

    #[inline]
    fn connect(&mut self, [source, target]: [usize; 2], reliability: Reliability, merges: bool) {
        if reliability.up == 0.0 || source == target {
            return;
        }
        let fewer_at_source = self.spokes[source].len() <= self.spokes[target].len();
        let (near, far) = if fewer_at_source { (source, target) } else { (target, source) };
        if merges && let Some(twin) = self.spokes[near].iter().find(|to| to.neighbour == far as u32)
        {
            let parallel = &mut self.reliabilities[twin.connection as usize];
            *parallel = parallel.or(reliability);
        } else {
            let connection = self.reliabilities.len() as u32;
            self.reliabilities.push(reliability);
            self.list.iter_mut().for_each(|list| list.push(([source, target], connection)));
            self.spokes[near].push(Spoke { neighbour: far as u32, connection });
            self.spokes[far].push(Spoke { neighbour: near as u32, connection });
        }
    }

    /// A terminal between two links can go only if both its neighbours are terminals.
    #[inline]
    fn is_reducible(&self, node: usize) -> bool {
        let NodeRole { is_terminal, is_fixed, is_gone } = self.nodes[node];
        let spokes = &self.spokes[node];
        let leads_to_terminal = |spoke: &Spoke| self.is_terminal(spoke.neighbour as usize);
        let has_rule = !is_terminal || spokes.len() < 2 || spokes.iter().all(leads_to_terminal);
        has_rule && !is_fixed && !is_gone
    }

    /// Removes a node that has two links at most.
    fn eliminate(&mut self, node: usize) {
        let spokes = [self.take_spoke(node), self.take_spoke(node)];
        for spoke in spokes.iter().flatten() {
            let around = &mut self.spokes[spoke.neighbour as usize];
            if let Some(position) = around.iter().rposition(|back| back.neighbour == node as u32) {
                around.swap_remove(position);
            }
        }
        if self.is_terminal(node) {
            let attached = self.bypass_terminal(spokes);
            self.taken_out = Some(self.factor().and(attached));
            self.terminals -= 1;
        } else if let [Some(left), Some(right)] = spokes {
            let through = self.reliability(left).and(self.reliability(right));
            self.connect([left, right].map(|to| to.neighbour as usize), through, true);
        }
        self.remove(node);
        let neighbours = spokes.iter().flatten().map(|spoke| spoke.neighbour as usize);
        self.pending.extend(neighbours.filter(|&neighbour| self.spokes[neighbour].len() <= 2));
    }

    #[inline]
    fn take_spoke(&mut self, node: usize) -> Option<Spoke> {
        let last = self.spokes[node].pop();
        let Some(list) = &mut self.list else { return last };
        let first = list.iter().position(|(ends, _)| ends.contains(&node))?;
        let ([one, other], connection) = list.swap_remove(first);
        Some(Spoke { neighbour: (one ^ other ^ node) as u32, connection })
    }

    /// Returns the probability that a terminal with these links is attached at all.
    #[inline]
    fn bypass_terminal(&mut self, spokes: [Option<Spoke>; 2]) -> Reliability {
        match spokes {
            [Some(left), Some(right)] => {
                let (attached, through) = self.reliability(left).in_series(self.reliability(right));
                self.connect([left, right].map(|to| to.neighbour as usize), through, true);
                attached
            }
            [Some(only), None] => {
                // The only way to the terminal leads through its neighbour.
                let neighbour = &mut self.nodes[only.neighbour as usize];
                self.terminals += usize::from(!neighbour.is_terminal);
                neighbour.is_terminal = true;
                self.reliability(only)
            }
            [None, _] => Reliability::NONE,
        }
    }

    #[inline]
    fn remove(&mut self, node: usize) {
        self.nodes[node] = NodeRole { is_terminal: false, is_fixed: false, is_gone: true };
    }

    /// The network's reliability is this times the kernel's.
    pub fn factor(&self) -> Reliability {
        self.taken_out.unwrap_or(Reliability::PERFECT)
    }

    /// The nodes that are left.
    pub fn nodes(&self) -> &[usize] {
        &self.left
    }

    /// The number of nodes that the network had.
    pub(super) fn node_bound(&self) -> usize {
        self.nodes.len()
    }

    /// The number of terminals that are left.
    pub(super) fn terminals(&self) -> usize {
        self.terminals
    }

    #[inline]
    pub(super) fn is_terminal(&self, node: usize) -> bool {
        self.nodes[node].is_terminal
    }

    pub(super) fn has_junctions(&self) -> bool {
        self.terminals < self.left.len()
    }

    pub(super) fn has_gates(&self) -> bool {
        !self.gates.is_empty()
    }

    #[inline]
    pub(super) fn spokes(&self, node: usize) -> &[Spoke] {
        &self.spokes[node]
    }

    #[inline]
    pub(super) fn reliability(&self, spoke: Spoke) -> Reliability {
        self.reliabilities[spoke.connection as usize]
    }

    /// The connections that are left in a [`Kernel::listing`].
    pub fn listed(&self) -> impl Iterator<Item = Connection> {
        self.list.iter().flatten().map(|&(ends, connection)| Connection {
            ends,
            reliability: self.reliabilities[connection as usize],
        })
    }

    /// The connections that are left, without those that have gates.
    pub(super) fn connections(&self) -> impl Iterator<Item = Connection> + Clone {
        self.left.iter().flat_map(move |&node| {
            let onward = self.spokes[node].iter().filter(move |to| to.neighbour as usize > node);
            onward.map(move |&spoke| Connection {
                ends: [node, spoke.neighbour as usize],
                reliability: self.reliability(spoke),
            })
        })
    }

    /// The kernel as a system of its own, with its nodes numbered afresh.
    pub(super) fn to_system(&self) -> System {
        let mut numbers = Renumbering::default();
        let connections = numbers.apply(self.gated.iter().copied().chain(self.connections()));
        let mut gates = self.gates.clone();
        for gate in &mut gates {
            if let Component::Node(node) = &mut gate.component {
                *node = numbers.of(*node);
            }
        }
        let terminals = self.left.iter().filter(|&&node| self.is_terminal(node));
        let terminals: Vec<_> = terminals.map(|&node| numbers.of(node)).collect();
        let mut is_terminal = vec![false; numbers.count()];
        terminals.into_iter().for_each(|terminal| is_terminal[terminal] = true);
        System { is_terminal, gates, ..System::all_terminal(0, connections) }
    }
}

/// Numbers nodes from 0, in the order in which it meets them.
#[derive(Default)]
pub(super) struct Renumbering(FxHashMap<usize, usize>);

impl Renumbering {
    fn of(&mut self, node: usize) -> usize {
        let next = self.count();
        *self.0.entry(node).or_insert(next)
    }

    pub fn apply(&mut self, connections: impl Iterator<Item = Connection>) -> Vec<Connection> {
        connections
            .map(|old| Connection { ends: old.ends.map(|end| self.of(end)), ..old })
            .collect()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}
