//! Writes a network, or a design made of some of its links (docs/sharing.md).
//!
//! An [`Export`] settles the columns of the nodes and of the links. Each format only spells them out.

mod column;
mod csv;
mod graphml;
mod json;

use std::collections::HashMap;
use std::rc::Rc;

pub use column::{Column, Field};
use itertools::Itertools;

pub use self::csv::edge_list;
use super::guess::names::{COST_UNIT, plain};
use crate::instance::role::Role;
use crate::instance::route::{self, ROUTE_ATTRIBUTE};
use crate::instance::{Geometry, Instance};

/// All the nodes of an instance and some of its links, with all that the input says of them.
pub struct Export<'a> {
    instance: &'a Instance,
    nodes: Vec<usize>,
    links: &'a [usize],
    /// The two ends as the first link between them has them, by the pair in ascending order.
    directions: Rc<HashMap<[usize; 2], [usize; 2]>>,
    /// What netrel has found. An empty column is not written, but still keeps an earlier result of its
    /// name from passing for a new one.
    pub node_results: Vec<Column<'a>>,
    pub link_results: Vec<Column<'a>>,
}

impl<'a> Export<'a> {
    pub fn new(instance: &'a Instance, links: &'a [usize]) -> Self {
        let ends = links.iter().rev().map(|&link| instance.network.links()[link].ends);
        Self {
            instance,
            nodes: (0..instance.nodes.len()).collect(),
            links,
            directions: Rc::new(ends.map(|ends| (ascending(ends), ends)).collect()),
            node_results: Vec::new(),
            link_results: Vec::new(),
        }
    }

    /// Gives a link's ends in the input's order, to which columns such as `from_port` refer. But
    /// parallel links all point one way, so that no reader takes two for the directions of one.
    pub fn ends(&self) -> impl Fn(usize) -> [usize; 2] + Clone + use<'a> {
        let (links, directions) = (self.instance.network.links(), self.directions.clone());
        move |link| directions[&ascending(links[link].ends)]
    }

    fn is_multigraph(&self) -> bool {
        self.directions.len() < self.links.len()
    }

    /// The ends, the figures and the built mark.
    fn own_link_columns(&self) -> Vec<Column<'a>> {
        own_link_columns(self.instance, self.ends())
    }

    /// The routes as text, for the formats that have no geometry.
    fn routes(&self) -> Column<'a> {
        let instance = self.instance;
        Column::new(ROUTE_ATTRIBUTE, |link| instance.route(link).map(route::to_text))
    }

    /// The input's other columns of the links, under names that differ from those of the `own`.
    fn other_link_columns(&self, own: &[Column<'a>]) -> Vec<Column<'a>> {
        let instance = self.instance;
        let has = |role: Role| own.iter().any(|it| it.name == role.name());
        let would_mistake = |name: &str| {
            Role::ALL.into_iter().any(|role| has(role) && role.is_own(name))
                || (!has(Role::Built) && Role::Built.is_spelled(name))
                || (name == "key" && !self.are_keys_distinct())
        };
        column::of_input(self.links, |link| instance.link_attributes(link), own, would_mistake)
    }

    /// networkx keeps only one of two parallel links that have the same `key`.
    fn are_keys_distinct(&self) -> bool {
        let (ends, key) = (self.ends(), |link| self.instance.link_attributes(link)?.get("key"));
        let keys = self.links.iter().filter_map(|&link| Some((ends(link), key(link)?)));
        keys.into_iter().all_unique()
    }

    /// The `own` columns, the input's others, and then the results and those that go `last`.
    fn link_columns(&self, mut own: Vec<Column<'a>>, last: Vec<Column<'a>>) -> Vec<Column<'a>> {
        let unit = self.instance.units.cost.as_deref().filter(|_| !self.instance.lacking.costs);
        let unit = unit.map(|unit| Column::new(COST_UNIT, move |_| unit));
        let results = [Vec::from_iter(unit), self.link_results.clone(), last].concat();
        own.extend(self.other_link_columns(&[&own[..], &results].concat()));
        own.extend(results.into_iter().filter(|it| it.is_filled(self.links)));
        own
    }

    /// The same for these nodes. `would_mistake` tells which further names the format has a use for.
    fn node_columns(
        &self,
        nodes: &[usize],
        mut own: Vec<Column<'a>>,
        would_mistake: impl Fn(&str) -> bool,
    ) -> Vec<Column<'a>> {
        let (instance, results) = (self.instance, &self.node_results);
        let attributes = |node: usize| Some(&instance.nodes[node].attributes);
        own.extend(column::of_input(
            nodes,
            attributes,
            &[&own[..], results].concat(),
            would_mistake,
        ));
        own.extend(results.iter().filter(|it| it.is_filled(nodes)).cloned());
        own
    }

    /// The columns of the nodes' names, under this heading, and of their labels.
    fn names(&self, heading: &str) -> Vec<Column<'a>> {
        let nodes = &self.instance.nodes;
        vec![
            Column::new(heading, |node| &*nodes[node].name),
            Column::new("label", |node| nodes[node].label.as_deref()),
        ]
    }

    /// The columns of the coordinates, under the headings for the globe or else for a plane.
    fn coordinates(&self, on_globe: [&str; 2], in_plane: [&str; 2]) -> Vec<Column<'a>> {
        let nodes = &self.instance.nodes;
        let headings = if self.instance.geometry == Geometry::Globe { on_globe } else { in_plane };
        let column = |axis: usize| {
            Column::new(headings[axis], move |node| nodes[node].position.map(|it| it[axis]))
        };
        vec![column(0), column(1)]
    }

    /// The input's other columns of the links as JSON, with a list of values under each name.
    #[cfg(feature = "python")]
    pub fn other_link_values(&self) -> String {
        let own = [self.own_link_columns(), vec![self.routes()]].concat();
        let routes = Some(self.routes()).filter(|it| it.is_filled(self.links));
        let list = |column: Column| {
            let values = self.links.iter().map(|&link| column.at(link).json()).join(",");
            format!("{}:[{values}]", Field::from(column.name).json())
        };
        format!(
            "{{{}}}",
            self.other_link_columns(&own).into_iter().chain(routes).map(list).join(",")
        )
    }
}

/// Links with no costs say nothing of being built, unless some are.
fn own_link_columns<'a>(
    instance: &'a Instance,
    ends: impl Fn(usize) -> [usize; 2] + Clone + 'a,
) -> Vec<Column<'a>> {
    let (links, lacking) = (instance.network.links(), instance.lacking);
    let end = |name, side: usize| {
        let ends = ends.clone();
        Column::new(name, move |link| &*instance.nodes[ends(link)[side]].name)
    };
    let figures = [
        (!lacking.costs).then(|| Column::new("cost", |link| links[link].cost)),
        (!lacking.reliabilities)
            .then(|| Column::new("reliability", |link| links[link].reliability)),
        (!lacking.costs || instance.has_built_links())
            .then(|| Column::new("built", |link| links[link].built)),
    ];
    [end("source", 0), end("target", 1)].into_iter().chain(figures.into_iter().flatten()).collect()
}

fn ascending([one, other]: [usize; 2]) -> [usize; 2] {
    [one.min(other), one.max(other)]
}

/// Whether a node's column has the name of a link's end.
fn is_named_as_end(name: &str) -> bool {
    ["source", "target"].contains(&&*plain(name))
}
