//! GraphML that networkx and Gephi read.

use itertools::Itertools;

use super::{Column, Export, Field};
use crate::text::for_markup;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
"#;

/// These keys have their names as their ids. The others are numbered, since nodes and links may share a name.
const NODE_KEYS: [&str; 5] = ["label", "x", "y", "Longitude", "Latitude"];
const EDGE_KEYS: [&str; 3] = ["cost", "reliability", "built"];

impl Export<'_> {
    pub fn graphml(&self) -> String {
        let own =
            [self.names("id"), self.coordinates(["Longitude", "Latitude"], ["x", "y"])].concat();
        let of_nodes = self.node_columns(&self.nodes, own, |_| false);
        let of_links = self.link_columns(self.own_link_columns(), vec![self.routes()]);
        let (node_keys, nodes) = elements("node", &self.nodes, of_nodes.split_at(1), &NODE_KEYS);
        let (edge_keys, edges) = elements("edge", self.links, of_links.split_at(2), &EDGE_KEYS);
        let system = self.instance.coordinate_system.as_ref().map(|system| {
            (key("crs", "graph", "crs", "string"), format!("    {}\n", data("crs", &system.name)))
        });
        let (system_key, system) = system.unwrap_or_default();
        let graph =
            format!("  <graph edgedefault=\"undirected\">\n{system}{nodes}{edges}  </graph>\n");
        format!("{OPENING}{system_key}{node_keys}{edge_keys}{graph}</graphml>\n")
    }
}

/// The keys, and the nodes or edges. The `inline` columns become XML attributes, and the others data.
fn elements(
    tag: &str,
    rows: &[usize],
    (inline, others): (&[Column], &[Column]),
    named: &[&str],
) -> (String, String) {
    let id = |(place, column): (usize, &Column)| {
        if named.contains(&&*column.name) { column.name.clone() } else { format!("{tag}{place}") }
    };
    let keyed = others
        .iter()
        .enumerate()
        .map(id)
        .zip(others)
        .filter(|it| it.1.is_filled(rows))
        .collect_vec();
    let element = |&row: &usize| {
        let inline =
            inline.iter().map(|it| format!(r#" {}="{}""#, it.name, for_markup(&it.at(row).text())));
        let fields =
            keyed.iter().map(|(id, column)| (id, column.at(row))).filter(|it| it.1 != Field::Empty);
        let fields = fields.map(|(id, field)| data(id, &field.text()));
        format!("    <{tag}{}>{}</{tag}>\n", inline.format(""), fields.format(""))
    };
    let keys = keyed.iter().map(|(id, column)| key(id, tag, &column.name, type_of(column, rows)));
    (keys.collect(), rows.iter().map(element).collect())
}

fn key(id: &str, domain: &str, name: &str, kind: &str) -> String {
    format!(
        "  <key id=\"{id}\" for=\"{domain}\" attr.name=\"{}\" attr.type=\"{kind}\"/>\n",
        for_markup(name)
    )
}

fn data(key: &str, value: &str) -> String {
    format!(r#"<data key="{key}">{}</data>"#, for_markup(value))
}

fn type_of(column: &Column, rows: &[usize]) -> &'static str {
    let of_field = |&row: &usize| match column.at(row) {
        Field::Empty => None,
        Field::Flag(_) => Some("boolean"),
        Field::Count(_) => Some("long"),
        Field::Literal(text) if text.parse::<i64>().is_ok() => Some("long"),
        Field::Literal(text) if text.parse::<f64>().is_ok() => Some("double"),
        Field::Number(_) => Some("double"),
        Field::Text(_) | Field::Literal(_) => Some("string"),
    };
    match rows.iter().filter_map(of_field).unique().sorted().collect_vec()[..] {
        [only] => only,
        ["double", "long"] => "double",
        _ => "string",
    }
}
