//! A design as an SVG picture.

use std::collections::HashMap;

use super::layout::{extent, place};
use crate::formats::Topology;
use crate::text::for_markup;

const SIDE: f64 = 800.0;
const MARGIN: f64 = 80.0;

/// Keeps a name legible where links cross it.
const HALO: &str = r#"stroke="white" stroke-width="3" paint-order="stroke""#;

pub fn svg(topology: &Topology, links: &[usize], caption: &str) -> String {
    let points = place(topology, links);
    let (low, size) = extent(&points);
    let scale = SIDE / size[0].max(size[1]).max(f64::MIN_POSITIVE * SIDE);
    let (width, height) = (SIDE + 2.0 * MARGIN, size[1] * scale + 2.0 * MARGIN);
    let left = (width - size[0] * scale) / 2.0;
    let at = |node: usize| {
        [
            left + (points[node][0] - low[0]) * scale,
            height - MARGIN - (points[node][1] - low[1]) * scale,
        ]
    };

    let has_built = topology.links_with_ends(links).any(|(link, _)| link.built);
    let key = if has_built { " Grey links are built; blue ones are new." } else { "" };
    let size =
        format!(r#"viewBox="0 0 {0:.0} {1:.0}" width="{0:.0}" height="{1:.0}""#, width, height);
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif">"#),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        format!(r#"<text x="16" y="28" font-size="15">{}{key}</text>"#, for_markup(caption)),
    ];
    let mut drawn: HashMap<[usize; 2], f64> = HashMap::new();
    for (link, nodes) in topology.links_with_ends(links) {
        let ends = [link.ends[0].min(link.ends[1]), link.ends[0].max(link.ends[1])];
        let [[x1, y1], [x2, y2]] = ends.map(at);
        // Each further parallel link bows out a little more.
        let bow = *drawn.entry(ends).and_modify(|bow| *bow += 0.15).or_insert(0.0);
        let [x, y] = [(x1 + x2) / 2.0 + bow * (y1 - y2), (y1 + y2) / 2.0 + bow * (x2 - x1)];
        let colour = if link.built { "#999999" } else { "#0072b2" };
        let title = for_markup(&format!(
            "{} to {}: cost {}, reliability {}",
            nodes[0].title(),
            nodes[1].title(),
            link.cost,
            link.reliability
        ));
        let curve = format!("M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}");
        let style = format!(r#"fill="none" stroke="{colour}" stroke-width="2""#);
        lines.push(format!(r#"<path d="{curve}" {style}><title>{title}</title></path>"#));
    }
    let font_size = if topology.nodes.len() > 60 { 9 } else { 13 };
    for (number, node) in topology.nodes.iter().enumerate() {
        let ([x, y], label) = (at(number), for_markup(node.label.as_ref().unwrap_or(&node.name)));
        lines.push(format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="#222222"/>"##));
        let place = format!(r#"x="{x:.1}" y="{:.1}" text-anchor="middle""#, y - 8.0);
        lines.push(format!(r#"<text {place} font-size="{font_size}" {HALO}>{label}</text>"#));
    }
    lines.join("\n") + "\n</svg>\n"
}
