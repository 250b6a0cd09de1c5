//! An instance is a network with its names, places, units, failure model and other attributes.
//!
//! A reader fills a [`draft::Draft`], which applies the [`Options`] and becomes an [`Instance`].

pub(crate) mod account;
mod assumptions;
mod attributes;
pub(crate) mod by_length;
mod circle;
mod completion;
pub(crate) mod draft;
mod geometry;
mod length_rule;
mod node;
pub(crate) mod node_index;
mod options;
pub(crate) mod pairs;
mod placement;
pub(crate) mod role;
pub(crate) mod route;
pub(crate) mod service;
mod stored;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use account::Account;
use assumptions::Assumptions;
pub use attributes::Attributes;
pub(crate) use attributes::{Attribute, StatedType};
pub(crate) use by_length::{HOURS_A_YEAR, SECONDS_A_YEAR};
pub(crate) use circle::Circle;
pub(crate) use geometry::CoordinateSystem;
pub use geometry::Geometry;
use netrel_algorithms::{Link, Network, Problem, Service};
pub use node::Node;
pub(crate) use node::ascending;
pub use options::{
    BothDirections, Delimiter, Format, LengthUnit, MatrixZero, Options, Purpose, SimilarNames,
};
use pairs::Pairs;
use route::{Position, Route};
use serde::{Deserialize, Serialize};
pub(crate) use stored::StoredService;

use crate::message::Mention;

/// A network, with all that its input says about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// What pages call it. For a file, this is the file's name.
    pub name: String,
    /// The links and the failure model. The nodes are numbered from 0.
    pub network: Network,
    /// The nodes, by their numbers.
    pub nodes: Vec<Node>,
    /// What their positions mean.
    pub geometry: Geometry,
    /// The units that the input states.
    pub units: Units,
    /// The names of the network's risk groups.
    pub risk_groups: Vec<String>,
    /// What the reader decided that the user might not expect, as the command words it.
    pub notes: Vec<String>,
    /// Everything that the reader inferred, as the options that would state it.
    pub inferred: Vec<Mention>,
    pub(crate) account: Account,
    pub(crate) assumptions: Assumptions,
    pub(crate) coordinate_system: Option<CoordinateSystem>,
    /// The areas of the hazards, each after the number of its risk group.
    pub(crate) circles: Vec<(usize, Circle)>,
    /// The routes that the input draws, by link.
    routes: BTreeMap<usize, Route>,
    pub(crate) lacking: Lacking,
    /// The links that are not built, but that every design must buy.
    pub(crate) required: Vec<usize>,
    /// The number of the input's record that gave each link.
    pub(crate) records: Vec<Option<u32>>,
    /// The other attributes of each of those records.
    attributes: Arc<Vec<Attributes>>,
    /// The candidate links that are too many to list.
    pub(crate) unlisted: Option<Arc<Pairs>>,
}

/// The units of an instance's figures, as far as its input states them.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Units {
    /// The unit in the heading of the costs, such as `EUR`.
    pub cost: Option<String>,
    /// The kilometres in one unit of the coordinates in a plane.
    pub kilometres_per_coordinate: Option<f64>,
}

impl Units {
    /// The kilometres in a unit of x and y, unless the coordinate system stretches them.
    pub(crate) fn true_kilometres(&self, system: Option<&CoordinateSystem>) -> Option<f64> {
        self.kilometres_per_coordinate.filter(|_| !system.is_some_and(|it| it.is_stretched))
    }
}

/// The figures that no link of the input has. The network's own values for them mean nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lacking {
    pub costs: bool,
    pub reliabilities: bool,
}

impl From<Network> for Instance {
    /// The nodes are called 1, 2, and so on.
    fn from(network: Network) -> Self {
        Self {
            name: "network".into(),
            nodes: (1..=network.nodes()).map(|number| Node::called(number.to_string())).collect(),
            network,
            geometry: Geometry::Plane,
            units: Units::default(),
            risk_groups: Vec::new(),
            notes: Vec::new(),
            inferred: Vec::new(),
            account: Account::default(),
            assumptions: Assumptions::default(),
            coordinate_system: None,
            circles: Vec::new(),
            routes: BTreeMap::new(),
            lacking: Lacking::default(),
            required: Vec::new(),
            records: Vec::new(),
            attributes: Arc::default(),
            unlisted: None,
        }
    }
}

impl Instance {
    /// The input's other columns or attributes for a link. A link that netrel added has none.
    pub fn link_attributes(&self, link: usize) -> Option<&Attributes> {
        self.attributes.get((*self.records.get(link)?)? as usize)
    }

    pub(crate) fn link_id(&self, link: usize) -> Option<&str> {
        self.link_attributes(link)?.id()
    }

    /// The link's value in the `column` of kinds.
    pub(crate) fn link_kind(&self, link: usize, column: Option<&str>) -> Option<&str> {
        self.link_attributes(link)?.get(column?)
    }

    /// The link's route, if the input draws one.
    pub(crate) fn route(&self, link: usize) -> Option<&[Position]> {
        self.routes.get(&link).map(|route| &*route.vertices)
    }

    /// The notes that put every answer about this instance in doubt.
    pub fn warnings(&self) -> Vec<String> {
        self.account.warnings()
    }

    pub(crate) fn service(&self) -> Option<&Service> {
        self.network.model().service.as_ref()
    }

    /// The problem of joining the terminals at all. It takes the required links as built, so its
    /// budget must leave out their cost.
    pub(crate) fn problem(&self) -> Result<Problem, netrel_algorithms::Error> {
        let network = if self.required.is_empty() {
            self.network.clone()
        } else {
            let mut links = self.network.links().to_vec();
            self.required.iter().for_each(|&link| links[link].built = true);
            Network::new(self.nodes.len(), links)?.with_model(self.network.model().clone())?
        };
        let problem = Problem::connecting(network)?;
        Ok(match &self.unlisted {
            Some(pairs) => problem.with_unlisted(pairs.clone()),
            None => problem,
        })
    }

    /// Whether the risk group covers a place, and not only links that were named.
    pub(crate) fn is_hazard(&self, group: usize) -> bool {
        !self.network.model().risk_groups[group].nodes.is_empty()
            || self.circles.iter().any(|it| it.0 == group)
    }

    /// The links of the risk groups that are no hazards.
    pub(crate) fn links_in_ducts(&self) -> HashSet<usize> {
        let groups = self.network.model().risk_groups.iter().enumerate();
        groups.filter(|it| !self.is_hazard(it.0)).flat_map(|it| &it.1.links).copied().collect()
    }

    /// Whether the user has required or forbidden any link.
    pub(crate) fn has_rulings(&self) -> bool {
        !self.required.is_empty() || !self.assumptions.forbidden.is_empty()
    }

    pub(crate) fn has_built_links(&self) -> bool {
        self.network.links().iter().any(|link| link.built)
    }

    /// Whether some links are built, and others are neither built nor required.
    pub(crate) fn is_partly_built(&self) -> bool {
        let links = self.network.links();
        let built = links.iter().filter(|link| link.built).count();
        built > 0 && built + self.required.len() < links.len()
    }

    /// The order in which people see a design's links: the new ones, the dearest first, and then those that are built.
    pub(crate) fn new_first(&self, links: &[usize]) -> Vec<usize> {
        let all = self.network.links();
        let (built, mut new): (Vec<_>, Vec<_>) = links.iter().partition(|&&link| all[link].built);
        new.sort_by(|&one: &usize, &other| all[other].cost.total_cmp(&all[one].cost));
        [new, built].concat()
    }

    /// What these links cost, less those that are built.
    pub(crate) fn new_cost(&self, links: &[usize]) -> f64 {
        let new = self.links_with_ends(links).filter(|(link, _)| !link.built);
        new.fold(0.0, |sum, (link, _)| sum + link.cost)
    }

    /// The links at these indices, each with its ends. Parallel links all point the same way, so
    /// that no reader takes two of them for the two directions of one.
    pub(crate) fn links_with_ends<'a>(
        &'a self,
        links: &'a [usize],
    ) -> impl Iterator<Item = (&'a Link, [&'a Node; 2])> {
        links.iter().map(|&link| {
            let link = &self.network.links()[link];
            (link, ascending(link.ends).map(|end| &self.nodes[end]))
        })
    }

    /// The same nodes and model, with only the links at these indices, which ascend.
    pub(crate) fn network_of(&self, links: &[usize]) -> Result<Network, netrel_algorithms::Error> {
        let mut model = self.network.model().clone();
        for group in &mut model.risk_groups {
            group.links =
                group.links.iter().filter_map(|it| links.binary_search(it).ok()).collect();
        }
        let precise = &model.link_unreliabilities;
        model.link_unreliabilities =
            links.iter().filter_map(|&it| precise.get(it).copied()).collect();
        let kept = links.iter().map(|&link| self.network.links()[link]).collect();
        Network::new(self.nodes.len(), kept)?.with_model(model)
    }

    /// Only what a problem depends on, so that a change to another column does not make a study's instance a new one.
    pub(crate) fn without_user_data(&self) -> Self {
        let mut bare = Self {
            records: Vec::new(),
            routes: BTreeMap::new(),
            circles: Vec::new(),
            coordinate_system: None,
            ..self.clone()
        };
        bare.nodes.iter_mut().for_each(|node| node.attributes = Attributes::default());
        bare
    }

    /// That network with its names.
    pub(crate) fn with_only(&self, links: &[usize]) -> Result<Self, netrel_algorithms::Error> {
        Ok(Self {
            nodes: self.nodes.clone(),
            geometry: self.geometry,
            risk_groups: self.risk_groups.clone(),
            records: links.iter().map(|&link| self.records.get(link).copied().flatten()).collect(),
            attributes: self.attributes.clone(),
            ..self.network_of(links)?.into()
        })
    }

    pub(crate) fn all_links(&self) -> Vec<usize> {
        (0..self.network.links().len()).collect()
    }
}
