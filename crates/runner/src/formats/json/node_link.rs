//! Node-link JSON, as networkx and d3 write it.

use std::collections::HashSet;

use itertools::Itertools;

use super::end_attributes;
use super::value::{Json, Members};
use crate::error::Fault;
use crate::formats::element::Element;
use crate::formats::guess::graph::{self, Graph, HYPEREDGE};
use crate::formats::guess::nodes::{distinct_key, key_of_ends};
use crate::instance::draft::{Draft, Listing};
use crate::message::message;
use crate::text::quoted;

pub fn read(root: Json, members: Members, draft: &mut Draft) -> Result<(), Fault> {
    // Cytoscape and the JSON Graph Format keep the lists one level down.
    let has_links =
        |members: &Members| ["links", "edges"].iter().any(|it| members.get(it).is_some());
    let inner =
        ["elements", "graph"].into_iter().filter_map(|name| Some(members.get(name)?.members()));
    let inner = inner.into_iter().find(has_links).filter(|_| !has_links(&members));
    let graph = inner.as_ref().unwrap_or(&members);
    let about = |name: &str| {
        let attributes = || members.get("graph")?.members().text(name);
        graph.text(name).or_else(|| members.text(name)).or_else(attributes)
    };
    let usual = match (about("directed").as_deref(), about("multigraph").as_deref()) {
        (Some("true"), _) => Listing::Arc,
        (Some("false"), Some("true")) => Listing::Edge,
        _ => Listing::Unstated,
    };
    let edges = edges(links(root, graph)?, usual, draft)?;
    let nodes = match graph.get("nodes") {
        Some(nodes) => named(elements(nodes, "node")?, &edges)?,
        None => graph::nodes_of(&edges),
    };
    Graph { nodes, edges, crs: about("crs"), ..Graph::default() }.fill(draft)
}

/// The list of links, which may be all that the file holds.
fn links<'a>(root: Json<'a>, graph: &Members<'a>) -> Result<Json<'a>, Fault> {
    if let Some(hyperedges) = graph.get("hyperedges") {
        return Err(Fault::at(hyperedges.offset, HYPEREDGE));
    }
    match (graph.get("links"), graph.get("edges")) {
        (Some(links), Some(edges)) if links.raw != edges.raw => {
            Err(Fault::at(edges.offset, "there are both `links` and `edges`; keep one list"))
        }
        (Some(list), _) | (_, Some(list)) => Ok(list),
        _ if !root.is_object() => Ok(root),
        _ => Err(Fault::overall(
            "the JSON has no `links` or `edges`, as node-link JSON does, and no `features`, as \
             GeoJSON does; export it as one of those",
        )),
    }
}

fn elements<'a>(list: Json<'a>, kind: &str) -> Result<Vec<Element<'a>>, Fault> {
    let misshapen = |value: Json, shape: &str| {
        Fault::at(
            value.offset,
            format!("{} is not {shape}; export node-link JSON", quoted(value.raw)),
        )
    };
    let items = list.items().ok_or_else(|| misshapen(list, &format!("a list of {kind}s")))?;
    let element = |item: Json<'a>| match item.is_object() {
        true => Ok(item.element()),
        false => Err(misshapen(item, &format!("a {kind} with named attributes"))),
    };
    items.into_iter().map(element).collect()
}

fn edges<'a>(
    list: Json<'a>,
    usual: Listing,
    draft: &Draft,
) -> Result<Vec<(Element<'a>, Listing)>, Fault> {
    let edges = elements(list, "link")?;
    let Some(first) = edges.first() else { return Ok(Vec::new()) };
    let ends = end_attributes(&edges.iter().collect_vec(), draft.options)?.ok_or_else(|| {
        Fault::at(
            first.offset,
            message!(
                "the links have no source and target; name them with --source-column and \
                 --target-column"
            ),
        )
    })?;
    let ends = ends.map(str::to_owned);
    let complete = |mut edge: Element<'a>| {
        edge.take_as_ends(&ends)?;
        let listing = match edge.get("directed") {
            Some("true") => Listing::Arc,
            Some("false") => Listing::Edge,
            _ => usual,
        };
        Ok((edge, listing))
    };
    edges.into_iter().map(complete).collect()
}

/// What the links call a node.
enum Key {
    Attribute(String),
    /// Its place in the list, from 0.
    Place,
}

fn key(nodes: &[Element], ends: &HashSet<&str>) -> Result<Key, String> {
    let ids = || nodes.iter().filter_map(|node| node.get("id"));
    if ids().any(|id| ends.contains(id)) {
        return Ok(Key::Attribute("id".into()));
    }
    let is_place = |end: &&str| end.parse().is_ok_and(|place: usize| place < nodes.len());
    let named = distinct_key(nodes);
    // Any small number, such as a group's, may happen to be among the places.
    let is_named =
        |name| nodes.iter().filter_map(|node| node.get(name)).any(|it| ends.contains(it));
    if !ends.is_empty() && ends.iter().all(is_place) && !named.is_some_and(is_named) {
        return Ok(Key::Place);
    }
    Ok(Key::Attribute(key_of_ends(nodes, ends)?.or(named).unwrap_or("id").into()))
}

/// Gives each node its `id`, and its `x` and `y`.
fn named<'a>(
    mut nodes: Vec<Element<'a>>,
    edges: &[(Element, Listing)],
) -> Result<Vec<Element<'a>>, Fault> {
    let ends = edges.iter().flat_map(|(edge, _)| [edge.get("source"), edge.get("target")]);
    let ends: HashSet<_> = ends.flatten().collect();
    let key = key(&nodes, &ends).map_err(Fault::overall)?;
    for (place, node) in nodes.iter_mut().enumerate() {
        match &key {
            Key::Attribute(name) => node.rename(name, "id"),
            Key::Place => {
                node.rename("id", "name");
                node.set("id", place.to_string());
            }
        }
        // networkx keeps a position as a pair.
        let position = node.get("pos").and_then(|pair| serde_json::from_str::<[f64; 2]>(pair).ok());
        for (axis, coordinate) in ["x", "y"].into_iter().zip(position.into_iter().flatten()) {
            node.push(axis, coordinate.to_string());
        }
    }
    // Cytoscape draws a group as one more node, which its members call their parent.
    let parents =
        nodes.iter().filter_map(|node| node.get("parent")).filter(|it| !ends.contains(it));
    let groups: HashSet<_> = parents.map(str::to_owned).collect();
    nodes.retain(|node| node.get("id").is_none_or(|id| !groups.contains(id)));
    Ok(nodes)
}
