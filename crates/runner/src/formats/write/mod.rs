//! Writes a network, or a design made of some of its links (docs/sharing.md).
//!
//! An [`Export`] settles the columns of the nodes and of the links. Each format only spells them out.

mod column;
mod csv;
mod graphml;
mod json;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub use column::{Column, Field};
use itertools::Itertools;

pub use self::csv::edge_list;
use super::guess::names::{COST_UNIT, plain};
use crate::instance::role::Role;
use crate::instance::route::{self, ROUTE_ATTRIBUTE};
use crate::instance::{Geometry, Instance, ascending};

/// All the nodes of an instance and some of its links, with all that the input says of them.
pub struct Export<'a> {
    instance: &'a Instance,
    nodes: Vec<usize>,
    links: &'a [usize],
    /// The links whose ends are written the other way round from the input.
    turned: Rc<HashSet<usize>>,
    /// What netrel has found. An empty column is not written, but still keeps an earlier result of its
    /// name from passing for a new one.
    pub node_results: Vec<Column<'a>>,
    pub link_results: Vec<Column<'a>>,
}

impl<'a> Export<'a> {
    pub fn new(instance: &'a Instance, links: &'a [usize]) -> Self {
        Self {
            instance,
            nodes: (0..instance.nodes.len()).collect(),
            links,
            turned: Rc::new(links_to_turn(instance, links)),
            node_results: Vec::new(),
            link_results: Vec::new(),
        }
    }

    /// Gives a link's ends as they are written.
    pub fn ends(&self) -> impl Fn(usize) -> [usize; 2] + Clone + use<'a> {
        let (links, turned) = (self.instance.network.links(), self.turned.clone());
        move |link| {
            let [source, target] = links[link].ends;
            if turned.contains(&link) { [target, source] } else { [source, target] }
        }
    }

    fn pair(&self, link: usize) -> [usize; 2] {
        ascending(self.instance.network.links()[link].ends)
    }

    fn is_multigraph(&self) -> bool {
        !self.links.iter().map(|&link| self.pair(link)).all_unique()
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
        let key = |link| self.instance.link_attributes(link)?.get("key");
        let keys = self.links.iter().filter_map(|&link| Some((self.pair(link), key(link)?)));
        keys.into_iter().all_unique()
    }

    /// The `own` columns, the input's others, and then the results and those that go `last`.
    fn link_columns(&self, mut own: Vec<Column<'a>>, last: Vec<Column<'a>>) -> Vec<Column<'a>> {
        let (unit, has_costs) = (self.instance.units.cost.as_deref(), !self.instance.lacking.costs);
        let unit = has_costs.then(|| Column::new(COST_UNIT, move |_| unit));
        let results = [Vec::from_iter(unit), self.link_results.clone(), last].concat();
        own.extend(self.other_link_columns(&[&own[..], &results].concat()));
        own.extend(results.into_iter().filter(|it| it.is_filled(self.links)));
        own
    }

    /// The `own` columns of these nodes, the input's others, and then the results. `would_mistake` tells which
    /// further names the format has a use for.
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

/// Parallel links are turned to point one way, so that no reader takes two for the directions of one. But a link
/// with columns of its own, such as `from_port`, is turned only if every link has a reverse.
fn links_to_turn(instance: &Instance, links: &[usize]) -> HashSet<usize> {
    let ends = |link: usize| instance.network.links()[link].ends;
    let counts = links.iter().map(|&link| ends(link)).counts();
    let are_all_paired = counts
        .iter()
        .all(|(&[source, target], count)| counts.get(&[target, source]) == Some(count));
    let may_turn = |link: usize| {
        let only_id = usize::from(instance.link_id(link).is_some());
        are_all_paired || instance.link_attributes(link).is_none_or(|it| it.0.len() == only_id)
    };
    let firsts: HashMap<_, _> =
        links.iter().rev().map(|&link| (ascending(ends(link)), ends(link))).collect();
    links
        .iter()
        .copied()
        .filter(|&link| firsts[&ascending(ends(link))] != ends(link) && may_turn(link))
        .collect()
}

/// There is a column of built marks if there are costs, or if any link is built.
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

/// Whether a node's column has the name of a link's end.
fn is_named_as_end(name: &str) -> bool {
    ["source", "target"].contains(&&*plain(name))
}
