//! Finding the lines near a position.

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line as Segment};

use super::features::Line;
use crate::instance::Geometry;
use crate::instance::route::Position;

/// Distances are in metres on the globe.
fn distance(geometry: Geometry, one: Position, other: Position) -> f64 {
    let [one, other] = [one, other].map(|position| geometry.in_space(position));
    (0..3).map(|axis| (one[axis] - other[axis]).powi(2)).sum::<f64>().sqrt()
}

/// Where a line comes nearest to some position.
#[derive(Clone, Copy)]
pub struct Approach {
    pub line: usize,
    /// The vertex before it.
    pub vertex: usize,
    pub position: Position,
    pub distance: f64,
}

/// GeoJSON's lines are straight in their own coordinates, also where those are degrees.
pub struct LineIndex {
    geometry: Geometry,
    tree: RTree<GeomWithData<Segment<Position>, [usize; 2]>>,
}

impl LineIndex {
    pub fn new(geometry: Geometry, lines: &[Line]) -> Self {
        let mut segments = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            for (vertex, (&from, &to)) in line.path.iter().tuple_windows().enumerate() {
                // The step across the 180th meridian has no length.
                if geometry.length(&[from, to]) > 0.0 {
                    segments.push(GeomWithData::new(Segment::new(from, to), [index, vertex]));
                }
            }
        }
        Self { geometry, tree: RTree::bulk_load(segments) }
    }

    /// Each line that comes within `reach`, once.
    pub fn near(&self, position @ [x, y]: Position, reach: f64) -> Vec<Approach> {
        let unit = distance(self.geometry, position, [x + 1.0, y]).max(f64::MIN_POSITIVE);
        let segments = self.tree.locate_within_distance(position, (reach / unit).powi(2));
        let approaches = segments.map(|segment| {
            let ([line, vertex], nearest) = (segment.data, segment.geom().nearest_point(&position));
            let distance = distance(self.geometry, position, nearest);
            Approach { line, vertex, position: nearest, distance }
        });
        approaches
            .filter(|approach| approach.distance <= reach)
            .sorted_by_key(|approach| (approach.line, approach.distance.to_bits(), approach.vertex))
            .dedup_by(|one, other| one.line == other.line)
            .collect()
    }
}
