//! The points and lines of a GeoJSON file.

use itertools::Itertools;
use netrel_algorithms::Link;

use super::value::{Json, Members};
use crate::error::Fault;
use crate::formats::element::Element;
use crate::formats::guess::names::pairs_named_as_ends;
use crate::instance::Geometry;
use crate::message::Message;
use crate::text::quoted;

pub type Position = [f64; 2];

/// As a key of a map.
pub fn bits(position: Position) -> [u64; 2] {
    position.map(|coordinate| (coordinate + 0.0).to_bits())
}

pub struct Point<'a> {
    pub properties: Element<'a>,
    pub position: Option<Position>,
}

pub struct Line<'a> {
    pub properties: Element<'a>,
    /// Empty if it has no geometry.
    pub path: Vec<Position>,
}

impl Line<'_> {
    pub fn fault(&self, message: impl Into<Message>) -> Fault {
        Fault::at(self.properties.offset, message)
    }
}

pub struct Features<'a> {
    pub points: Vec<Point<'a>>,
    pub lines: Vec<Line<'a>>,
    pub geometry: Geometry,
}

impl<'a> Features<'a> {
    pub fn of(collection: &Members<'a>, chosen: Option<Geometry>) -> Result<Self, Fault> {
        let list = collection.get("features").and_then(Json::items);
        let list =
            list.ok_or_else(|| Fault::overall("`features` is not a list; export it again"))?;
        let mut features =
            Self { points: Vec::new(), lines: Vec::new(), geometry: Geometry::Globe };
        for feature in list {
            features.add(feature).map_err(|cause| Fault::at(feature.offset, cause))?;
        }
        let on_lines = features.lines.iter().flat_map(|line| line.path.iter().copied());
        let positions = features.points.iter().filter_map(|point| point.position).chain(on_lines);
        // The standard has only degrees. Its first edition had `crs`, which QGIS still writes.
        let stated = collection.get("crs").map(|crs| Geometry::of_crs(crs.raw));
        features.geometry = chosen.or(stated).unwrap_or_else(|| Geometry::fitting(positions));
        Ok(features)
    }

    fn add(&mut self, feature: Json<'a>) -> Result<(), String> {
        let members = feature.members();
        let mut properties = Element::new(feature.offset);
        let own = members.get("properties").map_or(Vec::new(), |it| it.members().0);
        own.into_iter().for_each(|(name, value)| properties.push(name, value.text()));
        members.text("id").into_iter().for_each(|id| properties.push("id", id));
        let shape =
            members.get("geometry").ok_or("this feature has no `geometry`; export GeoJSON")?;
        if shape.is_null() {
            let filled = properties.attributes().filter(|(_, value)| !value.is_empty());
            if pairs_named_as_ends(&filled.map(|(name, _)| name).collect_vec()).is_empty() {
                self.points.push(Point { properties, position: None });
            } else {
                self.lines.push(Line { properties, path: Vec::new() });
            }
            return Ok(());
        }
        let shape = shape.members();
        let (kind, coordinates) =
            (shape.text("type").unwrap_or_default(), shape.get("coordinates"));
        let misshapen = || {
            let given = quoted(coordinates.map_or("", |coordinates| coordinates.raw));
            format!("{given} are not the coordinates of one {kind}; give x and y as numbers")
        };
        match &*kind {
            "Point" | "MultiPoint" => {
                let only = |many: Json<'a>| many.items()?.into_iter().exactly_one().ok();
                let coordinates =
                    if kind == "Point" { coordinates } else { coordinates.and_then(only) };
                let position = coordinates.and_then(position).ok_or_else(misshapen)?;
                self.points.push(Point { properties, position: Some(position) });
            }
            "LineString" => {
                let path = coordinates.and_then(path).ok_or_else(misshapen)?;
                self.lines.push(Line { properties, path });
            }
            "MultiLineString" => {
                let parts = coordinates
                    .and_then(Json::items)
                    .and_then(|parts| parts.into_iter().map(path).collect());
                let path = joined(parts.ok_or_else(misshapen)?).ok_or(
                    "the parts of this line do not follow one another; merge them, or make each a line",
                )?;
                self.lines.push(Line { properties, path });
            }
            _ => {
                return Err(format!(
                    "a {} is neither a node nor a link; keep only points and lines",
                    quoted(&kind)
                ));
            }
        }
        Ok(())
    }
}

/// A height is left out. No length may exceed the largest cost.
fn position(coordinates: Json) -> Option<Position> {
    let position = *coordinates.to::<Vec<f64>>()?.first_chunk()?;
    position.iter().all(|part| part.abs() <= Link::MAX_COST).then_some(position)
}

fn path(coordinates: Json) -> Option<Vec<Position>> {
    let path: Vec<_> = coordinates.items()?.into_iter().map(position).collect::<Option<_>>()?;
    (path.len() >= 2).then_some(path)
}

/// One path, if each part starts where the last one ends. The standard cuts a line at the 180th
/// meridian.
fn joined(parts: Vec<Vec<Position>>) -> Option<Vec<Position>> {
    let follows = |(one, next): (&Vec<Position>, &Vec<Position>)| {
        let ([x1, y1], [x2, y2]) = (one[one.len() - 1], next[0]);
        y1 == y2 && (x1 == x2 || (x1 == -x2 && x1.abs() == 180.0))
    };
    (!parts.is_empty() && parts.iter().tuple_windows().all(follows)).then(|| parts.concat())
}
