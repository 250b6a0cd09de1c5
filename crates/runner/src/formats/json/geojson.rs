//! The points and lines of a GeoJSON file.

use itertools::Itertools;
use netrel_algorithms::Link;

use super::value::{Json, Members};
use crate::error::Fault;
use crate::formats::element::Element;
use crate::text::quoted;

pub type Position = [f64; 2];

/// A position as a key for hashing.
pub fn bits(position: Position) -> [u64; 2] {
    position.map(|coordinate| (coordinate + 0.0).to_bits())
}

#[derive(Clone)]
pub enum Shape {
    Point(Position),
    Line(Vec<Position>),
}

/// A feature collection.
#[derive(Clone)]
pub struct Collection {
    /// Each feature's properties, and its shape if it has one.
    pub features: Vec<(Element, Option<Shape>)>,
    /// The standard has only degrees. Its first edition had `crs`, which QGIS still writes.
    pub crs: Option<String>,
}

impl Collection {
    pub fn parse(collection: &Members) -> Result<Self, Fault> {
        let list = collection.get("features").and_then(Json::items);
        let list =
            list.ok_or_else(|| Fault::overall("`features` is not a list; export it again"))?;
        let parse = |it: Json| feature(it).map_err(|cause| Fault::at(it.offset, cause));
        let crs = collection.get("crs").map(|crs| crs.raw.to_owned());
        Ok(Self { features: list.into_iter().map(parse).try_collect()?, crs })
    }
}

fn feature<'a>(feature: Json<'a>) -> Result<(Element, Option<Shape>), String> {
    let members = feature.members();
    let mut properties = Element::new(feature.offset);
    let own = members.get("properties").map_or(Vec::new(), |it| it.members().0);
    own.into_iter().for_each(|(name, value)| properties.push(name, value.text()));
    members.text("id").into_iter().for_each(|id| properties.push("id", id));
    let shape = members.get("geometry").ok_or("this feature has no `geometry`; export GeoJSON")?;
    if shape.is_null() {
        return Ok((properties, None));
    }
    let shape = shape.members();
    let (kind, coordinates) = (shape.text("type").unwrap_or_default(), shape.get("coordinates"));
    let misshapen = || {
        let given = quoted(coordinates.map_or("", |coordinates| coordinates.raw));
        format!("{given} are not the coordinates of one {kind}; give x and y as numbers")
    };
    let shape = match &*kind {
        "Point" | "MultiPoint" => {
            let only = |many: Json<'a>| many.items()?.into_iter().exactly_one().ok();
            let coordinates =
                if kind == "Point" { coordinates } else { coordinates.and_then(only) };
            Shape::Point(coordinates.and_then(position).ok_or_else(misshapen)?)
        }
        "LineString" => Shape::Line(coordinates.and_then(path).ok_or_else(misshapen)?),
        "MultiLineString" => {
            let parts = coordinates
                .and_then(Json::items)
                .and_then(|parts| parts.into_iter().map(path).collect());
            let path = joined(parts.ok_or_else(misshapen)?).ok_or(
                "the parts of this line do not follow one another; merge them, or make each a line",
            )?;
            Shape::Line(path)
        }
        _ => {
            return Err(format!(
                "a {} is neither a node nor a link; keep only points and lines",
                quoted(&kind)
            ));
        }
    };
    Ok((properties, Some(shape)))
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
