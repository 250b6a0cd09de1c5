//! Finding the nodes near a position.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Geometry;

type Position = [f64; 2];

/// Distances are straight through space, and in metres on the globe.
#[derive(Debug)]
pub struct NodeIndex {
    geometry: Geometry,
    pub positions: Vec<Option<Position>>,
    tree: RTree<GeomWithData<[f64; 3], usize>>,
}

impl NodeIndex {
    pub fn new(geometry: Geometry, positions: Vec<Option<Position>>) -> Self {
        let placed = positions.iter().enumerate().filter_map(|(node, &at)| Some((node, at?)));
        let places = placed.map(|(node, at)| GeomWithData::new(geometry.in_space(at), node));
        Self { geometry, tree: RTree::bulk_load(places.collect()), positions }
    }

    pub fn add(&mut self, position: Position) -> usize {
        self.tree.insert(GeomWithData::new(self.geometry.in_space(position), self.positions.len()));
        self.positions.push(Some(position));
        self.positions.len() - 1
    }

    /// The nodes within `reach` and their distances, the nearest first.
    pub fn near(&self, position: Position, reach: f64) -> impl Iterator<Item = (usize, f64)> {
        let nearest =
            self.tree.nearest_neighbor_iter_with_distance_2(self.geometry.in_space(position));
        nearest
            .map(|(place, square)| (place.data, square.sqrt()))
            .take_while(move |near| near.1 <= reach)
    }
}
