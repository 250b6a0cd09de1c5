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

    /// So many points around it, from the top.
    pub fn outline(self, corners: usize, geometry: Geometry) -> Vec<Position> {
        let bearing = |corner: usize| std::f64::consts::TAU * corner as f64 / corners as f64;
        (0..corners)
            .map(|corner| geometry.step(self.centre, bearing(corner), self.radius))
            .collect()
    }

    pub fn touches(self, route: &[Position], geometry: Geometry) -> bool {
        let mut steps = route.iter().copied().array_windows();
        steps.any(|step| geometry.distance_to_line(self.centre, step) <= self.radius)
    }
}
