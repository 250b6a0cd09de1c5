//! From an instance's coordinates to a flat map, with y upwards.

use itertools::Itertools;

use super::key::Scale;
use super::layout::{Point, extent};
use crate::instance::route::{Position, cut_at_antimeridian, wrapped};
use crate::instance::{Circle, Geometry, Instance};

/// A degree of longitude is drawn at least this share of one of latitude, even at a pole.
const LEAST_NARROWING: f64 = 0.2;

/// Over more degrees of latitude than this, one scale bar cannot serve for the whole map.
const EVEN_SPAN: f64 = 10.0;

/// A circle is drawn with so many corners.
const CORNERS: usize = 72;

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
            let kilometres = instance.units.true_kilometres(instance.coordinate_system.as_ref());
            let (per_pixel, unit) =
                kilometres.map_or((1.0, "(in the unit of x and y)"), |it| (it, "km"));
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

    /// The rings that bound a circle. A point is in the circle if it is in an odd number of them.
    pub fn rings(&self, circle: Circle) -> Vec<Vec<Point>> {
        if self.geometry == Geometry::Plane {
            return vec![circle.outline(CORNERS, self.geometry)];
        }
        let [longitude, latitude] = wrapped(self.turned(circle.centre));
        let ring = |circle: Circle| {
            let (centre, corners) =
                (circle.centre[0], circle.outline(CORNERS, self.geometry).into_iter());
            corners.map(|[x, y]| [centre + wrapped([x - centre, y])[0], y]).collect_vec()
        };
        let (own, half_way) = (
            Circle { centre: [longitude, latitude], ..circle },
            self.geometry.length(&[[0.0, -90.0], [0.0, 90.0]]),
        );
        let poles = [90.0, -90.0]
            .into_iter()
            .filter(|&pole| own.holds([0.0, pole], self.geometry))
            .collect_vec();
        let (ring, whole) = match poles[..] {
            [] => (ring(own), None),
            // Such a circle runs right across the map, and is closed along its edge.
            [pole] => {
                let across = ring(own)
                    .into_iter()
                    .sorted_by(|one, other| one[0].total_cmp(&other[0]))
                    .collect_vec();
                let [x, y] = across[0];
                ([across, vec![[x + 360.0, y], [x + 360.0, pole], [x, pole]]].concat(), None)
            }
            // This one is the whole globe but for a circle on its far side.
            _ => {
                let rest = Circle {
                    centre: [longitude + 180.0, -latitude],
                    radius: (half_way - own.radius).max(0.0),
                };
                (
                    ring(rest),
                    Some(vec![[-180.0, 90.0], [180.0, 90.0], [180.0, -90.0], [-180.0, -90.0]]),
                )
            }
        };
        let copies =
            [0.0, -360.0, 360.0].map(|turn| ring.iter().map(|&[x, y]| [x + turn, y]).collect_vec());
        let on_map = copies.into_iter().filter(|ring| ring.iter().any(|it| it[0].abs() < 180.0));
        on_map
            .chain(whole)
            .map(|ring| ring.into_iter().map(|it| self.narrowed(it)).collect())
            .collect()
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

#[cfg(test)]
mod tests {
    use netrel_algorithms::Rng;

    use super::*;

    #[test]
    fn a_circle_covers_on_the_map_what_it_holds_on_the_globe() {
        let mut rng = Rng::new(27);
        let projection =
            Projection { geometry: Geometry::Globe, middle: 40.0, narrowing: 0.5, scale: None };
        for _ in 0..3000 {
            let mut place = || [360.0, 150.0].map(|span| span * (rng.unit() - 0.5));
            let (centre, position) = (place(), place());
            let circle = Circle { centre, radius: 22_000.0 * rng.unit() };
            let ([x, y], rings) = (projection.point(position), projection.rings(circle));
            let sides = rings.iter().flat_map(|ring| ring.iter().circular_tuple_windows());
            let is_crossed = |&(from, to): &(&Point, &Point)| {
                (from[1] > y) != (to[1] > y)
                    && x < from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0])
            };
            // The corners stray from the circle, most of all near a pole.
            let is_clear =
                (Geometry::Globe.length(&[centre, position]) - circle.radius).abs() > 400.0;
            let is_drawn = sides.filter(is_crossed).count() % 2 == 1;
            assert!(
                !is_clear || is_drawn == circle.holds(position, Geometry::Globe),
                "{circle:?} {position:?}"
            );
        }
    }
}
