//! A design as a map, in SVG. On a page it can be zoomed.

mod downtime;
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
use crate::instance::Instance;
use crate::text::{counted, for_markup, shortened};
use key::{INDENT, LINE};
use layout::{Point, extent};
use links::MOST_LINKS;
use pen::Pen;
use projection::Projection;

/// The nodes fill this box one way or the other. With its margins it fits half a sheet, and stays legible.
const BOX: Point = [780.0, 580.0];
const MARGINS: Point = [60.0, 40.0];

/// Marks are drawn at this share of their width, on maps of up to so many nodes.
const BOLDNESS: [(usize, f64); 4] = [(60, 1.0), (500, 0.65), (5000, 0.4), (usize::MAX, 0.22)];

/// Each node and link has a tooltip if there are no more of them than this. It has up to so many letters.
const MOST_TOOLTIPS: usize = 5000;
const TOOLTIP_LETTERS: usize = 160;

/// What a map shows of one answer.
#[derive(Default)]
pub struct MapMarks<'a> {
    pub critical: Vec<usize>,
    /// With a service, the unavailability of each node that is a site.
    pub sites: Option<Vec<Option<f64>>>,
    /// The attribute that holds each link's kind.
    pub kind_column: Option<&'a str>,
}

impl MapMarks<'_> {
    fn downtime(&self, node: usize) -> Option<f64> {
        self.sites.as_ref()?[node]
    }
}

/// The nodes in their places, which stay the same for every design on it.
pub struct Map<'a> {
    instance: &'a Instance,
    projection: Projection,
    /// The projected point at the top left corner, and the pixels in a projected unit.
    corner: Point,
    pixels: f64,
    points: Vec<Point>,
    size: Point,
    boldness: f64,
    has_tooltips: bool,
    /// Whether the links are a network as it stands, so that none is new.
    is_standing: bool,
}

/// The marks that have been drawn so far, from the bottom up, and what the key must say of them.
#[derive(Default)]
struct Drawing {
    svg: String,
    key: Vec<(Pen, String)>,
}

impl<'a> Map<'a> {
    /// A map for designs that take from these links.
    pub fn new(instance: &'a Instance, links: &[usize]) -> Self {
        let projection = Projection::of(instance);
        let known = instance.nodes.iter().map(|node| node.position.map(|it| projection.point(it)));
        let known = known.collect_vec();
        let places = layout::place(instance, &known, links);
        let is_placed = |link: usize| {
            instance.network.links()[link].ends.iter().all(|&end| known[end].is_some())
        };
        let routes =
            links.iter().filter_map(|&link| instance.route(link).filter(|_| is_placed(link)));
        let vertices = routes.flatten().map(|&it| projection.point(it));
        let (low, span) = extent(&places.iter().copied().chain(vertices).collect_vec());
        let pixels = Some(f64::min(BOX[0] / span[0], BOX[1] / span[1]))
            .filter(|it| it.is_finite())
            .unwrap_or(1.0);
        let size = [BOX[0] + 2.0 * MARGINS[0], (span[1] * pixels + 2.0 * MARGINS[1]).ceil()];
        let boldness = BOLDNESS.into_iter().find(|it| places.len() <= it.0).map_or(1.0, |it| it.1);
        let mut map = Self {
            instance,
            projection,
            corner: [
                low[0] + (span[0] - size[0] / pixels) / 2.0,
                low[1] + span[1] + MARGINS[1] / pixels,
            ],
            pixels,
            points: Vec::new(),
            size,
            boldness,
            has_tooltips: places.len() + links.len() <= MOST_TOOLTIPS,
            is_standing: false,
        };
        map.points = places.into_iter().map(|place| map.pixel(place)).collect();
        map
    }

    /// A map of the whole network as it stands.
    pub fn of_whole(instance: &'a Instance) -> Self {
        Self {
            is_standing: !instance.has_built_links(),
            ..Self::new(instance, &instance.all_links())
        }
    }

    fn pixel(&self, [x, y]: Point) -> Point {
        let point = [(x - self.corner[0]) * self.pixels, (self.corner[1] - y) * self.pixels];
        // Coordinates near the largest number overflow.
        point.map(|it| if it.is_finite() { it } else { 0.0 })
    }

    fn tooltip(&self, text: impl FnOnce() -> String) -> Option<String> {
        self.has_tooltips.then(|| shortened(&text(), TOOLTIP_LETTERS))
    }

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
