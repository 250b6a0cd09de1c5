//! The exact availabilities of a service's sites.
//!
//! No route needs to pass through a source. So each link at a source gets a copy of it, which often splits the
//! network into pieces that are evaluated one by one.

use super::decomposition::{Decomposition, Served};
use super::limits::{Limits, OutOfReach};
use crate::network::Components;
use crate::reliability::{Component, Connection, Gate, Reliability, System};
use crate::{Network, Service, Site};

/// What an evaluation has to give. The less, the more links it can do without.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// Only the availabilities. Links that never work are dropped, and those that never fail are contracted.
    Sites,
    /// Also the importance of every element that can fail. So links that never work stay.
    Burdens,
    /// Also that of the links that never fail.
    Losses,
}

impl Served {
    /// A site that is a source is served while it works.
    pub fn of_site(&self, site: &Site, network: &Network, service: &Service) -> Reliability {
        match service.is_source(site.node) {
            true => Self::without_links(site, network),
            false => self.availabilities[site.node],
        }
    }

    /// The chance that the site itself works.
    pub fn without_links(site: &Site, network: &Network) -> Reliability {
        let (model, node) = (network.model(), site.node);
        let of_groups = model.groups_at_source(node).map(|it| model.risk_groups[it].reliability);
        let own = Reliability::of(model.reliability_of(node));
        of_groups.fold(own, |all, up| all.and(Reliability::of(up)))
    }

    pub fn mean(&self, network: &Network, service: &Service) -> Reliability {
        let total = service.total_weight();
        let term = |site: &Site| (self.of_site(site, network, service), site.weight / total);
        Reliability::weighted_sum(service.sites.iter().map(term))
    }
}

/// A system whose elements have other reliabilities, split into pieces.
pub(crate) struct Pieces<'a> {
    system: &'a System,
    /// The node that stands for each node, once the links that cannot fail are contracted.
    roots: Vec<usize>,
    is_source: Vec<bool>,
    pieces: Vec<Piece>,
}

struct Piece {
    system: System,
    /// The whole system's number for each node and for each element.
    nodes: Vec<usize>,
    elements: Vec<usize>,
}

impl<'a> Pieces<'a> {
    /// `reliabilities` are those of the elements.
    pub fn new(system: &'a System, reliabilities: &[Reliability], detail: Detail) -> Self {
        let (of_links, of_gates) = reliabilities.split_at(system.connections.len());
        let mut marginals = of_links.to_vec();
        for (gate, &reliability) in system.gates.iter().zip(of_gates) {
            gate.links.iter().for_each(|&link| marginals[link] = marginals[link].and(reliability));
        }
        let mut merged = Components::new(system.nodes());
        for (link, marginal) in system.connections.iter().zip(&marginals) {
            if detail != Detail::Losses && marginal.down == 0.0 {
                merged.join(link.ends);
            }
        }
        let roots: Vec<_> = (0..system.nodes()).map(|node| merged.root(node)).collect();
        let mut is_source = vec![false; roots.len()];
        system.terminals().for_each(|source| is_source[roots[source]] = true);
        let matters = |&(link, [one, other]): &(usize, [usize; 2])| {
            let is_dropped = detail == Detail::Sites && marginals[link].up == 0.0;
            !is_dropped && one != other && !(is_source[one] && is_source[other])
        };
        let ends = system.connections.iter().map(|link| link.ends.map(|end| roots[end]));
        let links: Vec<_> = ends.enumerate().filter(matters).collect();
        let mut whole = Self { system, roots, is_source, pieces: Vec::new() };
        let places = whole.add_links(&links, of_links);
        whole.add_gates(&places, of_gates);
        whole
    }

    /// Makes the pieces. Returns the piece of each link that is kept, and its place there.
    fn add_links(
        &mut self,
        links: &[(usize, [usize; 2])],
        reliabilities: &[Reliability],
    ) -> Vec<Option<[usize; 2]>> {
        let (nodes, is_source) = (self.roots.len(), &self.is_source);
        let (mut joined, mut weights) = (Components::new(nodes), vec![None; nodes]);
        for &(_, ends) in links.iter().filter(|(_, ends)| ends.iter().all(|&end| !is_source[end])) {
            joined.join(ends);
        }
        for (&root, weight) in self.roots.iter().zip(&self.system.site_weights) {
            if let Some(weight) = weight.filter(|_| !is_source[root]) {
                *weights[root].get_or_insert(0.0) += weight;
            }
        }
        let (mut piece_of, mut numbers) = (vec![None; nodes], vec![None; nodes]);
        let mut places = vec![None; reliabilities.len()];
        for &(link, ends) in links {
            let inner = joined.root(ends[usize::from(is_source[ends[0]])]);
            let index = *piece_of[inner].get_or_insert(self.pieces.len());
            if index == self.pieces.len() {
                let system = System::all_terminal(0, Vec::new());
                self.pieces.push(Piece { system, nodes: Vec::new(), elements: Vec::new() });
            }
            let Piece { system, nodes, elements } = &mut self.pieces[index];
            let number = |end: usize| {
                let number = numbers[end].filter(|_| !is_source[end]).unwrap_or_else(|| {
                    system.is_terminal.push(is_source[end]);
                    system.site_weights.push(weights[end]);
                    nodes.push(end);
                    nodes.len() - 1
                });
                *numbers[end].insert(number)
            };
            let ends = ends.map(number);
            places[link] = Some([index, elements.len()]);
            system.connections.push(Connection { ends, reliability: reliabilities[link] });
            elements.push(link);
        }
        places
    }

    /// Gives each piece the gates of its links.
    fn add_gates(&mut self, places: &[Option<[usize; 2]>], reliabilities: &[Reliability]) {
        let gates = self.system.gates.iter().zip(reliabilities).zip(places.len()..);
        for ((gate, &reliability), element) in gates.filter(|((_, it), _)| it.down > 0.0) {
            for [piece, place] in gate.links.iter().filter_map(|&link| places[link]) {
                let Piece { system, nodes, elements } = &mut self.pieces[piece];
                if elements.last() != Some(&element) {
                    // A node that can fail is never contracted, so it is an end of each of its links.
                    let mut ends = system.connections[place].ends.into_iter();
                    let own = ends.find(|&end| gate.component == Component::Node(nodes[end]));
                    let component = own.map_or(gate.component, Component::Node);
                    system.gates.push(Gate { component, reliability, links: Vec::new() });
                    elements.push(element);
                }
                system.gates.last_mut().into_iter().for_each(|own| own.links.push(place));
            }
        }
    }

    /// How many links are left to evaluate.
    pub fn links(&self) -> usize {
        self.pieces.iter().map(|piece| piece.system.connections.len()).sum()
    }

    pub(super) fn served(&self, limits: &Limits) -> Result<Served, OutOfReach> {
        let mut whole = Served::nothing(self.system);
        let has_source = |piece: &&Piece| piece.system.terminals().next().is_some();
        for Piece { system, nodes, elements } in self.pieces.iter().filter(has_source) {
            let own = Decomposition::new(system, f64::INFINITY, limits)?.served(limits)?;
            nodes
                .iter()
                .zip(own.availabilities)
                .for_each(|(&at, it)| whole.availabilities[at] = it);
            for (&element, importance) in elements.iter().zip(own.importances) {
                // Rounding can leave a link of no importance just below 0.
                whole.importances[element] += importance.max(0.0);
            }
        }
        for (node, &root) in self.roots.iter().enumerate() {
            whole.availabilities[node] = if self.is_source[root] {
                Reliability::PERFECT
            } else {
                whole.availabilities[root]
            };
        }
        Ok(whole)
    }
}
