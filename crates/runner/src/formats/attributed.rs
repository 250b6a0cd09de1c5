//! Graphs whose nodes and edges carry named attributes, as in GML, GraphML and JSON.

use std::borrow::Cow;

use itertools::Itertools;

use super::Geometry;
use super::builder::{Builder, Listing, RawLink};
use super::element::{Element, names_in};
use super::nodes::NodeList;
use super::number::Decimal;
use super::values::ValueColumns;
use crate::error::Fault;
use crate::text::quoted;

/// Each node has an `id`, and each edge a `source` and a `target`.
pub(super) struct Graph<'a> {
    pub nodes: Vec<Element<'a>>,
    pub edges: Vec<(Element<'a>, Listing)>,
    /// The coordinate reference system, which may say that x and y are degrees.
    pub crs: Option<Cow<'a, str>>,
}

impl Graph<'_> {
    /// Adds one link for each edge, in their order.
    pub fn fill(&self, builder: &mut Builder) -> Result<(), Fault> {
        NodeList { nodes: &self.nodes, key: "id", decimal: Decimal::Point }.declare(builder)?;
        if self.crs.as_deref().is_some_and(|crs| Geometry::of_crs(crs) == Geometry::Globe) {
            builder.geometry = Geometry::Globe;
        }
        let edges = || self.edges.iter().map(|(edge, _)| edge);
        let mut names = names_in(edges());
        names.retain(|name| !["source", "target", "id", "key"].contains(name));
        builder.available = names.iter().map(|&name| name.to_owned()).collect_vec();
        let cells =
            |column: usize| edges().filter_map(|edge| edge.exactly(names[column])).collect();
        let columns = ValueColumns::choose(&names, &cells, builder).map_err(Fault::overall)?;
        let decimal = builder.options.decimal.unwrap_or(Decimal::Point);
        for (edge, listing) in &self.edges {
            let end = |name| builder.declared(edge.offset, edge.require("edge", name)?);
            let link = RawLink::new(edge.offset, [end("source")?, end("target")?], *listing);
            builder.add(columns.fill(link, decimal, |column| edge.exactly(names[column]))?)?;
        }
        Ok(())
    }
}

/// The nodes that the edges mention, for a file that lists none.
pub(super) fn nodes_of<'a>(edges: &[(Element, Listing)]) -> Vec<Element<'a>> {
    let ends = edges.iter().cartesian_product(["source", "target"]);
    let ends = ends.filter_map(|((edge, _), end)| Some((edge.offset, edge.get(end)?)));
    let node = |(offset, name): (usize, &str)| {
        let mut node = Element::new(offset);
        node.push("id", name.to_owned());
        node
    };
    ends.filter(|end| !end.1.is_empty()).unique_by(|end| end.1).map(node).collect()
}

pub(super) fn link_to_group(offset: usize, group: &str) -> Fault {
    Fault::at(
        offset,
        format!(
            "a link ends at {}, which is a group; end it at a node in the group",
            quoted(group)
        ),
    )
}
