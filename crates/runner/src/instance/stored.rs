//! An instance's exact stored form (docs/formats.md).

use std::collections::BTreeMap;
use std::sync::Arc;

use netrel_algorithms::{Link, Model, Network, RiskGroup, Service, Site};
use serde::{Deserialize, Serialize};
use unicode_normalization::is_nfc;

use super::route::Route;
use super::{Attributes, Circle, CoordinateSystem, Geometry, Instance, Lacking, Node, Units};

const FORMAT_VERSION: u32 = 1;

const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Deserialize)]
struct Version {
    netrel_instance: u32,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    netrel_instance: u32,
    coordinates: Geometry,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    coordinate_system: Option<CoordinateSystem>,
    units: Units,
    nodes: Vec<Node>,
    links: Vec<StoredLink>,
    terminals: Option<Vec<usize>>,
    node_reliabilities: Vec<f64>,
    risk_groups: Vec<StoredGroup>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    service: Option<StoredService>,
}

/// Outside programs get a service in this form too.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredService {
    sources: Vec<usize>,
    sites: Vec<StoredSite>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct StoredSite {
    node: usize,
    weight: f64,
    target: Option<f64>,
}

impl From<&Service> for StoredService {
    fn from(service: &Service) -> Self {
        let site = |&Site { node, weight, target, .. }: &Site| StoredSite { node, weight, target };
        Self { sources: service.sources.clone(), sites: service.sites.iter().map(site).collect() }
    }
}

impl From<StoredService> for Service {
    fn from(stored: StoredService) -> Self {
        let site = |StoredSite { node, weight, target }| {
            let mut site = Site::new(node);
            (site.weight, site.target) = (weight, target);
            site
        };
        Self::new(stored.sources, stored.sites.into_iter().map(site).collect())
    }
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct StoredLink {
    ends: [usize; 2],
    cost: Option<f64>,
    reliability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unreliability: Option<f64>,
    built: bool,
    #[serde(default, skip_serializing_if = "Attributes::is_empty")]
    attributes: Attributes,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    route: Option<Route>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct StoredGroup {
    name: String,
    reliability: f64,
    links: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    nodes: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    circles: Vec<Circle>,
}

impl Instance {
    /// The key that marks a JSON file as a stored instance.
    pub(crate) const STORED_FORM_KEY: &str = "netrel_instance";

    /// The whole instance as JSON. Reading that file gives the same instance, bit for bit.
    pub fn to_json(&self) -> String {
        let model = self.network.model();
        let link = |(index, link): (usize, &Link)| StoredLink {
            ends: link.ends,
            cost: (!self.lacking.costs).then_some(link.cost),
            reliability: (!self.lacking.reliabilities).then_some(link.reliability),
            unreliability: model.link_unreliabilities.get(index).copied(),
            built: link.built,
            attributes: self.link_attributes(index).cloned().unwrap_or_default(),
            route: self.routes.get(&index).cloned(),
        };
        let group = |(number, group): (usize, &RiskGroup)| StoredGroup {
            name: self.risk_groups[number].clone(),
            circles: self.circles.iter().filter(|it| it.0 == number).map(|it| it.1).collect(),
            reliability: group.reliability,
            links: group.links.clone(),
            nodes: group.nodes.clone(),
        };
        let stored = Stored {
            netrel_instance: FORMAT_VERSION,
            coordinates: self.geometry,
            coordinate_system: self.coordinate_system.clone(),
            units: self.units.clone(),
            nodes: self.nodes.clone(),
            links: self.network.links().iter().enumerate().map(link).collect(),
            terminals: model.terminals.clone(),
            node_reliabilities: model.node_reliabilities.clone(),
            risk_groups: model
                .risk_groups
                .iter()
                .take(self.risk_groups.len())
                .enumerate()
                .map(group)
                .collect(),
            service: self.service().map(StoredService::from),
        };
        let text = serde_json::to_string(&stored).expect("plain data has a JSON form") + "\n";
        // Reading tidies a file's accents, and must leave these names as they are.
        if is_nfc(&text) && !text.contains(BYTE_ORDER_MARK) { text } else { escaped(&text) }
    }

    pub(crate) fn from_json(text: &str) -> Result<Self, String> {
        let damaged = |cause: String| format!("the instance is damaged: {cause}; store it again");
        let version = serde_json::from_str::<Version>(text).map(|it| it.netrel_instance);
        match version.map_err(|cause| damaged(cause.to_string()))? {
            FORMAT_VERSION => {}
            other => {
                return Err(format!(
                    "the instance has format {other}, and this netrel reads {FORMAT_VERSION}; \
                     upgrade netrel"
                ));
            }
        }
        let stored = serde_json::from_str::<Stored>(text).map_err(|cause| cause.to_string());
        stored.and_then(Stored::into_instance).map_err(damaged)
    }
}

impl Stored {
    fn into_instance(self) -> Result<Instance, String> {
        let is_lacking = |what: &str, figure: fn(&StoredLink) -> Option<f64>| match self
            .links
            .iter()
            .filter(|link| figure(link).is_none())
            .count()
        {
            0 => Ok(false),
            all if all == self.links.len() => Ok(true),
            _ => Err(format!("only some links have a {what}")),
        };
        let lacking = Lacking {
            costs: is_lacking("cost", |link| link.cost)?,
            reliabilities: is_lacking("reliability", |link| link.reliability)?,
        };
        let link = |&StoredLink { ends, cost, reliability, built, .. }: &StoredLink| {
            let mut link =
                Link::new(ends[0], ends[1], cost.unwrap_or(0.0), reliability.unwrap_or(1.0));
            link.built = built;
            link
        };
        let mut model = Model::default();
        (model.terminals, model.node_reliabilities) = (self.terminals, self.node_reliabilities);
        model.link_unreliabilities = self.links.iter().filter_map(|it| it.unreliability).collect();
        model.service = self.service.map(Service::from);
        let circles = self.risk_groups.iter().enumerate();
        let circles =
            circles.flat_map(|(at, group)| group.circles.iter().map(move |&it| (at, it))).collect();
        let routes =
            self.links.iter().enumerate().filter_map(|(at, link)| Some((at, link.route.clone()?)));
        let routes: BTreeMap<_, _> = routes.collect();
        if let Some((link, _)) = routes.iter().find(|(_, route)| route.vertices.len() < 2) {
            return Err(format!("the route of link {link} has fewer than two vertices"));
        }
        let group = |StoredGroup { name, reliability, links, nodes, .. }| {
            let mut group = RiskGroup::new(reliability, links);
            group.nodes = nodes;
            (name, group)
        };
        let names;
        (names, model.risk_groups) = self.risk_groups.into_iter().map(group).unzip();
        let network = Network::new(self.nodes.len(), self.links.iter().map(link).collect());
        let network = network.and_then(|it| it.with_model(model)).map_err(|it| it.to_string())?;
        Ok(Instance {
            nodes: self.nodes,
            geometry: self.coordinates,
            coordinate_system: self.coordinate_system,
            circles,
            routes,
            units: self.units,
            risk_groups: names,
            lacking,
            records: (0..self.links.len() as u32).map(Some).collect(),
            attributes: Arc::new(self.links.into_iter().map(|link| link.attributes).collect()),
            ..Instance::from(network)
        })
    }
}

/// The same JSON in ASCII.
fn escaped(json: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escape).collect()
}
