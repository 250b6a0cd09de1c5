//! Finds the routes that a table or a graph holds as well-known text.

use crate::instance::draft::Draft;
use crate::instance::route::{self, Position, ROUTE_ATTRIBUTE};

/// A route may miss each of its nodes by this share of its length.
const NEAR: f64 = 0.05;

/// Only a line that runs between its link's nodes is a route, since others may be in another coordinate
/// system. It gives the link a shape, but no length.
pub fn take_from_text(draft: &mut Draft) {
    let mut taken = Vec::new();
    for index in 0..draft.links.len() {
        let link = draft.links[index];
        let [source, target] = link.ends.map(|end| draft.nodes[end].position);
        let Some(((source, target), record)) = source.zip(target).zip(link.record) else {
            continue;
        };
        let text = draft.attributes[record as usize].get(ROUTE_ATTRIBUTE);
        let Some(path) = text.filter(|_| link.route.is_none()).and_then(route::from_text) else {
            continue;
        };
        let reach = NEAR * draft.geometry.length(&path);
        let is_near = |one: Position, other| draft.geometry.length(&[one, other]) <= reach;
        let runs = |from, to| is_near(path[0], from) && is_near(path[path.len() - 1], to);
        let fits = path.iter().all(|&vertex| draft.geometry.holds(vertex));
        if fits && (runs(source, target) || runs(target, source)) {
            draft.links[index].route = draft.route(path.into());
            taken.push(record as usize);
        }
    }
    for record in taken {
        draft.attributes[record].0.retain(|it| &*it.name != ROUTE_ATTRIBUTE);
    }
}
