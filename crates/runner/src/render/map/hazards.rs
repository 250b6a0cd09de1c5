//! The hazards on a map: circles as areas, and the others as discs beneath their nodes.

use std::collections::HashSet;

use itertools::Itertools;

use super::frame::{Drawing, Map};
use super::layout::Point;
use super::pen::{Pen, Shape, line};
use crate::instance::Circle;
use crate::text::for_markup;

const HAZARD: Pen = Pen::new(Shape::Dot, "#f9e0d0", 16.0).with_rim(HAZARD_COLOUR, 1.0);
const HAZARD_AT_NODE: Pen = Pen { width: 26.0, ..HAZARD };
pub const HAZARD_COLOUR: &str = "#b34700";

/// More areas than this would hide the network, and the likeliest are drawn.
const MOST_AREAS: usize = 300;

/// One area has this opacity. Many are paler, since they overlap.
const OPACITY: f64 = 0.16;

impl Map<'_> {
    /// Each circle's group and rings. A ring starts at its top.
    fn areas(&self) -> Vec<(usize, Vec<Vec<Point>>)> {
        let (instance, groups) = (self.instance, &self.instance.network.model().risk_groups);
        let circles = instance.circles.iter();
        let likeliest = circles.sorted_by(|one, other| {
            groups[one.0].reliability.total_cmp(&groups[other.0].reliability)
        });
        let in_pixels = |ring: Vec<Point>| ring.into_iter().map(|it| self.pixel(it)).collect();
        let outline = |&(group, circle): &(usize, Circle)| {
            (group, self.projection.rings(circle).into_iter().map(in_pixels).collect())
        };
        likeliest.take(MOST_AREAS).map(outline).collect()
    }

    /// The groups that have no circle, each with each of its nodes.
    fn at_nodes(&self) -> impl Iterator<Item = (usize, usize)> {
        let with_area: HashSet<_> = self.instance.circles.iter().map(|it| it.0).collect();
        let groups = self.instance.network.model().risk_groups.iter().enumerate();
        let others = groups.filter(move |(number, _)| !with_area.contains(number));
        others.flat_map(|(number, group)| group.nodes.iter().map(move |&node| (number, node)))
    }

    /// Each hazard's group, and a point on the map for its name.
    pub(super) fn hazard_points(&self) -> Vec<(usize, Point)> {
        let is_inside =
            |point: &Point| (0..2).all(|axis| (0.0..self.size[axis]).contains(&point[axis]));
        let of_areas = self.areas().into_iter().filter_map(|(group, rings)| {
            Some((group, rings.into_iter().flatten().find(is_inside)?))
        });
        of_areas
            .chain(self.at_nodes().map(|(group, node)| (group, self.points[node])))
            .unique_by(|it| it.0)
            .collect()
    }

    pub(super) fn draw_hazards(&self, drawing: &mut Drawing) {
        let (instance, areas) = (self.instance, self.areas());
        let area = |(group, rings): &(usize, Vec<Vec<Point>>)| {
            let name = for_markup(&instance.risk_groups[*group]);
            format!(
                "<path d=\"{}\"><title>{name}</title></path>\n",
                rings.iter().map(|it| line(it) + "z").join("")
            )
        };
        if !areas.is_empty() {
            let opacity = OPACITY / (areas.len() as f64).powf(1.0 / 3.0);
            drawing.svg += &format!(
                "<g class=\"hazard\" fill=\"#d55e00\" fill-rule=\"evenodd\" fill-opacity=\"{opacity:.3}\" stroke=\"{HAZARD_COLOUR}\" stroke-opacity=\"{:.2}\" stroke-width=\"1\">\n{}</g>\n",
                4.0 * opacity,
                areas.iter().map(area).join("")
            );
        }
        let mark = |(group, node): (usize, usize)| {
            (
                HAZARD.mark_at(self.points[node]),
                self.tooltip(|| instance.risk_groups[group].clone()),
            )
        };
        let marks = self.at_nodes().unique_by(|it| it.1).map(mark).collect_vec();
        drawing.svg += &HAZARD_AT_NODE.draw("hazard", &marks, self.boldness);
        drawing
            .key
            .extend((!areas.is_empty() || !marks.is_empty()).then(|| (HAZARD, "hazard".into())));
    }
}
