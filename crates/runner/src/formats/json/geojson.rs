//! The points and lines of a GeoJSON file.

use itertools::Itertools;
use netrel_algorithms::Link;

use super::value::{Json, Members};
use crate::error::Fault;
use crate::formats::element::Element;
use crate::instance::route::Position;
use crate::text::quoted;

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
    /// The standard has only degrees. Its first edition had `crs`, which QGIS still writes. It is empty if it is null.
    pub crs: Option<String>,
}

impl Collection {
    pub fn parse(collection: &Members) -> Result<Self, Fault> {
        let list = collection.get("features").and_then(Json::items);
        let list =
            list.ok_or_else(|| Fault::overall("`features` is not a list; export it again"))?;
        let parse = |it: Json| feature(it).map_err(|cause| Fault::at(it.offset, cause));
        let crs = collection.get("crs").map(system_name);
        Ok(Self { features: list.into_iter().map(parse).try_collect()?, crs })
    }
}

fn system_name(crs: Json) -> String {
    let about = crs.members().get("properties").map(Json::members);
    let name = about.as_ref().and_then(|about| about.text("name")).map(String::from);
    let code = || Some(format!("EPSG:{}", about.as_ref()?.text("code")?));
    name.or_else(code).unwrap_or_else(|| crs.text().into())
}

fn feature<'a>(feature: Json<'a>) -> Result<(Element, Option<Shape>), String> {
    let members = feature.members();
    let mut properties = Element::new(feature.offset);
    let own = members.get("properties").map_or(Vec::new(), |it| it.members().0);
    own.into_iter().for_each(|(name, value)| value.push_to(&mut properties, &name));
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
                "the parts of this line do not join into one path; merge them, or make each a line",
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

/// One path, if the parts join end to end in any order and direction. The standard cuts a line at the
/// 180th meridian.
fn joined(parts: Vec<Vec<Position>>) -> Option<Vec<Position>> {
    let place = |[x, y]: Position| bits([if x == -180.0 { 180.0 } else { x }, y]);
    let ends = |part: &Vec<Position>| [part[0], part[part.len() - 1]].map(place);
    if !parts.is_empty()
        && parts.iter().tuple_windows().all(|(one, next)| ends(one)[1] == ends(next)[0])
    {
        return Some(parts.concat());
    }
    let parts_at = parts.iter().enumerate().flat_map(|(at, part)| ends(part).map(|end| (end, at)));
    let mut parts_at = parts_at.into_group_map();
    let mut here = parts.iter().flat_map(ends).find(|end| parts_at[end].len() == 1)?;
    let (mut path, mut last) = (Vec::new(), None);
    for _ in 0..parts.len() {
        let onward = parts_at.remove(&here)?.into_iter().filter(|&at| Some(at) != last);
        let at = onward.exactly_one().ok()?;
        let ([start, end], length) = (ends(&parts[at]), path.len());
        path.extend(&parts[at]);
        if start != here {
            path[length..].reverse();
        }
        (here, last) = (if start == here { end } else { start }, Some(at));
    }
    Some(path)
}
