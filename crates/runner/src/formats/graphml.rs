//! GraphML.

use std::borrow::Cow;
use std::collections::HashMap;

use roxmltree::Node;

use super::attributed::{self, Element};
use super::builder::{Builder, Mirrors};
use super::xml::{self, children};
use crate::error::Fault;
use crate::text::quoted;

const MAX_DEFAULTS: usize = 64;

pub(super) fn read(root: Node, builder: &mut Builder) -> Result<(), Fault> {
    let mut graphs = children(root, "graph");
    let graph = graphs
        .next()
        .ok_or_else(|| xml::fault(root, "the file has no <graph>; export it again"))?;
    if let Some(second) = graphs.next() {
        return Err(xml::fault(second, "a second graph starts here; keep one graph in a file"));
    }
    if let Some(hyperedge) = graph.descendants().find(|node| node.tag_name().name() == "hyperedge")
    {
        return Err(xml::fault(hyperedge, "a hyperedge is not a link; replace it with edges"));
    }
    if graph.attribute("edgedefault") == Some("directed") {
        builder.mirrors = Mirrors::OneIfEqual;
    }
    let keys = children(root, "key").filter_map(|key| Some((key.attribute("id")?, key))).collect();
    attributed::fill(&elements(graph, "node", &keys)?, &elements(graph, "edge", &keys)?, builder)
}

/// All the nodes or all the edges. A node that only groups a nested graph is none itself.
fn elements<'a>(
    graph: Node<'a, '_>,
    kind: &str,
    keys: &HashMap<&str, Node<'a, '_>>,
) -> Result<Vec<Element<'a>>, Fault> {
    let name_of =
        |key: &Node<'a, '_>| key.attribute("attr.name").or(key.attribute("id")).unwrap_or_default();
    let applies =
        |key: &&Node| key.attribute("for").is_none_or(|domain| domain == kind || domain == "all");
    let default =
        |key: &Node<'a, '_>| Some((name_of(key), children(*key, "default").next()?.text()?));
    let mut defaults: Vec<_> = keys.values().filter(applies).filter_map(default).collect();
    defaults.sort_unstable();
    if defaults.len() > MAX_DEFAULTS {
        return Err(Fault::overall(format!(
            "more keys have a default than the limit of {MAX_DEFAULTS}"
        )));
    }
    let is_wanted = |node: &Node| {
        node.tag_name().name() == kind
            && node.parent().is_some_and(|parent| parent.tag_name().name() == "graph")
    };
    let wanted = graph
        .descendants()
        .filter(is_wanted)
        .filter(|node| children(*node, "graph").next().is_none());
    wanted
        .map(|node| {
            let own = ["id", "source", "target"]
                .into_iter()
                .filter_map(|name| Some((name, Cow::Borrowed(node.attribute(name)?))));
            let mut attributes: Vec<_> = own.collect();
            for data in children(node, "data") {
                let id = data.attribute("key").unwrap_or_default();
                let undeclared = || {
                    xml::fault(
                        data,
                        format!("the key {} is not declared; add its <key>", quoted(id)),
                    )
                };
                let name = name_of(keys.get(id).ok_or_else(undeclared)?);
                if data.children().any(|child| child.is_element()) {
                    attributes.extend(drawn_attributes(data));
                } else {
                    attributes.push((name, xml::text(data).into()));
                }
            }
            attributes.extend(defaults.iter().map(|&(name, value)| (name, value.into())));
            Ok(Element { offset: node.range().start, attributes })
        })
        .collect()
}

/// The label and position in yEd's description of how to draw a node or an edge.
fn drawn_attributes<'a>(data: Node<'a, '_>) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
    data.descendants().flat_map(|part| match part.tag_name().name() {
        "NodeLabel" | "EdgeLabel" => vec![("label", xml::text(part).into())],
        "Geometry" => ["x", "y"]
            .into_iter()
            .filter_map(|axis| Some((axis, part.attribute(axis)?.into())))
            .collect(),
        _ => Vec::new(),
    })
}
