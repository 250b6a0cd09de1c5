//! The names on a map. A large map shows a few, and zoom.js adds the others as the reader zooms in.

use itertools::Itertools;

use super::frame::{Map, MapMarks};
use super::hazards::HAZARD_COLOUR;
use super::labels::{self, Label, Name, shortened, width_of};
use super::pen::short;
use crate::render::page::script;
use crate::text::{for_markup, for_script};

/// Up to so many nodes, each gets its name if there is room. Of more, only a few do.
const MOST_FOR_ALL: usize = 60;
const FEW_NAMES: usize = 15;

/// Those few are looked for among so many of the nodes that matter most.
const MOST_TRIED: usize = 400;

/// Hazards are named only if they are no more than this.
const MOST_HAZARDS: usize = 8;

/// The names for zooming take at most so many bytes of a page.
const MOST_BYTES: usize = 1_500_000;

const FONT_SIZE: f64 = 14.0;

impl Map<'_> {
    fn name_of(&self, node: usize) -> &str {
        let node = &self.instance.nodes[node];
        node.label.as_ref().unwrap_or(&node.name)
    }

    pub(super) fn names(&self, links: &[usize], marks: &MapMarks) -> String {
        let mut neighbours = vec![Vec::new(); self.points.len()];
        for [source, target] in links.iter().map(|&link| self.instance.network.links()[link].ends) {
            neighbours[source].push(self.points[target]);
            neighbours[target].push(self.points[source]);
        }
        let hazards =
            Some(self.hazard_points()).filter(|it| it.len() <= MOST_HAZARDS).unwrap_or_default();
        let of_hazards = hazards.iter().map(|&(group, point)| Name {
            text: &self.instance.risk_groups[group],
            point,
            neighbours: &[],
            colour: Some(HAZARD_COLOUR),
        });
        let of_nodes =
            self.by_importance(links, marks).into_iter().take(MOST_TRIED).map(|node| Name {
                text: self.name_of(node),
                point: self.points[node],
                neighbours: &neighbours[node],
                colour: None,
            });
        let is_crowded = self.points.len() > MOST_FOR_ALL;
        // Where all the nodes are named, they come first. In a crowd only the first few names show.
        let (first, second) = (of_nodes.collect_vec(), of_hazards.collect_vec());
        let (first, second) = if is_crowded { (second, first) } else { (first, second) };
        let names = first.into_iter().chain(second);
        let labels = labels::place(names, &self.points, self.size, FONT_SIZE, is_crowded);
        let labels = labels
            .take(if is_crowded { FEW_NAMES + hazards.len() } else { usize::MAX })
            .collect_vec();
        let halo =
            r#"stroke="white" stroke-width="4" stroke-linejoin="round" paint-order="stroke""#;
        format!(
            "<g class=\"names\" font-size=\"{FONT_SIZE}\" {halo} data-most-for-all=\"{MOST_FOR_ALL}\" data-few=\"{FEW_NAMES}\">\n{}{}</g>\n",
            labels.iter().filter_map(leader).join(""),
            labels.iter().map(text).join("")
        )
    }

    /// What lets the reader zoom every map of a page that this one has drawn. It goes at the page's end.
    pub fn zoom_script(&self, links: &[usize], marks: &MapMarks) -> String {
        let place = |node: usize| {
            let [x, y] = self.points[node].map(short);
            format!("[{x},{y},{}]", for_script(&shortened(self.name_of(node))))
        };
        let mut bytes = 0;
        let mut places =
            self.by_importance(links, marks).into_iter().map(place).take_while(|place| {
                bytes += place.len();
                bytes <= MOST_BYTES
            });
        script(&format!("const places = [{}];\n{}", places.join(","), include_str!("zoom.js")))
    }
}

fn leader(label: &Label) -> Option<String> {
    let [[x1, y1], [x2, y2]] = [label.point, label.leader?].map(|it| it.map(short));
    Some(format!(
        "<path d=\"M{x1} {y1}L{x2} {y2}\" stroke=\"#222222\" stroke-width=\"1\" stroke-dasharray=\"1 2\"/>\n"
    ))
}

fn text(Label { text, low, colour, .. }: &Label) -> String {
    let (x, y, length) = (low[0] + 1.0, low[1] + 0.95 * FONT_SIZE, width_of(text) * FONT_SIZE);
    let colour =
        colour.map(|it| format!(r#" fill="{it}" font-style="italic""#)).unwrap_or_default();
    let fit = format!(r#"textLength="{length:.1}" lengthAdjust="spacingAndGlyphs""#);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {fit}{colour}>{}</text>\n", for_markup(text))
}
