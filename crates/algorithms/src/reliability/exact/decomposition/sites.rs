//! Every site's availability, from one pass up the tree and one back.
//!
//! The mean availability is the probability that one site, chosen by weight, is served. So the pass up treats
//! the choice as one more random event. The pass back gives the outcome given each state of each leaf, and so given
//! each choice.

use super::table::{Guest, Leaf};
use super::tree::Variable;
use crate::reliability::{Component, Reliability, System};

/// The elements of a system are its links, and after them its gates.
pub(crate) struct Served {
    /// The availability of each node that is a site and no source.
    pub availabilities: Vec<Reliability>,
    /// By how much each element's failure raises the mean unavailability (Birnbaum's importance).
    pub importances: Vec<f64>,
}

impl Served {
    pub fn nothing(system: &System) -> Self {
        Self {
            availabilities: vec![Reliability::NONE; system.nodes()],
            importances: vec![0.0; system.connections.len() + system.gates.len()],
        }
    }

    /// What the pass back has left in the leaves of a service's system.
    pub(super) fn of_leaves(system: &System, leaves: &[Leaf]) -> Self {
        let (hosts, mut served) = (Hosts::of(system), Self::nothing(system));
        for (link, Leaf { table, outcomes }) in
            leaves[..system.connections.len()].iter().enumerate()
        {
            let guests: Vec<_> = hosts.guests_of(link, system).collect();
            let plain = &table.states[..table.states.len() / (1 + guests.len())];
            let mut copies = outcomes.chunks(plain.len());
            // The link is down by itself in the first of its states, and works in the last.
            let loss = |copy: &[Reliability]| copy[0].down - copy[copy.len() - 1].down;
            served.importances[link] = copies.next().map_or(0.0, loss);
            for (Guest { node, weight, .. }, copy) in guests.into_iter().zip(copies) {
                let terms = copy.iter().zip(plain).map(|(&outcome, state)| (outcome, state.1));
                served.availabilities[node] = Reliability::weighted_sum(terms);
                served.importances[link] += weight * loss(copy);
            }
        }
        for (gate, Leaf { outcomes, .. }) in
            leaves.iter().enumerate().skip(system.connections.len())
        {
            served.importances[gate] = outcomes[1].down - outcomes[0].down;
        }
        served
    }
}

/// The link at which each node can be chosen, and the node's own gate.
pub struct Hosts(Vec<(usize, Option<Variable>)>);

impl Hosts {
    pub fn of(system: &System) -> Self {
        let mut hosts = vec![(0, None); system.site_weights.len()];
        if system.is_service() {
            for (link, connection) in system.connections.iter().enumerate() {
                connection.ends.iter().for_each(|&end| hosts[end] = (link, None));
            }
            // One link of a node may have been spared its gate, so the host must be another.
            for (variable, gate) in (system.nodes()..).zip(&system.gates) {
                if let Component::Node(node) = gate.component {
                    hosts[node] = (gate.links[0], Some(variable));
                }
            }
        }
        Self(hosts)
    }

    pub fn guests_of(&self, link: usize, system: &System) -> impl Iterator<Item = Guest> {
        system.connections[link].ends.into_iter().filter_map(move |node| {
            let &(_, gate) = self.0.get(node).filter(|host| host.0 == link)?;
            Some(Guest { node, gate, weight: system.site_weights[node]? })
        })
    }
}
