//! From an instance's coordinates to a flat map, with y upwards.

use itertools::Itertools;

use super::key::Scale;
use super::layout::{Point, extent};
use crate::instance::route::{Position, cut_at_antimeridian, wrapped};
use crate::instance::{Geometry, Instance};

/// A degree of longitude is drawn at least this share of one of latitude, even at a pole.
const LEAST_NARROWING: f64 = 0.2;

/// Over more degrees of latitude than this, one scale bar cannot serve for the whole map.
const EVEN_SPAN: f64 = 10.0;

/// On the globe it is equirectangular, and true to scale at the nodes' mean latitude.
pub struct Projection {
    geometry: Geometry,
    /// The longitude in the middle of the map.
    middle: f64,
    narrowing: f64,
    /// What a unit of the map stands for. Nodes with no coordinates have no scale.
    scale: Option<Scale>,
}

impl Projection {
    pub fn of(instance: &Instance) -> Self {
        let known = instance.nodes.iter().filter_map(|node| node.position).collect_vec();
        let is_globe = instance.geometry == Geometry::Globe
            && known.iter().all(|&it| Geometry::Globe.holds(it));
        if !is_globe || known.is_empty() {
            let is_true = !instance.coordinate_system.as_ref().is_some_and(|it| it.is_stretched);
            let kilometres = instance.units.kilometres_per_coordinate.filter(|_| is_true);
            let (per_pixel, unit) = kilometres.map_or((1.0, "units of x and y"), |it| (it, "km"));
            let scale =
                (!known.is_empty()).then(|| Scale { per_pixel, unit, remark: String::new() });
            return Self { geometry: Geometry::Plane, middle: 0.0, narrowing: 1.0, scale };
        }
        let latitude = known.iter().map(|it| it[1]).sum::<f64>() / known.len() as f64;
        let narrowing = latitude.to_radians().cos().max(LEAST_NARROWING);
        let remark = match extent(&known).1[1] > EVEN_SPAN || narrowing == LEAST_NARROWING {
            true => format!(
                " at {:.0}° {}",
                narrowing.acos().to_degrees(),
                if latitude < 0.0 { "S" } else { "N" }
            ),
            false => String::new(),
        };
        let per_pixel = Geometry::Globe.length(&[[0.0, 0.0], [0.0, 1.0]]);
        let scale = Some(Scale { per_pixel, unit: "km", remark });
        Self { geometry: Geometry::Globe, middle: middle_longitude(&known), narrowing, scale }
    }

    pub fn point(&self, position: Position) -> Point {
        match self.geometry {
            Geometry::Plane => position,
            Geometry::Globe => self.narrowed(wrapped(self.turned(position))),
        }
    }

    /// A route, in parts if it leaves the map on one side and comes back on the other.
    pub fn lines(&self, route: &[Position]) -> Vec<Vec<Point>> {
        if self.geometry == Geometry::Plane {
            return vec![route.to_vec()];
        }
        let parts = cut_at_antimeridian(&route.iter().map(|&it| self.turned(it)).collect_vec());
        parts
            .into_iter()
            .map(|part| part.into_iter().map(|it| self.narrowed(it)).collect())
            .collect()
    }

    /// Where `position` is on the side of the map that has `other`.
    pub fn point_near(&self, position: Position, other: Position) -> Point {
        let [x, y] = match self.geometry {
            Geometry::Plane => return position,
            Geometry::Globe => self.narrowed(wrapped([position[0] - other[0], position[1]])),
        };
        [self.point(other)[0] + x, y]
    }

    /// The scale, if a unit of the map has so many `pixels`.
    pub fn scale(&self, pixels: f64) -> Option<Scale> {
        let Scale { per_pixel, unit, remark } = self.scale.as_ref()?;
        Some(Scale { per_pixel: per_pixel / pixels, unit, remark: remark.clone() })
    }

    fn turned(&self, [longitude, latitude]: Position) -> Position {
        [longitude - self.middle, latitude]
    }

    fn narrowed(&self, [x, y]: Position) -> Point {
        [x * self.narrowing, y]
    }
}

/// The map's edges fall in the widest gap between the nodes, so that a Pacific network stays whole.
fn middle_longitude(positions: &[Position]) -> f64 {
    let longitudes =
        positions.iter().map(|&it| wrapped(it)[0]).sorted_by(f64::total_cmp).collect_vec();
    let round_trip = longitudes.iter().copied().chain([longitudes[0] + 360.0]);
    let widest = round_trip.array_windows().max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c)));
    widest.map_or(0.0, |[west, east]| wrapped([(west + east) / 2.0 + 180.0, 0.0])[0])
}
