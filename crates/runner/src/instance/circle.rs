//! The area of a hazard.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Geometry;
use super::route::Position;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Circle {
    pub centre: Position,
    /// It is in km on the globe, and else in the unit of the coordinates.
    pub radius: f64,
}

impl Circle {
    pub fn holds(self, position: Position, geometry: Geometry) -> bool {
        self.touches(&[position; 2], geometry)
    }

    pub fn touches(self, route: &[Position], geometry: Geometry) -> bool {
        let mut steps = route.iter().copied().array_windows();
        steps.any(|step| geometry.distance_to_line(self.centre, step) <= self.radius)
    }
}
