//! Nodes, links, a problem and a design.

pub(crate) mod blocks;
mod components;
mod cost;
mod design;
pub(crate) mod flow;
pub(crate) mod light_cuts;
mod model;
mod problem;
mod service;
mod side;
pub(crate) mod towns;

pub(crate) use components::Components;
pub(crate) use cost::is_cheaper;
pub(crate) use design::Design;
pub use model::{Model, RiskGroup};
pub(crate) use problem::Measure;
pub use problem::{Problem, Unlisted};
pub use service::{Service, Site};
pub(crate) use side::Side;

use crate::Error;

/// An undirected link that fails independently of the others.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Link {
    /// The two nodes, numbered from 0.
    pub ends: [usize; 2],
    /// What it costs to have the link.
    pub cost: f64,
    /// The probability that the link works.
    pub reliability: f64,
    /// Whether the link exists already, so that every design keeps it.
    pub built: bool,
    /// What `1 - reliability` lacks of the unreliability that the network's model gives.
    pub(crate) lost_digits: f64,
}

impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        let fields = |link: &Self| (link.ends, link.cost, link.reliability, link.built);
        fields(self) == fields(other)
    }
}

impl Link {
    /// The largest cost: up to it, designs that differ by one unit can still be told apart.
    pub const MAX_COST: f64 = 1e12;

    /// A candidate link that is not built yet.
    pub fn new(source: usize, target: usize, cost: f64, reliability: f64) -> Self {
        Self { ends: [source, target], cost, reliability, built: false, lost_digits: 0.0 }
    }

    /// Every evaluation, bound and search takes a link's probability of failing from here.
    #[inline]
    pub(crate) fn unreliability(&self) -> f64 {
        (1.0 - self.reliability) + self.lost_digits
    }

    /// Whether a design may choose to take it, and could gain by that.
    #[inline]
    pub(crate) fn is_choice(&self) -> bool {
        !self.built && self.reliability > 0.0
    }

    /// What a path pays to use it: nothing if it is built, and infinity if it never works.
    #[inline]
    pub(crate) fn price(&self) -> f64 {
        match self {
            Self { reliability: 0.0, .. } => f64::INFINITY,
            Self { built: true, .. } => 0.0,
            _ => self.cost,
        }
    }

    pub(crate) fn strength(&self) -> f64 {
        strength(self.unreliability())
    }

    #[inline]
    pub(crate) fn other_end(&self, node: usize) -> usize {
        self.ends[0] ^ self.ends[1] ^ node
    }
}

/// -ln(unreliability), which adds up over the links of a cut. Infinite if nothing can fail.
pub(crate) fn strength(unreliability: f64) -> f64 {
    -libm::log(unreliability)
}

/// A link as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Incidence {
    pub neighbour: usize,
    pub link: usize,
}

/// Nodes and the links between them. Parallel links are allowed; self loops are not.
#[derive(Clone, Debug)]
pub struct Network {
    links: Vec<Link>,
    incident: Vec<Vec<Incidence>>,
    model: Model,
}

impl Network {
    /// The most nodes that a network may have.
    pub const MAX_NODES: usize = 100_000;
    /// The most links that a network may have.
    pub const MAX_LINKS: usize = 2_000_000;

    /// Checks the links and joins `nodes` nodes with them.
    pub fn new(nodes: usize, mut links: Vec<Link>) -> Result<Self, Error> {
        if nodes < 2 {
            return Err(Error::TooFewNodes(nodes));
        }
        check_size("nodes", nodes, Self::MAX_NODES)?;
        check_size("links", links.len(), Self::MAX_LINKS)?;
        let mut incident = vec![Vec::new(); nodes];
        for (link, &Link { ends, cost, reliability, .. }) in links.iter().enumerate() {
            let [source, target] = ends;
            if source == target || source.max(target) >= nodes {
                return Err(Error::Ends { link, ends, nodes });
            }
            if !(0.0..=Link::MAX_COST).contains(&cost) {
                return Err(Error::Cost { link, cost });
            }
            if !(0.0..=1.0).contains(&reliability) {
                return Err(Error::LinkReliability { link, reliability });
            }
            incident[source].push(Incidence { neighbour: target, link });
            incident[target].push(Incidence { neighbour: source, link });
        }
        for link in &mut links {
            // Searches sort costs by their bits, where -0 would come last.
            link.cost = link.cost.abs();
            link.lost_digits = 0.0;
        }
        Ok(Self { links, incident, model: Model::default() })
    }

    /// The same network with terminals, failing nodes or risk groups.
    pub fn with_model(mut self, model: Model) -> Result<Self, Error> {
        self.model = model.checked(&self)?;
        for (index, link) in self.links.iter_mut().enumerate() {
            let precise = self.model.link_unreliabilities.get(index);
            link.lost_digits = precise.map_or(0.0, |down| down - (1.0 - link.reliability));
        }
        Ok(self)
    }

    /// What can fail besides links, and who must stay joined.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The nodes that must stay joined, in ascending order.
    pub fn terminals(&self) -> Vec<usize> {
        self.model.terminals.clone().unwrap_or_else(|| (0..self.nodes()).collect())
    }

    pub(crate) fn terminal_count(&self) -> usize {
        self.model.terminals.as_ref().map_or(self.nodes(), Vec::len)
    }

    /// How many nodes there are.
    #[inline]
    pub fn nodes(&self) -> usize {
        self.incident.len()
    }

    /// The links, in the order given.
    #[inline]
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The terminals outside the largest set of them that links which can work hold together. With a
    /// service, these are the sites that no such links join to a source.
    pub fn unreachable_nodes(&self) -> Vec<usize> {
        let (nodes, mut components) = (self.nodes(), Components::default());
        components.connect(nodes, self.links.iter().filter(|link| link.reliability > 0.0));
        components.join_all(self.model.sources());
        let (mut sizes, terminals) = (vec![0; nodes], self.terminals());
        terminals.iter().for_each(|&node| sizes[components.root(node)] += 1);
        let largest = (0..nodes).rev().max_by_key(|&root| sizes[root]);
        let main = self.model.sources().first().map(|&source| components.root(source)).or(largest);
        terminals.into_iter().filter(|&node| Some(components.root(node)) != main).collect()
    }

    /// The same network with one more node, the root, in place of a service. Built links that cost nothing
    /// and never fail join it to the sources. The root and these `sites` are the terminals.
    pub(crate) fn rooted(&self, mut sites: Vec<usize>, can_fail: impl Fn(usize) -> bool) -> Self {
        let (root, mut rooted) = (self.nodes(), self.clone());
        rooted.incident.push(Vec::new());
        for &source in self.model.sources() {
            let link = rooted.links.len();
            rooted.links.push(Link { built: true, ..Link::new(source, root, 0.0, 1.0) });
            rooted.incident[source].push(Incidence { neighbour: root, link });
            rooted.incident[root].push(Incidence { neighbour: source, link });
        }
        sites.push(root);
        let of_node = |node| if can_fail(node) { self.model.reliability_of(node) } else { 1.0 };
        // The groups lose their nodes, so that the root's links stay out of them.
        let of_links = |group: &RiskGroup| RiskGroup::new(group.reliability, group.links.clone());
        let model = Model {
            terminals: Some(sites),
            node_reliabilities: (0..root).map(of_node).chain([1.0]).collect(),
            risk_groups: self.model.risk_groups.iter().map(of_links).collect(),
            ..Model::default()
        };
        rooted.model = model.checked(&rooted).expect("the model was valid without the root");
        rooted
    }

    /// The total cost of the links at these indices.
    pub(crate) fn cost_of(&self, links: &[usize]) -> f64 {
        // An empty `sum` would be -0.
        links.iter().fold(0.0, |sum, &link| sum + self.links[link].cost)
    }

    #[inline]
    pub(crate) fn incident(&self, node: usize) -> &[Incidence] {
        &self.incident[node]
    }

    /// The links at these indices.
    #[inline]
    pub(crate) fn select<'a>(
        &'a self,
        links: &'a [usize],
    ) -> impl Iterator<Item = &'a Link> + Clone {
        links.iter().map(|&link| &self.links[link])
    }

    pub(crate) fn has_parallel_links(&self) -> bool {
        let mut last_seen_from = vec![usize::MAX; self.nodes()];
        (0..self.nodes()).any(|node| {
            (self.incident(node).iter())
                .any(|to| std::mem::replace(&mut last_seen_from[to.neighbour], node) == node)
        })
    }
}

fn check_size(what: &'static str, count: usize, limit: usize) -> Result<(), Error> {
    if count > limit { Err(Error::TooLarge { what, count, limit }) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loops_strays_and_nan_are_refused() {
        let refusal = |link| Network::new(2, vec![link]).unwrap_err();
        assert!(matches!(refusal(Link::new(1, 1, 1.0, 0.9)), Error::Ends { .. }));
        assert!(matches!(refusal(Link::new(0, 2, 1.0, 0.9)), Error::Ends { .. }));
        assert!(matches!(refusal(Link::new(0, 1, f64::NAN, 0.9)), Error::Cost { .. }));
        assert!(matches!(refusal(Link::new(0, 1, 1.0, f64::NAN)), Error::LinkReliability { .. }));
    }
}
