//! GraphML that networkx and Gephi read.

use crate::instance::{Geometry, Instance};
use crate::text::for_markup;

pub fn graphml(instance: &Instance, links: &[usize]) -> String {
    let [x, y] = match instance.geometry {
        Geometry::Plane => ["x", "y"],
        Geometry::Globe => ["Longitude", "Latitude"],
    };
    let keys = [
        ("node", "label", "string"),
        ("node", x, "double"),
        ("node", y, "double"),
        ("edge", "cost", "double"),
        ("edge", "reliability", "double"),
        ("edge", "built", "boolean"),
    ];
    let data =
        |key: &str, value: &dyn std::fmt::Display| format!(r#"<data key="{key}">{value}</data>"#);
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#.to_owned(),
    ];
    lines.extend(keys.map(|(domain, name, kind)| {
        format!(r#"  <key id="{name}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>"#)
    }));
    lines.push(r#"  <graph edgedefault="undirected">"#.to_owned());
    for node in &instance.nodes {
        let label =
            node.label.as_ref().map(|label| data("label", &for_markup(label))).unwrap_or_default();
        let position =
            node.position.map(|at| data(x, &at[0]) + &data(y, &at[1])).unwrap_or_default();
        lines
            .push(format!(r#"    <node id="{}">{label}{position}</node>"#, for_markup(&node.name)));
    }
    for (link, ends) in instance.links_with_ends(links) {
        let [source, target] = ends.map(|node| for_markup(&node.name));
        let values = [
            data("cost", &link.cost),
            data("reliability", &link.reliability),
            data("built", &link.built),
        ];
        lines.push(format!(
            r#"    <edge source="{source}" target="{target}">{}</edge>"#,
            values.concat()
        ));
    }
    lines.join("\n") + "\n  </graph>\n</graphml>\n"
}
