//! Node-link JSON that networkx and d3 read, and GeoJSON for maps.

use itertools::Itertools;
use netrel_algorithms::Link;
use serde_json::{Map, Value, json};

use crate::instance::{Geometry, Instance, Node};

pub fn node_link(instance: &Instance, links: &[usize]) -> String {
    let axes = match instance.geometry {
        Geometry::Plane => ["x", "y"],
        Geometry::Globe => ["longitude", "latitude"],
    };
    let nodes = instance.nodes.iter().map(|node| {
        let mut attributes = node_attributes(node);
        for (axis, coordinate) in axes.into_iter().zip(node.position.into_iter().flatten()) {
            attributes[axis] = coordinate.into();
        }
        attributes
    });
    let pairs = instance.links_with_ends(links).map(|(_, ends)| ends.map(|node| &node.name));
    let is_multigraph = !pairs.into_iter().all_unique();
    let edges = instance.links_with_ends(links).map(|(link, ends)| link_attributes(link, ends));
    let (nodes, edges) = (list(nodes), list(edges));
    let about = format!(r#""directed": false, "multigraph": {is_multigraph}, "graph": {{}}"#);
    format!("{{{about},\n\"nodes\": {nodes},\n\"edges\": {edges}}}\n")
}

/// What has no coordinates has no geometry, and keeps its properties. The nodes may have `further` ones.
pub fn geojson(instance: &Instance, links: &[usize], further: &[Map<String, Value>]) -> String {
    let feature = |properties: Value, kind: &str, coordinates: Option<Value>| {
        let geometry = coordinates.map(|it| json!({ "type": kind, "coordinates": it }));
        json!({ "type": "Feature", "properties": properties, "geometry": geometry })
    };
    let points = instance.nodes.iter().enumerate().map(|(number, node)| {
        let mut properties = node_attributes(node);
        further
            .get(number)
            .into_iter()
            .flatten()
            .for_each(|(name, it)| properties[name] = it.clone());
        feature(properties, "Point", node.position.map(|position| json!(position)))
    });
    let lines = instance.links_with_ends(links).map(|(link, ends)| {
        let path = ends[0].position.zip(ends[1].position).map(|path| json!(path));
        let mut properties = link_attributes(link, ends);
        if instance.lacking.costs {
            // An evaluation has read neither.
            properties
                .as_object_mut()
                .into_iter()
                .for_each(|it| it.retain(|name, _| name != "cost" && name != "built"));
        }
        feature(properties, "LineString", path)
    });
    // A null system is how GeoJSON's first edition says that coordinates are not degrees.
    let crs = if instance.geometry == Geometry::Plane { r#" "crs": null,"# } else { "" };
    format!(
        "{{\"type\": \"FeatureCollection\",{crs}\n\"features\": {}}}\n",
        list(points.chain(lines))
    )
}

fn node_attributes(node: &Node) -> Value {
    let mut attributes = json!({ "id": node.name });
    if let Some(label) = &node.label {
        attributes["label"] = label.as_str().into();
    }
    attributes
}

fn link_attributes(link: &Link, [source, target]: [&Node; 2]) -> Value {
    json!({
        "source": source.name,
        "target": target.name,
        "cost": link.cost,
        "reliability": link.reliability,
        "built": link.built,
    })
}

/// An item a line, so that a message's line number finds it.
fn list(mut items: impl Iterator<Item = Value>) -> String {
    format!("[\n{}\n]", items.join(",\n"))
}
