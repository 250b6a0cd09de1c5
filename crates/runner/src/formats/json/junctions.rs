//! Where lines meet one another and the points of a map.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use netrel_algorithms::Network;

use super::features::{Features, Line, Position, bits};
use crate::error::Fault;
use crate::formats::{Geometry, Options};

/// Positions this near are one, whatever the flag says: only rounding parts them.
const LEAST_SNAP: f64 = 1e-6;

/// A loose end that misses a node by this share of the median line was probably meant to meet it.
const NEAR_MISS: f64 = 0.02;

/// A stretch of a line between two nodes.
pub struct Piece {
    pub line: usize,
    pub ends: [usize; 2],
    pub length: f64,
}

/// The nodes are the points, in their order, and then the other places where lines end.
pub struct Junctions {
    pub positions: Vec<Option<Position>>,
    pub pieces: Vec<Piece>,
}

impl Junctions {
    pub fn of(features: &Features, options: &Options) -> Result<Self, Fault> {
        let Features { points, lines, geometry } = features;
        let mut nodes = Grid::new(*geometry, options.snap.unwrap_or(0.0));
        for point in points {
            nodes.add(point.position, point.properties.offset)?;
        }
        let mut ends = Vec::new();
        for line in lines {
            let (Some(&start), Some(&end)) = (line.path.first(), line.path.last()) else {
                let cause = "this line has no geometry; give it one, or name the ends of all lines";
                return Err(Fault::at(line.properties.offset, cause));
            };
            ends.push([nodes.at(start, line)?, nodes.at(end, line)?]);
        }
        let mut pieces = Vec::new();
        let crossings = crossings(lines);
        for (index, (line, ends)) in lines.iter().zip(ends).enumerate() {
            let mut stops = vec![(0, ends[0])];
            let inner = (1..line.path.len() - 1).filter(|_| options.split_lines != Some(false));
            for (vertex, position) in inner.map(|vertex| (vertex, line.path[vertex])) {
                let node = nodes.near(position).map(|(node, _)| node).next();
                let is_new =
                    |node: usize| !ends.contains(&node) && node != stops[stops.len() - 1].1;
                if node.map_or(crossings[&bits(position)].is_none(), is_new) {
                    if options.split_lines.is_none() {
                        return Err(meets_on_its_way(line, position));
                    }
                    stops.push((vertex, nodes.at(position, line)?));
                }
            }
            stops.push((line.path.len() - 1, ends[1]));
            pieces.extend(stops.iter().tuple_windows().map(|(&(from, source), &(to, target))| {
                Piece {
                    line: index,
                    ends: [source, target],
                    length: geometry.length(&line.path[from..=to]),
                }
            }));
        }
        let junctions = Self { positions: nodes.positions, pieces };
        if options.snap.is_none() {
            junctions.refuse_near_misses(features)?;
        }
        Ok(junctions)
    }

    /// A line that ends at nothing, near another node or while some point has no line.
    fn refuse_near_misses(&self, features: &Features) -> Result<(), Fault> {
        let Features { points, lines, geometry } = features;
        let degrees = self.pieces.iter().flat_map(|piece| piece.ends).counts();
        let is_point_bare = (0..points.len()).any(|node| !degrees.contains_key(&node));
        let lengths = self.pieces.iter().map(|piece| piece.length).sorted_by(f64::total_cmp);
        let median = lengths.into_iter().nth(self.pieces.len() / 2).unwrap_or(0.0);
        let (metres_in_unit, unit) =
            if *geometry == Geometry::Globe { (1e3, " m") } else { (1.0, "") };
        let mut nodes = Grid::new(*geometry, NEAR_MISS * median * metres_in_unit);
        self.positions.iter().try_for_each(|&position| nodes.add(position, 0).map(drop))?;
        for (piece, end) in iproduct!(&self.pieces, 0..2) {
            let node = piece.ends[end];
            let Some(position) = self.positions[node].filter(|_| node >= points.len()) else {
                continue;
            };
            let is_loose = degrees[&node] == 1;
            let missed = |&(other, _): &(usize, f64)| {
                !piece.ends.contains(&other) && (is_loose || other < points.len())
            };
            let gap = match nodes.near(position).find(missed) {
                Some((_, distance)) => format!("{distance:.3}{unit} from another node"),
                None if is_loose && is_point_bare => {
                    "at no point, and some points have no line".into()
                }
                None => continue,
            };
            let [x, y] = position;
            return Err(Fault::at(
                lines[piece.line].properties.offset,
                format!(
                    "a line ends at {x}, {y}, {gap}; say --snap DISTANCE to join what is that \
                     near, or --snap 0 to keep it apart"
                ),
            ));
        }
        Ok(())
    }
}

fn meets_on_its_way(line: &Line, [x, y]: Position) -> Fault {
    Fault::at(
        line.properties.offset,
        format!(
            "this line meets a point or another line on its way, at {x}, {y}; say --split-lines \
             yes if they join there, or --split-lines no if it passes by"
        ),
    )
}

/// For each vertex, the only line that has it, or `None` if several do.
fn crossings(lines: &[Line]) -> HashMap<[u64; 2], Option<usize>> {
    let mut owners = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        for &position in &line.path {
            let owner = owners.entry(bits(position)).or_insert(Some(index));
            *owner = owner.filter(|&owner| owner == index);
        }
    }
    owners
}

/// Nodes in cubes as wide as the reach, so that those within reach are in the 27 around.
struct Grid {
    geometry: Geometry,
    reach: f64,
    positions: Vec<Option<Position>>,
    cubes: HashMap<[i64; 3], Vec<(usize, [f64; 3])>>,
}

impl Grid {
    fn new(geometry: Geometry, reach: f64) -> Self {
        Self {
            geometry,
            reach: reach.max(LEAST_SNAP),
            positions: Vec::new(),
            cubes: HashMap::new(),
        }
    }

    fn cube(&self, place: [f64; 3]) -> [i64; 3] {
        place.map(|part| (part / self.reach).floor() as i64)
    }

    fn add(&mut self, position: Option<Position>, offset: usize) -> Result<usize, Fault> {
        let node = self.positions.len();
        if node == Network::MAX_NODES {
            return Err(Fault::at(
                offset,
                format!("there are more nodes than the limit of {node}"),
            ));
        }
        self.positions.push(position);
        if let Some(place) = position.map(|position| self.geometry.in_space(position)) {
            self.cubes.entry(self.cube(place)).or_default().push((node, place));
        }
        Ok(node)
    }

    /// The nodes within reach and their distances, the nearest first.
    fn near(&self, position: Position) -> impl Iterator<Item = (usize, f64)> + use<> {
        let place = self.geometry.in_space(position);
        let [x, y, z] =
            self.cube(place).map(|middle| middle.saturating_sub(1)..=middle.saturating_add(1));
        let around =
            iproduct!(x, y, z).filter_map(|cube| self.cubes.get(&<[i64; 3]>::from(cube))).flatten();
        let distance = |other: &[f64; 3]| {
            (0..3).map(|axis| (place[axis] - other[axis]).powi(2)).sum::<f64>().sqrt()
        };
        around
            .map(|(node, other)| (*node, distance(other)))
            .filter(|&(_, distance)| distance <= self.reach)
            .sorted_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// The node where a line stops, which is new if none is within reach.
    fn at(&mut self, position: Position, line: &Line) -> Result<usize, Fault> {
        let mut near = self.near(position);
        match (near.next(), near.next()) {
            (Some((_, nearest)), Some((_, next))) if nearest == next => Err(Fault::at(
                line.properties.offset,
                format!(
                    "two points are equally near this line at {}, {}; remove one, or give the \
                     lines a source and a target",
                    position[0], position[1]
                ),
            )),
            (Some((node, _)), _) => Ok(node),
            (None, _) => self.add(Some(position), line.properties.offset),
        }
    }
}
