//! Every site's availability, from one pass up the tree and one back.
//!
//! The mean availability is the probability that one site, chosen by weight, is served. So the pass up treats
//! the choice as one more random event. The pass back gives the outcome given each state of each leaf, and so given
//! each choice.

use super::tree::Variable;
use super::{Decomposition, Leaf};
use crate::reliability::exact::limits::{Limits, OutOfReach};
use crate::reliability::exact::served::Served;
use crate::reliability::{Component, Reliability, System};

/// A site, in the table of the one link at which it can be chosen.
#[derive(Clone, Copy)]
pub struct Guest {
    pub node: usize,
    /// The gate that is the site's own failure.
    pub gate: Option<Variable>,
    pub weight: f64,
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

impl Decomposition<'_> {
    /// The system must be that of a service.
    pub fn served(&self, limits: &Limits) -> Result<Served, OutOfReach> {
        let (system, leaves) = (&*self.system, self.pass_back(limits)?);
        let (hosts, mut served) = (Hosts::of(system), Served::nothing(system));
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
        Ok(served)
    }
}
