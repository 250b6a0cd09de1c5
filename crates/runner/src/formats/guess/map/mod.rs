//! GeoJSON: points are nodes and lines are links, joined by name or by place.

mod features;
mod junctions;
mod line_index;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::ends::EndEvidence;
use super::graph::{self, Values};
use super::node_link::end_attributes;
use super::nodes::{NodeList, distinct_key, key_of_ends};
use super::values::infer_ends;
use crate::choice::Choice;
use crate::error::Fault;
use crate::formats::element::{Element, Graph};
use crate::formats::json::geojson::{Collection, bits};
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::route::Position;
use crate::message::{Mention, message};
use crate::number::Decimal;
use crate::text::quoted;
use features::{Features, Line};
use junctions::Junctions;

pub fn fill(collection: Collection, draft: &mut Draft) -> Result<(), Fault> {
    let features = Features::of(collection, draft);
    if features.lines.is_empty() && !draft.options.all_pairs {
        return Err(Fault::overall(message!(
            "the file has no lines; --all-pairs offers a link between every two points"
        )));
    }
    let (geometry, unit) = (features.geometry, draft.units.kilometres_per_coordinate);
    match EndNames::of(&features, draft)? {
        Some(names) => join_by_name(features, names, draft)?,
        None => join_by_place(features, draft)?,
    }
    (draft.geometry, draft.units.kilometres_per_coordinate) = (geometry, unit);
    draft.infer(Mention::of("coordinates", geometry.name()));
    Ok(())
}

/// The properties by which lines name their ends, and the one by which points go.
struct EndNames {
    ends: [String; 2],
    key: Option<String>,
}

impl EndNames {
    /// Returns `None` unless every line names its ends, and the names are those of points or of the
    /// ends of other lines. Properties called `start` and `end` may be dates.
    fn of(features: &Features, draft: &Draft) -> Result<Option<Self>, Fault> {
        let options = draft.options;
        let lines = features.lines.iter().map(|line| &line.properties).collect_vec();
        let is_by_place = options.snap.is_some() || options.split_lines.is_some();
        let is_by_name = options.source_column.is_some() || options.target_column.is_some();
        if is_by_place && !is_by_name {
            return Ok(None);
        }
        let Some(ends) = end_attributes(&lines, options)? else { return Ok(None) };
        let [sources, targets] = ends.map(|end| {
            lines.iter().map(|line| line.exactly(end).unwrap_or_default()).collect_vec()
        });
        let names: HashSet<_> = sources.iter().chain(&targets).copied().collect();
        let key = key_of_ends(features.points.iter().map(|point| &point.properties), &names)
            .map_err(Fault::overall)?;
        let are_names = match key {
            None if features.points.is_empty() => {
                EndEvidence::of([0, 1], [&sources, &targets]).shares_values()
                    || features.lines.iter().any(|line| line.path.is_empty())
            }
            key => key.is_some(),
        };
        if are_names && !is_by_name && key.is_none() {
            check_places(&features.lines, [&sources, &targets])?;
        }
        let names = (is_by_name || (are_names && !names.contains("")))
            .then(|| Self { ends: ends.map(str::to_owned), key: key.map(str::to_owned) });
        Ok(names)
    }
}

/// With no points to go by, a name must stand for one place, whichever way its lines are drawn.
fn check_places(lines: &[Line], names: [&[&str]; 2]) -> Result<(), Fault> {
    let mut places: HashMap<&str, Vec<Position>> = HashMap::new();
    for (at, line) in lines.iter().enumerate() {
        let Some((&first, &last)) = line.path.first().zip(line.path.last()) else { continue };
        for name in names.map(|names| names[at]).into_iter().filter(|name| !name.is_empty()) {
            let possible = places.entry(name).or_insert_with(|| vec![first, last]);
            possible.retain(|place| [first, last].contains(place));
            if possible.is_empty() {
                return Err(line.fault(message!(
                    "the lines that end at {} do not meet; join lines by name with \
                     --source-column and --target-column, or by place with --snap",
                    quoted(name)
                )));
            }
        }
    }
    Ok(())
}

/// A line back along another route is a second link, not a second direction.
fn listings(lines: &[Line]) -> Vec<Listing> {
    let route = |line: &Line| line.path.iter().copied().map(bits).collect_vec();
    let routes: HashSet<_> = lines.iter().map(route).collect();
    let ends: HashSet<_> = routes.iter().map(|route| (route.first(), route.last())).collect();
    let listing = |line| {
        let back = route(line).into_iter().rev().collect_vec();
        let is_other_route = ends.contains(&(back.first(), back.last())) && !routes.contains(&back);
        if is_other_route { Listing::Edge } else { Listing::Unstated }
    };
    lines.iter().map(listing).collect()
}

fn join_by_name(features: Features, names: EndNames, draft: &mut Draft) -> Result<(), Fault> {
    let Features { points, lines, geometry } = features;
    infer_ends([0, 1], &[&names.ends[0], &names.ends[1]], draft);
    let (mut edges, mut paths) = (Vec::new(), Vec::new());
    for (listing, Line { mut properties, path }) in listings(&lines).into_iter().zip(lines) {
        properties.take_as_ends(&names.ends)?;
        edges.push((properties, listing));
        paths.push(path);
    }
    let (mut nodes, positions): (Vec<_>, Vec<_>) =
        points.into_iter().map(|point| (point.properties, point.position)).unzip();
    match names.key {
        Some(key) => nodes.iter_mut().for_each(|node| node.take_as_id(&key)),
        None if nodes.is_empty() => nodes = graph::nodes_of(&edges),
        None => {}
    }
    Graph { nodes, edges, ..Graph::default() }.fill(draft)?;
    for (link, path) in paths.iter().enumerate().filter(|(_, path)| !path.is_empty()) {
        draft.links[link].length = Some(geometry.length(path));
        draft.links[link].route = draft.route(path, true);
    }
    let positions = if positions.is_empty() { ends_of_paths(draft, &paths) } else { positions };
    draft.nodes.iter_mut().zip(positions).for_each(|(node, position)| node.position = position);
    Ok(())
}

/// Where the nodes are, if every line is drawn from its source to its target.
fn ends_of_paths(draft: &Draft, paths: &[Vec<Position>]) -> Vec<Option<Position>> {
    let mut positions = vec![None; draft.nodes.len()];
    for (link, path) in draft.links.iter().zip(paths) {
        for (node, position) in
            link.ends.into_iter().zip(path.first().into_iter().chain(path.last()))
        {
            if positions[node].replace(*position).is_some_and(|other| other != *position) {
                return Vec::new();
            }
        }
    }
    positions
}

fn join_by_place(mut features: Features, draft: &mut Draft) -> Result<(), Fault> {
    let Junctions { positions, pieces } = Junctions::of(&features, draft.options)?;
    let mut nodes = features.points.into_iter().map(|point| point.properties).collect_vec();
    let is_distinct = |name: &&str| {
        nodes.iter().filter_map(|node| node.exactly(name)).unique().count() == nodes.len()
    };
    let chosen = draft.options.name_column.as_deref().filter(is_distinct);
    match chosen.or_else(|| distinct_key(&nodes)).map(str::to_owned) {
        Some(key) if chosen.is_some() => nodes
            .iter_mut()
            .for_each(|node| node.set("id", node.exactly(&key).unwrap_or_default().to_owned())),
        Some(key) => nodes.iter_mut().for_each(|node| node.take_as_id(&key)),
        None => {
            nodes.iter_mut().zip(1..).for_each(|(node, number)| node.set("id", format!("{number}")))
        }
    }
    for [x, y] in positions[nodes.len()..].iter().flatten() {
        let mut junction = Element::new(0);
        junction.set("id", format!("({x} {y})"));
        nodes.push(junction);
    }
    NodeList { nodes: &nodes, key: "id", decimal: Decimal::Point }.declare(draft)?;
    draft.nodes.iter_mut().zip(positions).for_each(|(node, position)| node.position = position);
    // Here a `source` names no node. In OpenStreetMap it tells where the data is from.
    for line in &mut features.lines {
        ["source", "target"].into_iter().for_each(|name| line.properties.keep(name));
    }
    let (lines, listings) = (&features.lines, listings(&features.lines));
    let values = Values::of(lines.iter().map(|line| &line.properties), draft)?;
    for pieces in pieces.chunk_by(|one, other| one.line == other.line) {
        let (first, whole) = (&pieces[0], pieces.iter().map(|piece| piece.length).sum::<f64>());
        let properties = &lines[first.line].properties;
        let line = DraftLink::new(properties.offset, first.ends, listings[first.line]);
        let line = values.fill(line, properties, draft)?;
        for piece in pieces {
            let share = if whole > 0.0 { piece.length / whole } else { 1.0 / pieces.len() as f64 };
            let route = draft.route(&piece.route, true);
            draft.add(DraftLink {
                ends: piece.ends,
                route,
                length: Some(piece.length),
                cost: line.cost.map(|cost| cost * share),
                // In series, the pieces are as reliable as the whole.
                reliability: line.reliability.map(|reliability| reliability.powf(share)),
                unreliability: line.unreliability.map(|down| -(share * (-down).ln_1p()).exp_m1()),
                kilometres: line.kilometres.map(|length| length * share),
                ..line
            })?;
        }
    }
    if !lines.is_empty() {
        draft.notes.push(Fault::overall("lines are joined where they end at the same place"));
    }
    Ok(())
}
