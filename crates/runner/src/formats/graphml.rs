//! GraphML.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use itertools::Itertools;
use roxmltree::Node;

use super::element::{Element, Graph, HYPEREDGE};
use super::limits::MAX_PARTS;
use super::xml::{self, children};
use crate::error::Fault;
use crate::instance::StatedType;
use crate::instance::draft::Listing;
use crate::text::{quoted, too_many};

pub fn parse(root: Node) -> Result<Graph, Fault> {
    let mut graphs = children(root, "graph");
    let graph = graphs
        .next()
        .ok_or_else(|| xml::fault(root, "the file has no <graph>; export it again"))?;
    if let Some(second) = graphs.next() {
        return Err(xml::fault(second, "a second graph starts here; keep one graph in a file"));
    }
    let mut parts = Parts::default();
    parts.gather(graph, Listing::Edge)?;
    let (node_keys, edge_keys) = (Keys::of(root, "node"), Keys::of(root, "edge"));
    // Each node and edge gets its own copy of the defaults.
    let copies = |keys: &Keys, count: usize| count * (1 + keys.defaults.len());
    if copies(&node_keys, parts.nodes.len()) + copies(&edge_keys, parts.edges.len()) > MAX_PARTS {
        return Err(Fault::overall(too_many("values, with their defaults,", MAX_PARTS)));
    }
    let nodes = parts.nodes.iter().map(|&node| node_keys.element(node));
    let edges = parts.edges.iter().map(|&(edge, listing)| Ok((edge_keys.element(edge)?, listing)));
    let about_graph = Keys::of(root, "graph").element(graph).ok();
    let crs = about_graph.as_ref().and_then(|about| about.get("crs")).map(str::to_owned);
    let (nodes, edges) = (nodes.try_collect()?, edges.collect::<Result<_, Fault>>()?);
    Ok(Graph { nodes, edges, crs, groups: parts.groups })
}

/// The nodes and edges of a graph, and of the graphs nested in it.
#[derive(Default)]
struct Parts<'a, 'input> {
    nodes: Vec<Node<'a, 'input>>,
    edges: Vec<(Node<'a, 'input>, Listing)>,
    /// The ids of the nodes that only hold other nodes.
    groups: HashSet<String>,
}

impl<'a, 'input> Parts<'a, 'input> {
    fn gather(&mut self, graph: Node<'a, 'input>, outer: Listing) -> Result<(), Fault> {
        let usual = listing(graph, "edgedefault", outer)?;
        for part in graph.children() {
            match part.tag_name().name() {
                "node" if xml::descend(part, &["graph", "node"]).is_some() => {
                    self.groups.extend(part.attribute("id").map(str::to_owned));
                }
                "node" => self.nodes.push(part),
                "edge" => self.edges.push((part, listing(part, "directed", usual)?)),
                "hyperedge" => {
                    return Err(xml::fault(part, HYPEREDGE));
                }
                _ => continue,
            }
            refuse_locator(part)?;
            children(part, "graph").try_for_each(|nested| self.gather(nested, usual))?;
        }
        refuse_locator(graph)
    }
}

fn listing(element: Node, attribute: &str, usual: Listing) -> Result<Listing, Fault> {
    match element.attribute(attribute).map(|value| value.trim().to_lowercase()).as_deref() {
        None => Ok(usual),
        Some("directed" | "true" | "1") => Ok(Listing::Arc),
        Some("undirected" | "false" | "0") => Ok(Listing::Edge),
        Some(other) => Err(xml::fault(
            element,
            format!(
                "{attribute} is {}; a graph is directed or undirected, and an edge true or false",
                quoted(other)
            ),
        )),
    }
}

fn refuse_locator(element: Node) -> Result<(), Fault> {
    children(element, "locator").next().map_or(Ok(()), |locator| {
        Err(xml::fault(locator, "a <locator> leaves part of the graph in another file; copy it in"))
    })
}

/// The attributes that the file declares, for nodes or for edges.
struct Keys<'a> {
    by_id: HashMap<&'a str, Key>,
    defaults: Vec<(Key, Arc<str>)>,
}

#[derive(Clone, Eq, Ord, PartialEq, PartialOrd)]
struct Key {
    name: Arc<str>,
    is_text: bool,
}

impl<'a> Keys<'a> {
    fn of(root: Node<'a, '_>, domain: &str) -> Self {
        let mut keys = Self { by_id: HashMap::new(), defaults: Vec::new() };
        for key in children(root, "key") {
            let Some(id) = key.attribute("id") else { continue };
            let name = key.attribute("attr.name").unwrap_or(id).into();
            let declared = Key { name, is_text: key.attribute("attr.type") == Some("string") };
            if key.attribute("for").is_none_or(|own| own == domain || own == "all") {
                // Some writers use one id for a key of the nodes and for one of the edges.
                keys.by_id.insert(id, declared.clone());
                let default = children(key, "default").next().and_then(|default| default.text());
                keys.defaults.extend(default.map(|value| (declared, value.into())));
            } else {
                keys.by_id.entry(id).or_insert(declared);
            }
        }
        keys.defaults.sort_unstable();
        keys
    }

    fn element(&self, node: Node<'a, '_>) -> Result<Element, Fault> {
        let mut element = Element::new(node.range().start);
        for own in ["id", "source", "target"] {
            node.attribute(own).into_iter().for_each(|value| element.push(own, value));
        }
        for data in children(node, "data") {
            let id = data.attribute("key").unwrap_or_default();
            let key = self.by_id.get(id).ok_or_else(|| {
                xml::fault(data, format!("the key {} is not declared; add its <key>", quoted(id)))
            })?;
            if data.children().any(|child| child.is_element()) {
                drawn_attributes(data).for_each(|(name, value)| element.push(name, value));
            } else {
                element.push_typed(
                    key.name.clone(),
                    xml::text(data),
                    key.is_text.then_some(StatedType::Text),
                );
            }
        }
        let missing = self.defaults.iter().filter(|it| element.exactly(&it.0.name).is_none());
        for (key, value) in missing.collect_vec() {
            element.push_typed(
                key.name.clone(),
                value.clone(),
                key.is_text.then_some(StatedType::Text),
            );
        }
        Ok(element)
    }
}

/// The label and position in yEd's description of how to draw a node or an edge.
fn drawn_attributes<'a>(data: Node<'a, '_>) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
    data.descendants().flat_map(|part| match part.tag_name().name() {
        "NodeLabel" | "EdgeLabel" => vec![("label", xml::text(part).into())],
        "Geometry" => [("x", "width"), ("y", "height")]
            .into_iter()
            .filter_map(|(axis, size)| Some((axis, centre(part, axis, size)?)))
            .collect(),
        _ => Vec::new(),
    })
}

/// yEd places a box by its corner.
fn centre<'a>(geometry: Node<'a, '_>, axis: &str, size: &str) -> Option<Cow<'a, str>> {
    let number = |name| geometry.attribute(name)?.trim().parse::<f64>().ok();
    match number(axis).zip(number(size)) {
        Some((corner, size)) => Some((corner + size / 2.0).to_string().into()),
        None => geometry.attribute(axis).map(Cow::Borrowed),
    }
}
