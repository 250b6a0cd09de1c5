//! Sorts a map's features into points and lines, and finds what their coordinates mean.

use itertools::Itertools;

use crate::error::Fault;
use crate::formats::element::{Element, names_in};
use crate::formats::guess::crs;
use crate::formats::guess::names::{axes_among, pairs_named_as_ends};
use crate::formats::json::geojson::{Collection, Shape};
use crate::instance::draft::Draft;
use crate::instance::route::Position;
use crate::instance::{Geometry, Options};
use crate::message::Message;

pub struct Point {
    pub properties: Element,
    pub position: Option<Position>,
}

pub struct Line {
    pub properties: Element,
    /// It is empty if the line has no geometry.
    pub path: Vec<Position>,
}

impl Line {
    pub fn fault(&self, message: impl Into<Message>) -> Fault {
        Fault::at(self.properties.offset, message)
    }
}

pub struct Features {
    pub points: Vec<Point>,
    pub lines: Vec<Line>,
    pub geometry: Geometry,
}

impl Features {
    pub fn of(Collection { features, crs }: Collection, draft: &mut Draft) -> Self {
        let (mut points, mut lines) = (Vec::new(), Vec::new());
        for (mut properties, shape) in features {
            match shape {
                Some(Shape::Point(at)) => {
                    keep_coordinates(&mut properties, draft.options);
                    points.push(Point { properties, position: Some(at) })
                }
                Some(Shape::Line(path)) => lines.push(Line { properties, path }),
                None if names_ends(&properties) => {
                    lines.push(Line { properties, path: Vec::new() })
                }
                None => points.push(Point { properties, position: None }),
            }
        }
        let on_lines = lines.iter().flat_map(|line| line.path.iter().copied());
        let positions = points.iter().filter_map(|point| point.position).chain(on_lines);
        match crs {
            Some(crs) => crs::apply(&crs, &positions.collect_vec(), draft),
            None => draft.geometry = Geometry::fitting(positions),
        }
        let geometry = draft.options.coordinates.unwrap_or(draft.geometry);
        Self { points, lines, geometry }
    }
}

/// A point's place comes from its geometry, so properties such as `lat` are the user's own.
fn keep_coordinates(properties: &mut Element, options: &Options) {
    let names = names_in([&*properties]);
    let axes = [Geometry::Globe, Geometry::Plane].map(|it| axes_among(&names, it, options));
    let axes = axes.into_iter().flatten().flatten().map(str::to_owned).collect_vec();
    axes.iter().for_each(|name| properties.keep(name));
}

fn names_ends(properties: &Element) -> bool {
    let filled = properties.attributes().filter(|(_, value)| !value.is_empty());
    !pairs_named_as_ends(&filled.map(|(name, _)| name).collect_vec()).is_empty()
}
