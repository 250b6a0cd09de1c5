//! What can fail besides links, and who must stay joined.

use super::{Network, Service};
use crate::Error;

/// A network works when all its terminals work, and are joined by working links through working
/// nodes. By default every node is a terminal, and only links fail.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Two nodes or more, or `None` for all of them.
    pub terminals: Option<Vec<usize>>,
    /// The chance that each node works. Empty if none fails.
    pub node_reliabilities: Vec<f64>,
    /// A link may be in several, and still fails on its own too.
    pub risk_groups: Vec<RiskGroup>,
    /// Each link's unreliability, if it is known to more digits than `1 - reliability` has.
    /// Otherwise it is empty.
    pub link_unreliabilities: Vec<f64>,
    /// With this, [`evaluate`](crate::reliability::evaluate), [`Exact`](crate::reliability::Exact) and a
    /// [`Problem`](super::Problem) go by the sites' availabilities. Its sites and sources become the terminals.
    pub service: Option<Service>,
}

/// Something that fails independently of all else and takes its links down, such as a duct.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RiskGroup {
    /// The chance that it works.
    pub reliability: f64,
    /// The indices of its links.
    pub links: Vec<usize>,
    /// The nodes that it takes down too. A network adds all the links at them to `links`.
    pub nodes: Vec<usize>,
}

impl RiskGroup {
    /// The group of these links.
    pub fn new(reliability: f64, links: Vec<usize>) -> Self {
        Self { reliability, links, nodes: Vec::new() }
    }
}

impl Model {
    /// Whether only links fail, each on its own, and all the nodes must be joined.
    pub fn is_all_terminal(&self) -> bool {
        self.terminals.is_none()
            && self.node_reliabilities.is_empty()
            && self.risk_groups.is_empty()
            && self.service.is_none()
    }

    /// The sources of the service. There are none without one.
    #[inline]
    pub(crate) fn sources(&self) -> &[usize] {
        self.service.as_ref().map_or(&[], |service| &service.sources)
    }

    #[inline]
    pub(crate) fn is_source(&self, node: usize) -> bool {
        self.service.as_ref().is_some_and(|service| service.is_source(node))
    }

    /// The probability that the node works.
    #[inline]
    pub(crate) fn reliability_of(&self, node: usize) -> f64 {
        self.node_reliabilities.get(node).copied().unwrap_or(1.0)
    }

    /// The indices of the groups that take down this node, if it is a source. Any other node is out of service
    /// once its links are down, so its groups count with those links.
    pub(crate) fn groups_at_source(&self, node: usize) -> impl Iterator<Item = usize> {
        let groups = if self.is_source(node) { &self.risk_groups[..] } else { &[] };
        (0..groups.len()).filter(move |&group| groups[group].nodes.contains(&node))
    }

    /// The availability that the site at this node would have if no link ever failed, and no other node.
    pub(crate) fn reliability_of_site(&self, node: usize) -> f64 {
        let of_groups =
            self.groups_at_source(node).map(|group| self.risk_groups[group].reliability);
        of_groups.fold(self.reliability_of(node), |product, up| product * up)
    }

    /// Whether some nodes are no terminals, so that a design need not reach them.
    #[inline]
    pub(crate) fn has_junctions(&self) -> bool {
        self.terminals.is_some()
    }

    /// Whether there are no junctions and no risk groups.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.terminals.is_none() && self.risk_groups.is_empty()
    }

    /// Whether the node is a terminal.
    #[inline]
    pub(crate) fn is_terminal(&self, node: usize) -> bool {
        self.terminals.as_ref().is_none_or(|terminals| terminals.binary_search(&node).is_ok())
    }

    /// The same model, without what it says needlessly, if it fits `network`.
    pub(super) fn checked(mut self, network: &Network) -> Result<Self, Error> {
        let (nodes, links) = (network.nodes(), network.links());
        let demand = |holds: bool, rule| if holds { Ok(()) } else { Err(Error::Model(rule)) };
        let is_probability = |value: &f64| (0.0..=1.0).contains(value);
        if let Some(service) = &mut self.service {
            self.terminals = Some(service.check()?);
        }
        if let Some(terminals) = &mut self.terminals {
            terminals.sort_unstable();
            terminals.dedup();
            let are_nodes = terminals.iter().all(|&terminal| terminal < nodes);
            demand(terminals.len() >= 2 && are_nodes, "the terminals must be two nodes or more")?;
        }
        self.terminals.take_if(|terminals| terminals.len() == nodes);
        let of_nodes = &mut self.node_reliabilities;
        demand(
            [0, nodes].contains(&of_nodes.len()) && of_nodes.iter().all(is_probability),
            "each node needs one reliability, from 0 to 1",
        )?;
        if of_nodes.iter().all(|&reliability| reliability == 1.0) {
            of_nodes.clear();
        }
        for group in &mut self.risk_groups {
            demand(
                group.nodes.iter().all(|&it| it < nodes),
                "a risk group's nodes must be nodes of the network",
            )?;
            let at_nodes = group.nodes.iter().flat_map(|&node| network.incident(node));
            group.links.extend(at_nodes.map(|to| to.link));
            group.links.sort_unstable();
            group.links.dedup();
            demand(
                is_probability(&group.reliability)
                    && group.links.iter().all(|&it| it < links.len()),
                "a risk group needs a reliability from 0 to 1, and links of the network",
            )?;
        }
        let mut of_links = self.link_unreliabilities.iter().zip(links);
        demand(
            [0, links.len()].contains(&self.link_unreliabilities.len())
                && of_links.all(|(down, link)| {
                    is_probability(down) && (down - (1.0 - link.reliability)).abs() <= f64::EPSILON
                }),
            "each link's unreliability must be one minus its reliability",
        )?;
        Ok(self)
    }
}
