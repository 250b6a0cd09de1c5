//! The way that a link takes on the ground.

use std::sync::Arc;

use itertools::Itertools;
use netrel_algorithms::Link;
use serde::{Deserialize, Serialize};

/// x and y, or longitude and latitude.
pub type Position = [f64; 2];

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    /// There are two or more, in the order in which the input draws them.
    pub vertices: Arc<[Position]>,
    /// A map's lines give their links' lengths, and a column of text does not.
    pub gives_length: bool,
}

/// The attribute that holds a route in the formats that have no geometry of their own.
pub const ROUTE_ATTRIBUTE: &str = "geometry";

/// The attribute that holds the coordinate system in a table.
pub const SYSTEM_ATTRIBUTE: &str = "crs";

const ANTIMERIDIAN: f64 = 180.0;

/// The route as well-known text, which QGIS and geopandas read from a table's cell.
pub fn to_text(route: &[Position]) -> String {
    format!("LINESTRING ({})", route.iter().map(|[x, y]| format!("{x} {y}")).join(", "))
}

/// Returns `None` unless the text is a line.
pub fn from_text(text: &str) -> Option<Vec<Position>> {
    let vertices = text.strip_prefix("LINESTRING")?.trim().strip_prefix('(')?.strip_suffix(')')?;
    let vertex = |text: &str| {
        let [x, y] = text.split_whitespace().collect_array()?.map(|it| it.parse::<f64>().ok());
        Some([x?, y?]).filter(|vertex| vertex.iter().all(|it| it.abs() <= Link::MAX_COST))
    };
    vertices.split(',').map(vertex).collect::<Option<Vec<_>>>().filter(|route| route.len() >= 2)
}

/// The same place, with a longitude from -180 to 180.
pub fn wrapped([longitude, latitude]: Position) -> Position {
    let turns = if longitude.abs() > ANTIMERIDIAN { (longitude / 360.0).round() } else { 0.0 };
    [longitude - 360.0 * turns, latitude]
}

/// A route on the globe, in parts of which none crosses the 180th meridian. A flat map would otherwise
/// draw the crossing the long way round.
pub fn cut_at_antimeridian(route: &[Position]) -> Vec<Vec<Position>> {
    let (mut parts, mut part) = (Vec::new(), vec![wrapped(route[0])]);
    for (from, to) in route.iter().copied().map(wrapped).tuple_windows() {
        if (to[0] - from[0]).abs() > ANTIMERIDIAN {
            let (edge, latitude) = (ANTIMERIDIAN.copysign(from[0]), crossing(from, to));
            part.extend(Some([edge, latitude]).filter(|&it| it != from));
            parts.push(std::mem::take(&mut part));
            part.extend(Some([-edge, latitude]).filter(|&it| it != to));
        }
        part.push(to);
    }
    parts.push(part);
    let only = parts[0][0];
    parts.retain(|part| part.len() >= 2);
    if parts.is_empty() { vec![vec![only; 2]] } else { parts }
}

/// The latitude at which the great circle crosses the 180th meridian, so that cutting changes no length.
fn crossing(from: Position, to: Position) -> f64 {
    let [before, after] = [from, to].map(|it| (ANTIMERIDIAN - it[0].abs()).to_radians());
    if before == 0.0 {
        return from[1];
    } else if after == 0.0 {
        return to[1];
    }
    let [first, second] = [from, to].map(|it| it[1].to_radians().tan());
    ((first * after.sin() + second * before.sin()) / (before + after).sin()).atan().to_degrees()
}

#[cfg(test)]
mod tests {
    use netrel_algorithms::Rng;

    use super::*;
    use crate::instance::Geometry;

    #[test]
    fn cutting_keeps_the_length_and_leaves_no_step_of_over_half_the_globe() {
        let (mut rng, mut cut) = (Rng::new(27), 0);
        for _ in 0..2000 {
            let mut vertex = || {
                let longitudes = [-180.0, 180.0, 720.0 * rng.unit() - 360.0, 175.0, -170.5];
                [longitudes[(5.0 * rng.unit()) as usize], (8.0 * rng.unit()).floor() * 20.0 - 70.0]
            };
            let route = [vertex(), vertex(), vertex()];
            let parts = cut_at_antimeridian(&route);
            let length: f64 = parts.iter().map(|part| Geometry::Globe.length(part)).sum();
            assert!((length - Geometry::Globe.length(&route)).abs() < 0.01, "{route:?}");
            for (from, to) in parts.iter().flat_map(|part| part.iter().tuple_windows()) {
                assert!(to[0].abs() <= 180.0 && (to[0] - from[0]).abs() <= 180.0, "{route:?}");
            }
            cut += parts.len() - 1;
            assert_eq!(from_text(&to_text(&route)).unwrap(), route);
        }
        assert!(cut > 100);
    }
}
