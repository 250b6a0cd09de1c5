//! Distances between nodes.

use crate::choice::choices;

choices! {
    /// What a node's two coordinates mean.
    #[derive(serde::Serialize)]
    pub enum Geometry {
        /// x and y.
        Plane = "plane",
        /// Longitude and latitude, in degrees.
        Globe = "degrees",
    }
}

/// The reference system that an input states for its coordinates.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
pub struct CoordinateSystem {
    /// A code such as `EPSG:25832`, a PROJ string, or well-known text.
    pub name: String,
    /// What the coordinates were read as. The system holds only as long as they stay that.
    pub geometry: Geometry,
    /// Whether its distances are true only at the equator.
    pub is_stretched: bool,
}

impl Geometry {
    const EARTH_RADIUS_KM: f64 = 6371.0088;

    fn distance(self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
        match self {
            Self::Plane => (x1 - x2).hypot(y1 - y2),
            Self::Globe => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let narrowing = y1.to_radians().cos() * y2.to_radians().cos();
                let chord = (haversine(y1 - y2) + narrowing * haversine(x1 - x2)).clamp(0.0, 1.0);
                2.0 * Self::EARTH_RADIUS_KM * chord.sqrt().asin()
            }
        }
    }

    /// Rounded to a metre or to nine digits, so that platforms whose last bits differ agree.
    pub(crate) fn length(self, path: &[[f64; 2]]) -> f64 {
        let exact: f64 = path.windows(2).map(|step| self.distance(step[0], step[1])).sum();
        if self == Self::Globe {
            (exact * 1e3).round() / 1e3
        } else {
            format!("{exact:.8e}").parse().unwrap_or(exact)
        }
    }

    /// How near the straight line between two `ends` comes to a point. On the globe the line is an arc.
    pub(crate) fn distance_to_line(self, point: [f64; 2], ends: [[f64; 2]; 2]) -> f64 {
        let to_ends = f64::min(self.distance(point, ends[0]), self.distance(point, ends[1]));
        let [from, to, point] = [ends[0], ends[1], point].map(|it| self.in_space(it));
        let abeam = match self {
            Self::Plane => {
                let (along, aside) = (minus(to, from), minus(point, from));
                let is_abeam = (0.0..dot(along, along)).contains(&dot(along, aside));
                is_abeam.then(|| cross(along, aside)[2].abs() / dot(along, along).sqrt())
            }
            Self::Globe => {
                let axis = cross(from, to);
                let is_abeam =
                    dot(cross(from, point), axis) > 0.0 && dot(cross(point, to), axis) > 0.0;
                let sine = || dot(point, axis).abs() / (dot(point, point) * dot(axis, axis)).sqrt();
                is_abeam.then(|| Self::EARTH_RADIUS_KM * sine().min(1.0).asin())
            }
        };
        abeam.map_or(to_ends, |distance| distance.min(to_ends))
    }

    /// Where one comes to after this `distance`, at a `bearing` in radians from north.
    pub(crate) fn step(self, [x, y]: [f64; 2], bearing: f64, distance: f64) -> [f64; 2] {
        if self == Self::Plane {
            return [x + distance * bearing.sin(), y + distance * bearing.cos()];
        }
        let (latitude, arc) = (y.to_radians(), distance / Self::EARTH_RADIUS_KM);
        let sine = latitude.sin() * arc.cos() + latitude.cos() * arc.sin() * bearing.cos();
        let turn =
            (bearing.sin() * arc.sin() * latitude.cos()).atan2(arc.cos() - latitude.sin() * sine);
        [x + turn.to_degrees(), sine.clamp(-1.0, 1.0).asin().to_degrees()]
    }

    /// The position as a point in space, in metres on the globe.
    pub(crate) fn in_space(self, [x, y]: [f64; 2]) -> [f64; 3] {
        let (longitude, latitude) = (x.to_radians(), y.to_radians());
        match self {
            Self::Plane => [x, y, 0.0],
            Self::Globe => {
                [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
                    .map(|part| part * Self::EARTH_RADIUS_KM * 1e3)
            }
        }
    }

    /// The position in a plane where circles stay circles: on the globe, as seen from the south pole.
    pub(crate) fn conformal(self, position @ [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let radius = (45.0 - latitude.max(-89.0) / 2.0).to_radians().tan();
        let (sine, cosine) = longitude.to_radians().sin_cos();
        if self == Self::Plane { position } else { [radius * cosine, radius * sine] }
    }

    /// The middle of some positions, also across the 180th meridian.
    pub(crate) fn middle(self, positions: &[[f64; 2]]) -> [f64; 2] {
        if let [only] = positions {
            return *only;
        }
        let mean = |axis: usize| {
            positions.iter().map(|&at| self.in_space(at)[axis]).sum::<f64>()
                / positions.len() as f64
        };
        let [x, y, z] = [0, 1, 2].map(mean);
        match self {
            Self::Plane => [x, y],
            Self::Globe => [y.atan2(x), z.atan2(x.hypot(y))].map(f64::to_degrees),
        }
    }

    pub(crate) fn distance_name(self) -> &'static str {
        match self {
            Self::Plane => "straight-line distances",
            Self::Globe => "great-circle distances in km",
        }
    }

    /// Whether a node can stand at this position.
    pub(crate) fn holds(self, [x, y]: [f64; 2]) -> bool {
        self == Self::Plane || (x.abs() <= 360.0 && y.abs() <= 90.0)
    }

    /// The geometry of a file that does not say. It is the globe if every position fits on it.
    pub(crate) fn fitting(mut positions: impl Iterator<Item = [f64; 2]>) -> Self {
        if positions.all(|position| Self::Globe.holds(position)) {
            Self::Globe
        } else {
            Self::Plane
        }
    }
}

type Vector = [f64; 3];

fn minus(one: Vector, other: Vector) -> Vector {
    [0, 1, 2].map(|axis| one[axis] - other[axis])
}

fn dot(one: Vector, other: Vector) -> f64 {
    (0..3).map(|axis| one[axis] * other[axis]).sum()
}

fn cross(one: Vector, other: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(next, last)| one[next] * other[last] - one[last] * other[next])
}

#[cfg(test)]
mod tests {
    use netrel_algorithms::Rng;

    use super::*;

    #[test]
    fn the_distance_to_a_line_is_that_to_the_nearest_of_its_points() {
        const HALVINGS: u32 = 10;
        let mut rng = Rng::new(27);
        for geometry in [Geometry::Plane, Geometry::Globe].repeat(100) {
            let mut place = || [360.0, 170.0].map(|span| span * (rng.unit() - 0.5));
            let (point, ends) = (place(), [place(), place()]);
            let mut line = ends.to_vec();
            for _ in 0..HALVINGS {
                let halves = line.windows(2).flat_map(|it| [it[0], geometry.middle(it)]);
                line = halves.chain([ends[1]]).collect();
            }
            let nearest =
                line.iter().map(|&it| geometry.distance(point, it)).fold(f64::MAX, f64::min);
            let away = geometry.step(point, 7.0 * rng.unit(), 900.0);
            assert!((geometry.distance(point, away) - 900.0).abs() < 1e-6);
            let step = geometry.distance(line[0], line[1]);
            let found = geometry.distance_to_line(point, ends);
            assert!((nearest - step..=nearest + 1e-6).contains(&found), "{point:?} {ends:?}");
        }
    }
}
