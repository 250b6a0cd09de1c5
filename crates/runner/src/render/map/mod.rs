//! A design as a map, in SVG. On a page it can be zoomed.

mod downtime;
mod frame;
mod hazards;
mod key;
mod kinds;
mod labels;
mod layout;
mod links;
mod names;
mod nodes;
mod pen;
mod projection;

use itertools::Itertools;

use super::page::paragraphs;
use crate::text::{counted, for_markup};
use frame::Drawing;
pub use frame::{Map, MapMarks};
use key::{INDENT, LINE};
use links::MOST_LINKS;

impl Map<'_> {
    /// Where a map of so many links is not all that it seems.
    fn remarks(&self, links: usize) -> Vec<String> {
        let unplaced = self.instance.nodes.iter().filter(|node| node.position.is_none()).count();
        let guessed = (1..self.points.len()).contains(&unplaced).then(|| {
            format!(
                "For want of coordinates, the map guesses where to put {}.",
                counted(unplaced, "node")
            )
        });
        let omitted = (links > MOST_LINKS)
            .then(|| format!("Only {MOST_LINKS} short links of the {links} are drawn."));
        guessed.into_iter().chain(omitted).collect()
    }

    /// The map with these links, under these lines of `caption`.
    pub fn svg(&self, links: &[usize], marks: &MapMarks, caption: &[&str]) -> String {
        let mut drawing = Drawing::default();
        self.draw_hazards(&mut drawing);
        let critical = self.draw_links(links, marks, &mut drawing);
        self.draw_nodes(links, marks, &mut drawing);
        let remarks = self.remarks(links.len());
        let lines = caption.iter().copied().chain(remarks.iter().map(String::as_str)).zip(1..).map(
            |(text, line)| {
                let base = f64::from(line) * LINE - 4.0;
                format!(
                    "<text x=\"{INDENT}\" y=\"{base}\" font-size=\"15\">{}</text>\n",
                    for_markup(text)
                )
            },
        );
        let (lines, [width, high]) = (lines.collect_vec(), self.size);
        let (key, top) = key::key(&drawing.key, lines.len() as f64 * LINE + 4.0, width);
        let (height, caption, ground) = (top + high, lines.concat(), drawing.svg);
        let scale = self.projection.scale(self.pixels).map(|it| it.bar(high)).unwrap_or_default();
        let names = self.names(links, marks);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="Helvetica, Arial, sans-serif">
<rect width="{width}" height="{height}" fill="white"/>
{caption}{key}<svg class="view" y="{top}" width="{width}" height="{high}" overflow="hidden">
<rect width="{width}" height="{high}" fill="white"/>
<g class="ground" stroke-linejoin="round">
{ground}{critical}</g>
{names}{scale}</svg>
</svg>
"#
        )
    }

    /// The map for a page that has its [`zoom_script`](Self::zoom_script).
    pub fn figure(&self, links: &[usize], marks: &MapMarks) -> String {
        let buttons = [("+", "Zoom in"), ("−", "Zoom out"), ("All", "Show the whole map")].map(
            |(sign, meaning)| {
                format!(r#"<button title="{meaning}" aria-label="{meaning}">{sign}</button>"#)
            },
        );
        let hint =
            paragraphs(&["Double-click to zoom in and see more names. Drag to move."], "note");
        let tools = format!("<div class=\"tools\" hidden>{}{hint}</div>\n", buttons.concat());
        format!("<figure class=\"map\">\n{}{tools}</figure>\n", self.svg(links, marks, &[]))
    }
}
