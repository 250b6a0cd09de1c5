//! Where the nodes stand on a map, and what all its layers share.

use itertools::Itertools;

use super::layout::{self, Point, extent};
use super::pen::Pen;
use super::projection::Projection;
use crate::instance::Instance;
use crate::text::shortened;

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
    pub(super) fn downtime(&self, node: usize) -> Option<f64> {
        self.sites.as_ref()?[node]
    }
}

/// The nodes in their places, which stay the same for every design on it.
pub struct Map<'a> {
    pub(super) instance: &'a Instance,
    pub(super) projection: Projection,
    /// The projected point at the top left corner, and the pixels in a projected unit.
    corner: Point,
    pub(super) pixels: f64,
    pub(super) points: Vec<Point>,
    pub(super) size: Point,
    pub(super) boldness: f64,
    pub(super) has_tooltips: bool,
    /// Whether the links are a network as it stands, so that none is new.
    pub(super) is_standing: bool,
}

/// The marks that have been drawn so far, from the bottom up, and what the key must say of them.
#[derive(Default)]
pub(super) struct Drawing {
    pub(super) svg: String,
    pub(super) key: Vec<(Pen, String)>,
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

    pub(super) fn pixel(&self, [x, y]: Point) -> Point {
        let point = [(x - self.corner[0]) * self.pixels, (self.corner[1] - y) * self.pixels];
        // Coordinates near the largest number overflow.
        point.map(|it| if it.is_finite() { it } else { 0.0 })
    }

    pub(super) fn tooltip(&self, text: impl FnOnce() -> String) -> Option<String> {
        self.has_tooltips.then(|| shortened(&text(), TOOLTIP_LETTERS))
    }
}
