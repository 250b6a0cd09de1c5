//! Finds the attributes by which node-link JSON names its nodes and its links' ends.

use std::collections::HashSet;

use itertools::Itertools;

use super::names::axes_among;
use super::nodes::{distinct_key, key_of_ends};
use super::values::infer_ends;
use super::{ends, graph};
use crate::error::Fault;
use crate::formats::element::{Element, Graph, names_in};
use crate::formats::json::node_link::NodeLink;
use crate::instance::draft::{Draft, Listing};
use crate::instance::{Geometry, Options};
use crate::message::message;
use crate::text::some_of;

pub fn fill(
    NodeLink { nodes, edges, listing, crs }: NodeLink,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let mut edges = with_ends(edges, listing, draft)?;
    let nodes = match nodes {
        Some(nodes) => {
            replace_places_by_ids(&nodes, &mut edges, draft);
            named(nodes, &edges, draft)?
        }
        None => graph::nodes_of(&edges),
    };
    Graph { nodes, edges, crs, ..Graph::default() }.fill(draft)
}

/// The two attributes that are named as the links' ends.
pub fn end_attributes<'a>(
    links: &[&'a Element],
    options: &Options,
) -> Result<Option<[&'a str; 2]>, Fault> {
    let names = names_in(links.iter().copied());
    let cells =
        |at: usize| links.iter().map(|link| link.exactly(names[at]).unwrap_or_default()).collect();
    let ends = ends::by_names(&names, &cells, options).map_err(Fault::overall)?;
    Ok(ends.map(|ends| ends.map(|at| names[at])))
}

/// Gives each edge its `source` and its `target`.
fn with_ends(
    edges: Vec<Element>,
    usual: Listing,
    draft: &mut Draft,
) -> Result<Vec<(Element, Listing)>, Fault> {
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
    infer_ends([0, 1], &[&ends[0], &ends[1]], draft);
    let complete = |mut edge: Element| {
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

/// Early networkx referred to nodes by their places in the list, from 0, even if their ids are numbers.
fn replace_places_by_ids(nodes: &[Element], edges: &mut [(Element, Listing)], draft: &mut Draft) {
    let Some(ids) = nodes.iter().map(|node| node.get("id")).collect::<Option<Vec<_>>>() else {
        return;
    };
    let known: HashSet<_> = ids.iter().copied().collect();
    let ends =
        || edges.iter().flat_map(|(edge, _)| [edge.get("source"), edge.get("target")]).flatten();
    let id_at = |end: &str| ids.get(end.parse::<usize>().ok()?).copied();
    if ends().map(|end| known.contains(end)).all_equal() || !ends().all(|end| id_at(end).is_some())
    {
        return;
    }
    for (edge, _) in edges.iter_mut() {
        for end in ["source", "target"] {
            let id = edge.get(end).and_then(id_at).unwrap_or_default();
            edge.remove(end);
            edge.set(end, id);
        }
    }
    let note =
        "not all the links' ends are ids, so each is read as a place in the list of nodes, from 0";
    draft.notes.push(Fault::overall(note).warning());
}

/// What the links call a node.
enum Key {
    Attribute(String),
    /// They count the nodes in the list, from 0.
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
fn named(
    mut nodes: Vec<Element>,
    edges: &[(Element, Listing)],
    draft: &mut Draft,
) -> Result<Vec<Element>, Fault> {
    let ends = edges.iter().flat_map(|(edge, _)| [edge.get("source"), edge.get("target")]);
    let ends: HashSet<_> = ends.flatten().collect();
    let key = key(&nodes, &ends).map_err(Fault::overall)?;
    for (place, node) in nodes.iter_mut().enumerate() {
        match &key {
            Key::Attribute(name) => node.take_as_id(name),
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
    // A parent that has a place of its own is a site, such as a hub.
    let is_placed = |node: &Element| {
        let axes = |geometry| axes_among(&names_in([node]), geometry, draft.options);
        [Geometry::Plane, Geometry::Globe].into_iter().any(|it| !axes(it)[0].is_empty())
    };
    let is_group = |node: &mut Element| {
        node.get("id").is_some_and(|id| groups.contains(id)) && !is_placed(node)
    };
    let dropped = nodes.extract_if(.., is_group).collect_vec();
    if let Some(first) = dropped.first() {
        let names = some_of(dropped.iter().filter_map(|node| node.get("id")));
        let note = format!("passed over {names}, which only group other nodes as their `parent`");
        draft.notes.push(Fault::at(first.offset, note));
    }
    Ok(nodes)
}
