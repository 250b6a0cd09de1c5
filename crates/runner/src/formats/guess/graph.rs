//! Finds the meaning of a graph's attributes.

use itertools::Itertools;

use super::crs;
use super::nodes::{NodeList, note_failure_model};
use super::values::{ValueColumns, offer_columns};
use crate::error::Fault;
use crate::formats::element::{Element, Graph, names_in};
use crate::instance::Geometry;
use crate::instance::account::LINKS;
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::message::message;
use crate::number::Decimal;
use crate::text::quoted;

impl Graph {
    /// Adds one link for each edge, in their order.
    pub fn fill(&self, draft: &mut Draft) -> Result<(), Fault> {
        NodeList { nodes: &self.nodes, key: "id", decimal: Decimal::Point }.declare(draft)?;
        note_failure_model(
            &names_in(&self.nodes),
            None,
            message!("list them in a --node-file"),
            draft,
        );
        if let Some(crs) = &self.crs {
            // Longitudes and latitudes that are named as such stand, whatever x and y are.
            let has_degrees = draft.geometry == Geometry::Globe;
            let positions =
                draft.nodes.iter().filter_map(|node| node.position).filter(|_| !has_degrees);
            crs::apply(crs, &positions.collect_vec(), draft);
            draft.geometry = if has_degrees { Geometry::Globe } else { draft.geometry };
        }
        let values = Values::of(self.edges.iter().map(|(edge, _)| edge), draft)?;
        for (edge, listing) in &self.edges {
            let end = |name| match edge.require("edge", name)? {
                group if self.groups.contains(group) => Err(Fault::at(
                    edge.offset,
                    format!("a link ends at {}, which is a group; end it at a node", quoted(group)),
                )),
                node => draft.declared(edge.offset, node),
            };
            let link = DraftLink::new(edge.offset, [end("source")?, end("target")?], *listing);
            let link = values.fill(link, edge, draft)?;
            draft.add(link)?;
        }
        Ok(())
    }
}

/// The attributes that hold the edges' costs, reliabilities and built marks.
pub struct Values<'a> {
    names: Vec<&'a str>,
    columns: ValueColumns,
    /// The attributes that are read.
    used: Vec<&'a str>,
    decimal: Decimal,
}

impl<'a> Values<'a> {
    pub fn of(
        edges: impl Iterator<Item = &'a Element> + Clone,
        draft: &mut Draft,
    ) -> Result<Self, Fault> {
        let mut names = names_in(edges.clone());
        names.retain(|name| !["source", "target", "id", "key"].contains(name));
        offer_columns(&names, draft);
        draft.account.list_columns(LINKS, names.iter().copied());
        let cells = |at: usize| edges.clone().filter_map(|edge| edge.exactly(names[at])).collect();
        let columns = ValueColumns::choose(&names, &cells, draft).map_err(Fault::overall)?;
        let used = columns.used().map(|at| names[at]).chain(["source", "target"]).collect();
        Ok(Self { names, columns, used, decimal: draft.options.decimal.unwrap_or(Decimal::Point) })
    }

    pub fn fill(
        &self,
        link: DraftLink,
        edge: &Element,
        draft: &mut Draft,
    ) -> Result<DraftLink, Fault> {
        let link = DraftLink { record: draft.record(edge.others(&self.used)), ..link };
        self.columns.fill(link, self.decimal, |column| edge.exactly(self.names[column]))
    }
}

/// The nodes that the edges mention, for a file that lists none.
pub fn nodes_of(edges: &[(Element, Listing)]) -> Vec<Element> {
    let ends = edges.iter().cartesian_product(["source", "target"]);
    let ends = ends.filter_map(|((edge, _), end)| Some((edge, edge.get(end)?, end)));
    let node = |(edge, name, end): (&Element, &str, &str)| {
        let mut node = Element::new(edge.offset);
        node.push("id", name);
        edge.get(&format!("{end}.name")).into_iter().for_each(|label| node.push("label", label));
        node
    };
    ends.filter(|end| !end.1.is_empty()).unique_by(|end| end.1).map(node).collect()
}
