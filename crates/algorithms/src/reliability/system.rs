//! A network and its model, in the one form that every way of evaluating takes.

use rustc_hash::FxHashMap;

use super::{Connection, Reliability};
use crate::network::{Components, blocks};
use crate::sort::sort_by_number;
use crate::{Network, Service};

/// A product of many reliabilities may be this share too high.
const ROUNDING: f64 = 1e-10;

/// Something that can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Component {
    /// The link with this index.
    Link(usize),
    /// The node with this number.
    Node(usize),
    /// The risk group with this index.
    RiskGroup(usize),
}

/// A gate takes several links down at once. It is a risk group, or a node that is no terminal.
#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub component: Component,
    pub reliability: Reliability,
    pub links: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct System {
    pub connections: Vec<Connection>,
    pub is_terminal: Vec<bool>,
    pub gates: Vec<Gate>,
    /// The chance that all the terminals themselves work, which is a factor of the whole.
    pub terminals_work: Reliability,
    /// For a service, the terminals are the sources, and each other site has its share of the weight
    /// here. Otherwise this is empty.
    pub site_weights: Vec<Option<f64>>,
}

impl System {
    pub fn of(network: &Network) -> Self {
        Self::of_links(network, &(0..network.links().len()).collect::<Vec<_>>())
    }

    /// The network with only these links, which are numbered by their places.
    pub fn of_links(network: &Network, links: &[usize]) -> Self {
        Self::with_factors(network, links, true)
    }

    /// The same for the network's `service`. Every node that can fail is a gate.
    pub fn serving(network: &Network, links: &[usize], service: &Service) -> Self {
        let (mut system, total) =
            (Self::with_factors(network, links, false), service.total_weight());
        system.is_terminal = (0..network.nodes()).map(|node| service.is_source(node)).collect();
        system.site_weights = vec![None; network.nodes()];
        for site in service.sites.iter().filter(|site| !service.is_source(site.node)) {
            system.site_weights[site.node] = Some(site.weight / total);
        }
        system
    }

    /// A terminal that can fail is a factor of the whole if `terminals_are_factors`, and else a gate.
    fn with_factors(network: &Network, links: &[usize], terminals_are_factors: bool) -> Self {
        let connections = network.select(links).map(Connection::from).collect();
        let (mut system, model) =
            (Self::all_terminal(network.nodes(), connections), network.model());
        if let Some(terminals) = &model.terminals {
            system.is_terminal.fill(false);
            terminals.iter().for_each(|&terminal| system.is_terminal[terminal] = true);
        }
        let mut at_node = vec![Vec::new(); model.node_reliabilities.len()];
        for (place, link) in network.select(links).enumerate() {
            link.ends
                .iter()
                .for_each(|&end| at_node.get_mut(end).into_iter().for_each(|at| at.push(place)));
        }
        for (node, (&up, places)) in model.node_reliabilities.iter().zip(at_node).enumerate() {
            if terminals_are_factors && system.is_terminal[node] {
                system.terminals_work = system.terminals_work.and(Reliability::of(up));
            } else {
                system.add_gate(Component::Node(node), up, places);
            }
        }
        let grouped = links.iter().zip(0..).filter(|_| !model.risk_groups.is_empty());
        let places: FxHashMap<&usize, usize> = grouped.collect();
        for (index, group) in model.risk_groups.iter().enumerate() {
            let members = group.links.iter().filter_map(|link| places.get(link).copied());
            system.add_gate(Component::RiskGroup(index), group.reliability, members.collect());
        }
        system
    }

    pub fn all_terminal(nodes: usize, connections: Vec<Connection>) -> Self {
        let (is_terminal, terminals_work) = (vec![true; nodes], Reliability::PERFECT);
        Self {
            connections,
            is_terminal,
            gates: Vec::new(),
            terminals_work,
            site_weights: Vec::new(),
        }
    }

    fn add_gate(&mut self, component: Component, up: f64, links: Vec<usize>) {
        if up < 1.0 && !links.is_empty() {
            self.gates.push(Gate { component, reliability: Reliability::of(up), links });
        }
    }

    pub fn nodes(&self) -> usize {
        self.is_terminal.len()
    }

    /// The reliability of each element: of the links, and then of the gates.
    pub fn reliabilities(&self) -> Vec<Reliability> {
        let of_gates = self.gates.iter().map(|gate| gate.reliability);
        self.connections.iter().map(|link| link.reliability).chain(of_gates).collect()
    }

    pub fn is_service(&self) -> bool {
        !self.site_weights.is_empty()
    }

    pub fn terminals(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.nodes()).filter(|&node| self.is_terminal[node])
    }

    /// Whether the reductions for all-terminal reliability hold.
    pub fn is_all_terminal(&self) -> bool {
        self.gates.is_empty() && self.is_terminal.iter().all(|&is| is)
    }

    pub fn bridges(&self) -> Vec<usize> {
        blocks::bridges(self.nodes(), self.connections.iter().map(|link| link.ends))
    }

    /// Whether the links that can work join all the terminals.
    pub fn can_work(&self) -> bool {
        self.is_joined_by(|link| self.connections[link].reliability.up > 0.0)
    }

    /// Whether the links that `works` accepts join all the terminals.
    pub fn is_joined_by(&self, works: impl Fn(usize) -> bool) -> bool {
        let mut components = Components::new(self.nodes());
        for link in (0..self.connections.len()).filter(|&link| works(link)) {
            components.join(self.connections[link].ends);
        }
        let mut roots = self.terminals().map(|terminal| components.root(terminal));
        let first = roots.next();
        roots.all(|root| Some(root) == first)
    }

    /// The chance that the most reliable spanning forest works, with every gate. The system works at least so often.
    pub fn reliability_of_one_tree(&self) -> f64 {
        let (mut links, mut components) = (self.connections.clone(), Components::new(self.nodes()));
        links.retain(|link| link.reliability.up > 0.0);
        sort_by_number(&mut links, |link| link.reliability.down);
        let tree =
            links.iter().filter(|link| components.join(link.ends)).map(|link| link.reliability);
        let all = tree
            .chain(self.gates.iter().map(|gate| gate.reliability))
            .fold(self.terminals_work, Reliability::and);
        if self.can_work() { all.up * (1.0 - ROUNDING) } else { 0.0 }
    }

    /// Whether `reliability` or its complement shows as 0, though the system can work or can fail.
    pub fn underflows(&self, reliability: Reliability) -> bool {
        let is_joined_if = |works: fn(Reliability) -> bool| {
            let mut are_up: Vec<_> =
                self.connections.iter().map(|it| works(it.reliability)).collect();
            let down = self.gates.iter().filter(|gate| !works(gate.reliability));
            down.flat_map(|gate| &gate.links).for_each(|&link| are_up[link] = false);
            works(self.terminals_work) && self.is_joined_by(|link| are_up[link])
        };
        (reliability.value() == 0.0 && is_joined_if(|part| part.up > 0.0))
            || (reliability.unreliability() == 0.0 && !is_joined_if(|part| part.down == 0.0))
    }

    pub fn with_link(&self, link: usize, reliability: Reliability) -> Self {
        let mut changed = self.clone();
        changed.connections[link].reliability = reliability;
        changed
    }
}
