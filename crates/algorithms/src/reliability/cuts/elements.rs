//! The links and gates of a system, and which sets of them bring it down.

use crate::network::strength;
use crate::reliability::{Component, GateTable, Reliability, System};

/// Elements are numbered from 0: the links first, and then the gates.
pub struct Elements<'a> {
    pub system: &'a System,
    pub reliabilities: Vec<Reliability>,
    pub gates_of: Vec<Vec<usize>>,
    /// How many of the elements that each link needs are down.
    blocked: Vec<u32>,
    components: UndoableComponents,
}

impl<'a> Elements<'a> {
    pub fn new(system: &'a System) -> Self {
        let of_links = system.connections.iter().map(|link| link.reliability);
        let reliabilities =
            of_links.chain(system.gates.iter().map(|gate| gate.reliability)).collect();
        Self {
            system,
            reliabilities,
            gates_of: GateTable::new(system).of_links,
            blocked: Vec::new(),
            components: UndoableComponents::default(),
        }
    }

    pub fn strength(&self, element: usize) -> f64 {
        strength(self.reliabilities[element].down)
    }

    pub fn component(&self, element: usize) -> Component {
        let gate = element.checked_sub(self.system.connections.len());
        gate.map_or(Component::Link(element), |gate| self.system.gates[gate].component)
    }

    pub fn links_of(&self, element: usize) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let gate = element.checked_sub(self.system.connections.len());
        let of_gate = gate.map_or(&[][..], |gate| &self.system.gates[gate].links);
        of_gate.iter().copied().chain(gate.is_none().then_some(element))
    }

    pub fn strength_of_all(&self, elements: &[usize]) -> f64 {
        elements.iter().map(|&element| self.strength(element)).sum()
    }

    /// The chance that all of them are down.
    pub fn probability(&self, elements: impl IntoIterator<Item = usize>) -> f64 {
        elements.into_iter().map(|element| self.reliabilities[element].down).product()
    }

    /// Whether the link and all its gates can work.
    pub fn is_alive(&self, link: usize) -> bool {
        let gates = self.gates_of[link].iter().map(|&gate| self.system.gates[gate].reliability);
        gates.chain([self.reliabilities[link]]).all(|reliability| reliability.up > 0.0)
    }

    /// Starts with these elements down, and repairs each in turn unless that joins the terminals.
    /// `None` if they are joined from the start.
    pub fn shrink(&mut self, down: &[usize]) -> Option<Vec<usize>> {
        let connections = &self.system.connections;
        self.blocked.clear();
        self.blocked.resize(connections.len(), 0);
        let dead = (0..self.reliabilities.len()).filter(|&it| self.reliabilities[it].up == 0.0);
        for element in dead.chain(down.iter().copied()) {
            self.links_of(element).for_each(|link| self.blocked[link] += 1);
        }
        self.components.reset(&self.system.is_terminal);
        let working = (0..connections.len()).filter(|&link| self.blocked[link] == 0);
        working.for_each(|link| self.components.join(connections[link].ends));
        if self.components.with_terminals == 1 {
            return None;
        }
        let is_needed = |&element: &usize| {
            let (links, before) = (self.links_of(element), self.components.history.len());
            links
                .clone()
                .filter(|&it| self.blocked[it] == 1)
                .for_each(|it| self.components.join(connections[it].ends));
            let is_needed = self.components.with_terminals == 1;
            if is_needed {
                self.components.undo_to(before);
            } else {
                links.for_each(|link| self.blocked[link] -= 1);
            }
            is_needed
        };
        Some(down.iter().copied().filter(is_needed).collect())
    }
}

/// Union-find that can be undone, so its paths are kept short by size and not by compression.
#[derive(Default)]
struct UndoableComponents {
    parents: Vec<usize>,
    /// The number of nodes and the number of terminals under each root.
    sizes: Vec<[usize; 2]>,
    with_terminals: usize,
    /// The roots that were put under another.
    history: Vec<usize>,
}

impl UndoableComponents {
    fn reset(&mut self, is_terminal: &[bool]) {
        self.parents = (0..is_terminal.len()).collect();
        self.sizes = is_terminal.iter().map(|&is| [1, usize::from(is)]).collect();
        self.with_terminals = is_terminal.iter().filter(|&&is| is).count();
        self.history.clear();
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    fn join(&mut self, ends: [usize; 2]) {
        let [one, other] = ends.map(|end| self.root(end));
        let (small, large) =
            if self.sizes[one] < self.sizes[other] { (one, other) } else { (other, one) };
        if small != large {
            self.with_terminals -=
                usize::from(self.sizes[small][1] > 0 && self.sizes[large][1] > 0);
            self.sizes[large] =
                [0, 1].map(|kind| self.sizes[large][kind] + self.sizes[small][kind]);
            self.parents[small] = large;
            self.history.push(small);
        }
    }

    fn undo_to(&mut self, length: usize) {
        for small in self.history.split_off(length).into_iter().rev() {
            let large = std::mem::replace(&mut self.parents[small], small);
            self.sizes[large] =
                [0, 1].map(|kind| self.sizes[large][kind] - self.sizes[small][kind]);
            self.with_terminals +=
                usize::from(self.sizes[small][1] > 0 && self.sizes[large][1] > 0);
        }
    }
}
