//! Finds the routes that a table or a graph holds as well-known text.

use itertools::Itertools;

use super::crs;
use crate::error::Fault;
use crate::instance::draft::Draft;
use crate::instance::route::{self, Position, ROUTE_ATTRIBUTE, SYSTEM_ATTRIBUTE};
use crate::instance::{Attributes, Geometry};
use crate::text::counted;

/// A route may miss each of its nodes by this share of its length.
const NEAR: f64 = 0.05;

/// Each link that has no route yet, with the line in its attributes.
fn lines(draft: &Draft) -> Vec<(usize, Vec<Position>)> {
    let line = |index: usize| {
        let link = Some(&draft.links[index]).filter(|link| link.route.is_none())?;
        let text = draft.attributes[link.record? as usize].get(ROUTE_ATTRIBUTE)?;
        Some((index, route::from_text(text)?))
    };
    (0..draft.links.len()).filter_map(line).collect()
}

/// Only a line that runs between its link's nodes is a route, since others may be in another coordinate
/// system. It gives the link a shape, but no length.
pub fn take_from_text(draft: &mut Draft) {
    if draft.nodes.iter().all(|node| node.position.is_none()) {
        return;
    }
    let (mut taken, mut astray) = (Vec::new(), Vec::new());
    for (index, path) in lines(draft) {
        let link = draft.links[index];
        let [Some(source), Some(target)] = link.ends.map(|end| draft.nodes[end].position) else {
            continue;
        };
        let reach = NEAR * draft.geometry.length(&path);
        let is_near = |one: Position, other| draft.geometry.length(&[one, other]) <= reach;
        let runs = |from, to| is_near(path[0], from) && is_near(path[path.len() - 1], to);
        let fits = path.iter().all(|&vertex| draft.geometry.holds(vertex));
        if fits && (runs(source, target) || runs(target, source)) {
            draft.links[index].route = draft.route(&path, false);
            taken.extend(link.record);
        } else {
            astray.push(link);
        }
    }
    for record in taken {
        draft.attributes[record as usize].0.retain(|it| &*it.name != ROUTE_ATTRIBUTE);
    }
    if let Some(first) = astray.first() {
        let note = format!(
            "the `geometry` of the link {} does not run between its nodes, so maps and hazards take {} as straight",
            draft.describe(first),
            counted(astray.len(), "link")
        );
        draft.notes.push(Fault::at(first.offset, note).warning());
    }
}

/// Takes the coordinate system from a column. If no node has a place, it puts them at the ends of their lines.
/// This comes after the costs and reliabilities are settled, so it only serves maps and the written files.
pub fn place_on_map(draft: &mut Draft) {
    let system = draft.coordinate_system.is_none().then(|| system_in_column(draft)).flatten();
    let lines = if draft.nodes.iter().all(|node| node.position.is_none()) {
        lines(draft)
    } else {
        Vec::new()
    };
    if lines.is_empty() {
        if let Some(system) = system {
            draft.coordinate_system = Some(crs::stated(&system, draft.geometry));
        }
        return;
    }
    let vertices = lines.iter().flat_map(|line| line.1.iter().copied()).collect_vec();
    match system {
        Some(system) => crs::apply(&system, &vertices, draft),
        None => draft.geometry = Geometry::fitting(vertices.into_iter()),
    }
    draft.geometry = draft.options.coordinates.unwrap_or(draft.geometry);
    place_at_ends(&lines, draft);
    take_from_text(draft);
}

/// The known system that all the links have in their column of systems, or else all the nodes.
fn system_in_column(draft: &Draft) -> Option<String> {
    fn common<'a>(all: impl Iterator<Item = &'a Attributes>) -> Option<&'a str> {
        all.map(|it| it.get(SYSTEM_ATTRIBUTE))
            .all_equal_value()
            .ok()?
            .filter(|it| crs::is_known(it))
    }
    let of_nodes = || common(draft.nodes.iter().map(|node| &node.attributes));
    common(draft.attributes.iter()).or_else(of_nodes).map(String::from)
}

/// A line may be drawn either way. So a node is at that end of it which is nearer to a line that leads elsewhere.
fn place_at_ends(lines: &[(usize, Vec<Position>)], draft: &mut Draft) {
    let mut at_nodes = vec![Vec::new(); draft.nodes.len()];
    for (link, path) in lines {
        let ([source, target], ends) = (draft.links[*link].ends, [path[0], path[path.len() - 1]]);
        at_nodes[source].push((target, ends));
        at_nodes[target].push((source, [ends[1], ends[0]]));
    }
    let geometry = draft.geometry;
    let nearest_first = |[one, other]: [Position; 2], places: &[Position]| {
        let distance = |end| {
            places.iter().map(|&it| geometry.length(&[end, it])).fold(f64::INFINITY, f64::min)
        };
        if distance(one) <= distance(other) { [one, other] } else { [other, one] }
    };
    for (node, own) in draft.nodes.iter_mut().zip(&at_nodes) {
        let elsewhere = own.iter().find(|line| line.0 != own[0].0);
        node.position = elsewhere.map(|line| nearest_first(own[0].1, &line.1)[0]);
    }
    // A node with one neighbour is at the end that the neighbour is not at.
    for (node, own) in at_nodes.iter().enumerate() {
        if let (None, Some(&(neighbour, ends))) = (draft.nodes[node].position, own.first()) {
            let far = draft.nodes[neighbour].position.map(|it| nearest_first(ends, &[it])[1]);
            draft.nodes[node].position = far.or(Some(ends[0]));
        }
    }
}
