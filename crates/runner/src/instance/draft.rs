//! A draft is a network as its input gives it, before the options have completed it.

use std::collections::HashMap;

use netrel_algorithms::{Network, RiskGroup};

use super::account::Account;
use super::assumptions::Assumptions;
use super::node::ascending;
use super::pairs::{Distances, MOST_NODES_FOR_ALL, Pairs};
use super::role::Role;
use super::route::{Position, Route};
use super::service::DraftService;
use super::{
    Attributes, Circle, CoordinateSystem, Geometry, Instance, Lacking, Node, Options, Purpose,
    Units,
};
use crate::error::Fault;
use crate::message::{Mention, message};
use crate::number::complement;
use crate::option::Declared;
use crate::text::{quoted, too_many};

/// How a file lists a link, which decides what the same link in reverse means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Listing {
    /// The link has no direction, so its reverse is a parallel link.
    Edge,
    /// The link has a direction, so it and its reverse are one link.
    Arc,
    /// The file does not say, and its other links must show which.
    Unstated,
    /// The link is an edge, unless every link has a reverse. SNDlib lists links this way.
    OnceOrAllTwice,
}

/// What the user has decided about a link, before any search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ruling {
    Required,
    Forbidden,
}

#[derive(Clone, Copy, Debug)]
pub struct DraftLink {
    pub offset: usize,
    /// The number of the record that holds its other attributes.
    pub record: Option<u32>,
    pub ends: [usize; 2],
    pub listing: Listing,
    pub cost: Option<f64>,
    /// A cost that is not needed still tells a parallel link from a second direction.
    pub unread_cost: Option<f64>,
    /// The number of its route.
    pub route: Option<u32>,
    /// The length along its route, if the file draws one.
    pub length: Option<f64>,
    /// The length that a column gives.
    pub kilometres: Option<f64>,
    pub reliability: Option<f64>,
    /// It is set if the file gives more of its digits than `1 - reliability` has.
    pub unreliability: Option<f64>,
    pub built: bool,
    pub ruling: Option<Ruling>,
    /// How many links it stands for: none if it is out of service, and else one for each circuit.
    pub circuits: u32,
}

impl DraftLink {
    pub fn new(offset: usize, ends: [usize; 2], listing: Listing) -> Self {
        Self {
            offset,
            record: None,
            ends,
            listing,
            cost: None,
            unread_cost: None,
            route: None,
            length: None,
            kilometres: None,
            reliability: None,
            unreliability: None,
            built: false,
            ruling: None,
            circuits: 1,
        }
    }

    pub fn with_unreliability(self, down: f64) -> Self {
        Self { reliability: Some(complement(down)), unreliability: Some(down), ..self }
    }

    /// The ends, the lower number first.
    pub fn pair(&self) -> [usize; 2] {
        ascending(self.ends)
    }
}

/// What a task needs of its input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// Reliabilities, and no costs.
    Evaluation,
    /// Costs and reliabilities. With a target, the pairs of sites that are too far apart for any
    /// design up to that target may be left unlisted.
    Design { up_to: Option<f64> },
    /// Whichever of the two the input has.
    Inspection,
}

impl From<Purpose> for Need {
    fn from(purpose: Purpose) -> Self {
        match purpose {
            Purpose::Reliability => Self::Evaluation,
            Purpose::Design => Self::Design { up_to: None },
        }
    }
}

impl Need {
    /// Whether an instance that was read with all its pairs is what this need would give.
    pub fn is_met_by(self, Instance { lacking, nodes, .. }: &Instance) -> bool {
        match self {
            Self::Evaluation => !lacking.reliabilities,
            Self::Design { up_to } => {
                let lists_all = up_to.is_none() || nodes.len() <= MOST_NODES_FOR_ALL;
                lists_all && !lacking.reliabilities && !lacking.costs
            }
            Self::Inspection => true,
        }
    }
}

pub struct Draft<'a> {
    pub options: &'a Options,
    pub need: Need,
    pub nodes: Vec<Node>,
    numbers: HashMap<String, usize>,
    /// Whether all the nodes have been declared, so that a new name is a mistake.
    pub has_all_nodes: bool,
    pub links: Vec<DraftLink>,
    /// The other attributes of each record that gives links.
    pub attributes: Vec<Attributes>,
    pub(super) routes: Vec<Route>,
    /// The costs of a file that offers every pair, if its reader has not listed them.
    pub distances: Option<Distances>,
    pub(super) unlisted: Option<Pairs>,
    pub geometry: Geometry,
    pub coordinate_system: Option<CoordinateSystem>,
    pub units: Units,
    /// With a service, these are its sites.
    pub terminals: Option<Vec<usize>>,
    pub service: Option<DraftService>,
    /// The reliabilities of the nodes that have their own.
    pub node_reliabilities: HashMap<usize, f64>,
    pub risk_groups: Vec<(String, RiskGroup)>,
    pub circles: Vec<(usize, Circle)>,
    /// A stored instance's groups. Their members are records, since options may drop links.
    pub(super) groups_of_records: Vec<(String, RiskGroup)>,
    /// The columns that a message can offer for the costs, and those for the reliabilities.
    pub cost_choices: Vec<String>,
    pub reliability_choices: Vec<String>,
    pub notes: Vec<Fault>,
    pub account: Account,
    pub(super) assumptions: Assumptions,
    /// Whether the links' `kilometres` were in a unit that the file or an option states.
    pub has_length_unit: bool,
    pub(super) lacking: Lacking,
}

impl<'a> Draft<'a> {
    pub fn new(options: &'a Options, need: Need) -> Self {
        Self {
            options,
            need,
            nodes: Vec::new(),
            numbers: HashMap::new(),
            has_all_nodes: false,
            links: Vec::new(),
            attributes: Vec::new(),
            routes: Vec::new(),
            coordinate_system: None,
            circles: Vec::new(),
            distances: None,
            unlisted: None,
            geometry: Geometry::Plane,
            units: Units::default(),
            terminals: None,
            service: options.asks_for_service().then(DraftService::default),
            node_reliabilities: HashMap::new(),
            risk_groups: Vec::new(),
            groups_of_records: Vec::new(),
            cost_choices: Vec::new(),
            reliability_choices: Vec::new(),
            notes: Vec::new(),
            account: Account::default(),
            assumptions: Assumptions { detour: options.detour, ..Assumptions::default() },
            has_length_unit: false,
            lacking: Lacking { costs: need == Need::Evaluation, reliabilities: false },
        }
    }

    /// Records a choice that was made for the user. One that the user made is left out.
    pub fn infer(&mut self, choice: Mention) {
        if !self.options.has(&choice.name) {
            self.account.inferred.retain(|earlier| earlier.name != choice.name);
            self.account.inferred.push(choice);
        }
    }

    /// Keeps a record's other attributes, and returns the record's number.
    pub fn record(&mut self, attributes: Attributes) -> Option<u32> {
        self.attributes.push(attributes);
        Some(self.attributes.len() as u32 - 1)
    }

    /// Keeps a route, and returns its number.
    pub fn route(&mut self, vertices: &[Position], gives_length: bool) -> Option<u32> {
        self.routes.push(Route { vertices: vertices.into(), gives_length });
        Some(self.routes.len() as u32 - 1)
    }

    /// Whether the circle holds one of the link's ends, or touches its route or else its straight line.
    pub fn is_touched(&self, link: &DraftLink, circle: Circle) -> bool {
        let [Some(source), Some(target)] = link.ends.map(|end| self.nodes[end].position) else {
            return false;
        };
        let Some(route) = link.route else {
            return circle.touches(&[source, target], self.geometry);
        };
        [source, target].into_iter().any(|end| circle.holds(end, self.geometry))
            || circle.touches(&self.routes[route as usize].vertices, self.geometry)
    }

    pub fn id_of(&self, link: &DraftLink) -> Option<&str> {
        self.attributes[link.record? as usize].id()
    }

    /// Takes over a stored instance, so that the options apply to it as to any other input.
    pub fn restore(&mut self, instance: &Instance) -> Result<(), Fault> {
        self.refuse_chosen_columns("a stored instance")?;
        instance.nodes.iter().try_for_each(|node| self.declare(0, node.clone()).map(drop))?;
        (self.geometry, self.units) = (instance.geometry, instance.units.clone());
        self.coordinate_system.clone_from(&instance.coordinate_system);
        self.circles.clone_from(&instance.circles);
        let model = instance.network.model();
        let has_costs = self.reads(Role::Cost) && !instance.lacking.costs;
        let has_reliabilities = self.reads(Role::Reliability) && !instance.lacking.reliabilities;
        for (index, link) in instance.network.links().iter().enumerate() {
            let record = self.record(instance.link_attributes(index).cloned().unwrap_or_default());
            let precise = model.link_unreliabilities.get(index).copied();
            let drawn = instance.routes.get(&index);
            let route = drawn.and_then(|it| self.route(&it.vertices, it.gives_length));
            self.add(DraftLink {
                record,
                route,
                length: drawn
                    .filter(|it| it.gives_length)
                    .map(|it| self.geometry.length(&it.vertices)),
                cost: has_costs.then_some(link.cost),
                reliability: has_reliabilities.then_some(link.reliability),
                unreliability: precise.filter(|_| has_reliabilities),
                built: link.built,
                ruling: instance.required.contains(&index).then_some(Ruling::Required),
                ..DraftLink::new(0, link.ends, Listing::Edge)
            })?;
        }
        self.terminals.clone_from(&model.terminals);
        if let Some(service) = &model.service {
            self.terminals = Some(service.sites.iter().map(|site| site.node).collect());
            self.service = Some(DraftService::of(service));
        }
        let of_nodes = model.node_reliabilities.iter().copied().enumerate();
        self.node_reliabilities = of_nodes.filter(|&(_, reliability)| reliability < 1.0).collect();
        let names = instance.risk_groups.iter().cloned();
        self.groups_of_records = names.zip(model.risk_groups.iter().cloned()).collect();
        Ok(())
    }

    /// Whether the answer depends on the file's values for `role`. Other values cannot be at fault.
    pub fn reads(&self, role: Role) -> bool {
        match role {
            Role::Cost => {
                self.need != Need::Evaluation
                    && !self.options.distance_costs
                    && !self.options.all_pairs
                    && self.options.cost_per_km.is_none()
            }
            Role::Reliability | Role::Failure => {
                self.options.link_reliability.is_none()
                    && (self.options.km_per_cut.is_none() || self.options.keep_reliabilities)
            }
            Role::Built => {
                (self.need != Need::Evaluation || self.options.built_only)
                    && !self.options.ignore_built
            }
            Role::Source | Role::Target | Role::InService | Role::Circuits => true,
        }
    }

    /// Whether a column of lengths will be used.
    pub fn reads_lengths(&self) -> bool {
        self.options.km_per_cut.is_some()
            || (self.options.cost_per_km.is_some() && self.need != Need::Evaluation)
    }

    /// Whether any cost or reliability may come from the coordinates.
    pub fn may_measure(&self) -> bool {
        self.need != Need::Evaluation || self.options.km_per_cut.is_some()
    }

    /// Refuses a choice of columns in a format that has none.
    pub fn refuse_chosen_columns(&self, format: &str) -> Result<(), Fault> {
        match Role::ALL.into_iter().find(|role| role.chosen(self.options).is_some()) {
            Some(role) => Err(Fault::overall(message!(
                "{} has no columns; leave out {}",
                format,
                role.option()
            ))),
            None => Ok(()),
        }
    }

    /// The highest target that a design may be asked for.
    pub(super) fn target(&self) -> Option<f64> {
        let Need::Design { up_to } = self.need else { return None };
        let of_sites = self.service.iter().flat_map(|service| service.targets.values().copied());
        up_to.map(|target| of_sites.fold(target, f64::max))
    }

    pub fn may_leave_pairs(&self, nodes: usize) -> bool {
        self.target().is_some() && nodes > MOST_NODES_FOR_ALL
    }

    /// Refuses, before anything is allocated, a size whose pairs of nodes are too many.
    pub fn check_all_pairs(nodes: usize) -> Result<(), String> {
        if nodes.saturating_mul(nodes.saturating_sub(1)) / 2 > Network::MAX_LINKS {
            return Err(format!(
                "{nodes} nodes make more than the limit of {} links; take 2000 nodes at most. Only \
                 `solve` and `frontier` with `annealing` or `exact` take more, from their coordinates",
                Network::MAX_LINKS
            ));
        }
        Ok(())
    }

    pub fn declare(&mut self, offset: usize, node: Node) -> Result<usize, Fault> {
        if self.nodes.len() == Network::MAX_NODES {
            return Err(Fault::at(offset, too_many("nodes", Network::MAX_NODES)));
        }
        if self.numbers.insert(node.name.clone(), self.nodes.len()).is_some() {
            return Err(Fault::at(
                offset,
                format!("node {} is declared twice; give each node its own id", quoted(&node.name)),
            ));
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    /// The number of a node that must have been declared.
    pub fn declared(&self, offset: usize, name: &str) -> Result<usize, Fault> {
        let undeclared = || {
            Fault::at(
                offset,
                format!(
                    "a link ends at {}, which is not among the nodes; declare it or mend the name",
                    quoted(name)
                ),
            )
        };
        self.numbers.get(name).copied().ok_or_else(undeclared)
    }

    /// The number of a node, which its first mention declares unless all have been.
    pub fn mention(
        &mut self,
        offset: usize,
        name: &str,
        column: Option<usize>,
    ) -> Result<usize, Fault> {
        match self.numbers.get(name) {
            Some(&number) => Ok(number),
            None if self.has_all_nodes => self.declared(offset, name),
            None => {
                let origin = column.map(|column| [offset, column]);
                self.declare(offset, Node { origin, ..Node::called(name) })
            }
        }
    }

    pub fn add(&mut self, link: DraftLink) -> Result<(), Fault> {
        if self.links.len() == Network::MAX_LINKS {
            return Err(Fault::at(link.offset, too_many("links", Network::MAX_LINKS)));
        }
        self.links.push(link);
        Ok(())
    }

    pub fn describe(&self, link: &DraftLink) -> String {
        let [source, target] = link.ends.map(|end| quoted(&self.nodes[end].title()));
        format!("{source} to {target}")
    }
}
