//! Distances between nodes.

/// What a node's two coordinates mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// x and y.
    Plane,
    /// Longitude and latitude, in degrees.
    Globe,
}

impl Geometry {
    const EARTH_RADIUS_KM: f64 = 6371.0088;

    /// Rounded to a metre or to nine digits, so that platforms whose last bits differ agree.
    pub(super) fn distance(self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
        let exact = match self {
            Self::Plane => (x1 - x2).hypot(y1 - y2),
            Self::Globe => {
                let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let narrowing = y1.to_radians().cos() * y2.to_radians().cos();
                let chord = (haversine(y1 - y2) + narrowing * haversine(x1 - x2)).clamp(0.0, 1.0);
                2.0 * Self::EARTH_RADIUS_KM * chord.sqrt().asin()
            }
        };
        if self == Self::Globe {
            (exact * 1e3).round() / 1e3
        } else {
            format!("{exact:.8e}").parse().unwrap_or(exact)
        }
    }

    /// The usual names of the two coordinates, in lower case.
    pub(super) fn axes(self) -> [&'static [&'static str]; 2] {
        match self {
            Self::Plane => [&["x"], &["y"]],
            Self::Globe => [&["longitude", "lon", "lng", "long"], &["latitude", "lat"]],
        }
    }

    pub(super) fn distance_name(self) -> &'static str {
        match self {
            Self::Plane => "straight-line distances",
            Self::Globe => "great-circle distances in km",
        }
    }

    /// Whether a node can stand at this position.
    pub(super) fn holds(self, [x, y]: [f64; 2]) -> bool {
        self == Self::Plane || (x.abs() <= 360.0 && y.abs() <= 90.0)
    }

    /// For a file that does not say: the globe, if every position fits on it.
    pub(super) fn fitting(mut positions: impl Iterator<Item = [f64; 2]>) -> Self {
        if positions.all(|position| Self::Globe.holds(position)) {
            Self::Globe
        } else {
            Self::Plane
        }
    }
}
