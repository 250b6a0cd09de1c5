//! Graphs whose nodes and edges carry named attributes, as in GML and GraphML.

use std::borrow::Cow;

use itertools::Itertools;

use super::builder::{Builder, Listing, RawLink};
use super::number::Decimal;
use super::values::ValueColumns;
use super::{Geometry, Node};
use crate::error::Fault;
use crate::text::quoted;

/// A node or an edge. Its id, source and target are attributes like any other; the first of two
/// with one name counts.
pub(super) struct Element<'a> {
    pub offset: usize,
    pub attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl Element<'_> {
    fn get(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.trim())
    }

    fn require(&self, kind: &str, name: &str) -> Result<&str, Fault> {
        self.get(name).ok_or_else(|| {
            Fault::at(self.offset, format!("this {kind} has no {name}; give it one"))
        })
    }

    fn position(&self, geometry: Geometry) -> Result<Option<[f64; 2]>, Fault> {
        let [x, y] = geometry.axes();
        let coordinate = |names: &[&str]| {
            let text = names
                .iter()
                .find_map(|name| self.get(name))
                .filter(|text| !text.is_empty() && !text.eq_ignore_ascii_case("nan"));
            let fault = |text| {
                Fault::at(
                    self.offset,
                    format!("{} is {}; it must be a number", names[0], quoted(text)),
                )
            };
            text.map(|text| Decimal::Point.parse(text).ok_or_else(|| fault(text))).transpose()
        };
        Ok(coordinate(x)?.zip(coordinate(y)?).map(Into::into))
    }
}

pub(super) fn fill(
    nodes: &[Element],
    edges: &[(Element, Listing)],
    builder: &mut Builder,
) -> Result<(), Fault> {
    let on_globe = nodes.iter().any(|node| matches!(node.position(Geometry::Globe), Ok(Some(_))));
    builder.geometry = if on_globe { Geometry::Globe } else { Geometry::Plane };
    // yEd draws a group of nodes as one more node.
    for node in nodes.iter().filter(|node| node.get("isGroup") != Some("1")) {
        let name = node.require("node", "id")?.to_owned();
        let label = node.get("label").or(node.get("name")).filter(|label| !label.is_empty());
        let position = node.position(builder.geometry)?;
        builder.declare(node.offset, Node { name, label: label.map(str::to_owned), position })?;
    }
    let names = edges.iter().flat_map(|(edge, _)| &edge.attributes).map(|(name, _)| *name);
    let names: Vec<_> =
        names.filter(|name| !["source", "target", "id", "key"].contains(name)).unique().collect();
    builder.available = names.iter().map(|&name| name.to_owned()).collect();
    let columns = ValueColumns::choose(&names, builder).map_err(Fault::overall)?;
    for (edge, listing) in edges {
        let end = |name| builder.declared(edge.offset, edge.require("edge", name)?);
        let (ends, decimal) =
            ([end("source")?, end("target")?], builder.options.decimal.unwrap_or(Decimal::Point));
        let link = RawLink::new(edge.offset, ends, *listing);
        builder.add(columns.fill(link, decimal, |column| edge.get(names[column]))?)?;
    }
    Ok(())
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
