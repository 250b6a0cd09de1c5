//! Node-link JSON that networkx and d3 read, and GeoJSON for maps.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Column, Export, Field, is_named_as_end};
use crate::instance::Geometry;
use crate::instance::role::Role;
use crate::instance::route::{Position, ROUTE_ATTRIBUTE, cut_at_antimeridian, wrapped};

impl<'a> Export<'a> {
    pub fn node_link(&self) -> String {
        let own =
            [self.names("id"), self.coordinates(["longitude", "latitude"], ["x", "y"])].concat();
        let of_nodes = self.node_columns(&self.nodes, own, |_| false);
        let of_links = self.link_columns(self.own_link_columns(), vec![self.routes()]);
        let nodes = list(self.nodes.iter().map(|&node| object(&of_nodes, node)));
        let edges = list(self.links.iter().map(|&link| object(&of_links, link)));
        let system = self.instance.coordinate_system.as_ref();
        let graph = system.map_or(json!({}), |system| json!({ "crs": system.name }));
        let about = format!(
            r#""directed": false, "multigraph": {}, "graph": {graph}"#,
            self.is_multigraph()
        );
        format!("{{{about},\n\"nodes\": {nodes},\n\"edges\": {edges}}}\n")
    }

    /// What has no coordinates has no geometry, and keeps its properties.
    pub fn geojson(&self) -> String {
        let (of_points, of_lines) = self.properties();
        let is_globe = self.instance.geometry == Geometry::Globe;
        let point = |&node: &usize| {
            let position = self.instance.nodes[node]
                .position
                .map(|it| if is_globe { wrapped(it) } else { it });
            feature(&object(&of_points, node), position.map(|it| shape("Point", json!(it))))
        };
        let line = |&link: &usize| feature(&object(&of_lines, link), self.line(link));
        let features = list(self.nodes.iter().map(point).chain(self.links.iter().map(line)));
        let system = match &self.instance.coordinate_system {
            Some(system) => Some(json!({ "type": "name", "properties": { "name": system.name } })),
            // A null system is how GeoJSON's first edition says that coordinates are not degrees.
            None => (!is_globe).then_some(Value::Null),
        };
        let system = system.map(|system| format!(r#" "crs": {system},"#)).unwrap_or_default();
        format!("{{\"type\": \"FeatureCollection\",{system}\n\"features\": {features}}}\n")
    }

    /// Those of the points, and those of the lines. Map programs put both in one table.
    fn properties(&self) -> (Vec<Column<'a>>, Vec<Column<'a>>) {
        // A feature with no geometry counts as a line if it has columns like a line's.
        let has_unplaced = self.instance.nodes.iter().any(|node| node.position.is_none());
        let would_mistake = |name: &str| {
            name == ROUTE_ATTRIBUTE
                || is_named_as_end(name)
                || (has_unplaced && Role::Source.is_spelled(name))
        };
        let of_points = self.node_columns(&self.nodes, self.names("id"), would_mistake);
        let reserved = Column::new(ROUTE_ATTRIBUTE, |_| Field::Empty);
        let mut of_lines = self.link_columns(self.own_link_columns(), vec![reserved]);
        // The nodes' ids are text, and that one table has one type for a column.
        for column in of_lines.iter_mut().filter(|column| column.name == "id") {
            let given = column.clone();
            *column = Column::new("id", move |link| {
                Some(given.at(link).text().into_owned()).filter(|it| !it.is_empty())
            });
        }
        (of_points, of_lines)
    }

    fn line(&self, link: usize) -> Option<Value> {
        let [source, target] = self.ends()(link).map(|end| self.instance.nodes[end].position);
        let straight = source.zip(target).map(<[Position; 2]>::from);
        let route = self.instance.route(link).or(straight.as_ref().map(|it| &it[..]))?;
        if self.instance.geometry == Geometry::Plane {
            return Some(shape("LineString", json!(route)));
        }
        Some(match &cut_at_antimeridian(route)[..] {
            [whole] => shape("LineString", json!(whole)),
            parts => shape("MultiLineString", json!(parts)),
        })
    }
}

fn shape(kind: &str, coordinates: Value) -> Value {
    json!({ "type": kind, "coordinates": coordinates })
}

fn feature(properties: &str, shape: Option<Value>) -> String {
    format!(
        r#"{{"type":"Feature","properties":{properties},"geometry":{}}}"#,
        shape.unwrap_or_default()
    )
}

fn object(columns: &[Column], row: usize) -> String {
    let fields = columns
        .iter()
        .map(|it| (Field::from(&*it.name), it.at(row)))
        .filter(|it| it.1 != Field::Empty);
    format!(
        "{{{}}}",
        fields.map(|(name, field)| format!("{}:{}", name.json(), field.json())).join(",")
    )
}

/// An item a line, so that a message's line number finds it.
fn list(mut items: impl Iterator<Item = String>) -> String {
    format!("[\n{}\n]", items.join(",\n"))
}
