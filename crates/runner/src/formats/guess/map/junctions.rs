//! Where lines meet one another and the points of a map.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use netrel_algorithms::Network;

use super::features::{Features, Line};
use super::line_index::{Approach, LineIndex};
use crate::error::Fault;
use crate::formats::json::geojson::bits;
use crate::instance::node_index::NodeIndex;
use crate::instance::route::Position;
use crate::instance::{Geometry, Options};
use crate::message::message;
use crate::text::too_many;

/// Positions this near are one, whatever the flag says: only rounding parts them.
const LEAST_SNAP: f64 = 1e-6;

/// What misses by this share of the median line was probably meant to meet.
const NEAR_MISS: f64 = 0.02;

/// A stretch of a line between two nodes.
pub struct Piece {
    pub line: usize,
    pub ends: [usize; 2],
    pub route: Vec<Position>,
    pub length: f64,
}

/// The nodes are the points, in their order, and then the other places where lines meet or end.
pub struct Junctions {
    pub positions: Vec<Option<Position>>,
    pub pieces: Vec<Piece>,
}

impl Junctions {
    pub fn of(features: &Features, options: &Options) -> Result<Self, Fault> {
        let Features { points, lines, geometry } = features;
        if points.len() > Network::MAX_NODES {
            return Err(Fault::overall(too_many("nodes", Network::MAX_NODES)));
        }
        let may_split = options.split_lines != Some(false);
        let mut map = JunctionFinder {
            features,
            reach: options.snap.unwrap_or(0.0).max(LEAST_SNAP),
            nodes: NodeIndex::new(*geometry, points.iter().map(|it| it.position).collect()),
            segments: LineIndex::new(*geometry, if may_split { lines } else { &[] }),
        };
        let ends: Vec<_> = lines.iter().map(|line| map.ends_of(line)).try_collect()?;
        if may_split {
            for (line, vertex) in shared_vertices(lines) {
                map.node_at(vertex, line)?;
            }
        }
        let stops = map.stops(&ends, options)?;
        let pieces = (0..lines.len()).flat_map(|line| map.cut(line, ends[line], &stops[line]));
        let pieces = pieces.collect_vec();
        if options.snap.is_none() {
            map.refuse_near_misses(&pieces)?;
        }
        Ok(Self { positions: map.nodes.positions, pieces })
    }
}

/// The vertices that a line has in common with an earlier one, unless it is that line in reverse.
fn shared_vertices(lines: &[Line]) -> Vec<(&Line, Position)> {
    let (mut owners, mut routes, mut shared) = (HashMap::new(), HashSet::new(), Vec::new());
    for (index, line) in lines.iter().enumerate() {
        let route = line.path.iter().copied().map(bits).collect_vec();
        if routes.insert(route.iter().rev().copied().collect_vec().min(route)) {
            let is_shared = |at: &Position| *owners.entry(bits(*at)).or_insert(index) != index;
            shared.extend(line.path.iter().copied().filter(is_shared).map(|at| (line, at)));
        }
    }
    shared
}

/// A node on a line's way.
type Stop = (usize, Approach);

struct JunctionFinder<'a> {
    features: &'a Features,
    reach: f64,
    nodes: NodeIndex,
    segments: LineIndex,
}

impl JunctionFinder<'_> {
    fn ends_of(&mut self, line: &Line) -> Result<[usize; 2], Fault> {
        let (&start, &end) = line.path.first().zip(line.path.last()).ok_or_else(|| {
            line.fault("this line has no geometry; give it one, or name the ends of all lines")
        })?;
        Ok([self.node_at(start, line)?, self.node_at(end, line)?])
    }

    /// The nearest node within reach, or else a new one.
    fn node_at(&mut self, position @ [x, y]: Position, line: &Line) -> Result<usize, Fault> {
        match self.nodes.near(position, self.reach).take(2).collect_vec()[..] {
            [(_, nearest), (_, next)] if nearest == next => Err(line.fault(format!(
                "two points are equally near this line at {x}, {y}; remove one, or give the lines \
                 a source and a target"
            ))),
            [(node, _), ..] => Ok(node),
            [] if self.nodes.positions.len() == Network::MAX_NODES => {
                Err(line.fault(too_many("nodes", Network::MAX_NODES)))
            }
            [] => Ok(self.nodes.add(position)),
        }
    }

    fn placed_nodes(&self) -> impl Iterator<Item = (usize, Position)> {
        self.nodes.positions.iter().enumerate().filter_map(|(node, &at)| Some((node, at?)))
    }

    /// The nodes that each line meets between its ends.
    fn stops(&self, ends: &[[usize; 2]], options: &Options) -> Result<Vec<Vec<Stop>>, Fault> {
        let (mut stops, mut links) = (vec![Vec::new(); ends.len()], ends.len());
        for (node, position @ [x, y]) in self.placed_nodes() {
            let passing = self.segments.near(position, self.reach).into_iter();
            for approach in passing.filter(|approach| !ends[approach.line].contains(&node)) {
                let line = &self.features.lines[approach.line];
                if options.split_lines.is_none() {
                    return Err(line.fault(message!(
                        "this line meets a point or another line on its way, at {}, {}; say \
                         --split-lines=yes if they join there, or --split-lines=no if it passes \
                         by",
                        x,
                        y
                    )));
                }
                links += 1;
                if links > Network::MAX_LINKS {
                    return Err(line.fault(too_many("links", Network::MAX_LINKS)));
                }
                stops[approach.line].push((node, approach));
            }
        }
        Ok(stops)
    }

    fn cut(&self, line: usize, [source, target]: [usize; 2], stops: &[Stop]) -> Vec<Piece> {
        let (path, geometry) = (&self.features.lines[line].path, self.features.geometry);
        let along = |&&(_, at): &&Stop| {
            (at.vertex, geometry.length(&[path[at.vertex], at.position]).to_bits())
        };
        let is_cut = !stops.is_empty();
        let stops =
            stops.iter().sorted_by_key(along).map(|&(node, at)| (node, at.vertex, at.position));
        let last = path.len() - 1;
        let stops =
            itertools::chain!([(source, 0, path[0])], stops, [(target, last - 1, path[last])]);
        let piece = |((from, after, start), (to, before, end)): ((_, usize, _), (_, usize, _))| {
            let mut route = [&[start], &path[after + 1..before + 1], &[end]].concat();
            // A cut at a vertex would have that vertex twice.
            if is_cut && !route.iter().all_equal() {
                route.dedup();
            }
            Piece { line, ends: [from, to], length: geometry.length(&route), route }
        };
        stops.tuple_windows().map(piece).collect()
    }

    fn refuse_near_misses(&self, pieces: &[Piece]) -> Result<(), Fault> {
        let Features { points, lines, geometry } = self.features;
        let lengths = pieces.iter().map(|piece| piece.length).sorted_by(f64::total_cmp);
        let median = lengths.into_iter().nth(pieces.len() / 2).unwrap_or(0.0);
        let (scale, unit) = if *geometry == Geometry::Globe { (1e3, " m") } else { (1.0, "") };
        let reach = NEAR_MISS * median * scale;
        let mut attached = vec![Vec::new(); self.nodes.positions.len()];
        pieces
            .iter()
            .for_each(|piece| piece.ends.iter().for_each(|&end| attached[end].push(piece)));
        let is_a_point_bare = attached[..points.len()].iter().any(Vec::is_empty);
        for (node, position @ [x, y]) in self.placed_nodes() {
            let (own, is_point) = (&attached[node], node < points.len());
            let neighbours: HashSet<_> = own.iter().flat_map(|piece| piece.ends).collect();
            let is_loose = own.len() == usize::from(!is_point);
            let missed_node =
                || self.nodes.near(position, reach).find(|near| !neighbours.contains(&near.0));
            // The lines at the other end of a short spur are near it in any case.
            let is_beside = |line| {
                neighbours.iter().any(|&it| attached[it].iter().any(|piece| piece.line == line))
            };
            let missed_line =
                || self.segments.near(position, reach).into_iter().find(|it| !is_beside(it.line));
            let miss = if !is_point && let Some((_, distance)) = missed_node() {
                format!("is {distance:.3}{unit} from another node")
            } else if is_loose && let Some(Approach { distance, .. }) = missed_line() {
                format!("is {distance:.3}{unit} from a line")
            } else if is_loose && !is_point && is_a_point_bare {
                "is at no point, and some points have no line".into()
            } else {
                continue;
            };
            let of_line = || own.first().map(|piece| &lines[piece.line].properties);
            let feature = points.get(node).map(|point| &point.properties).or_else(of_line);
            let what = if is_point { "the point" } else { "a line's end" };
            return Err(Fault::at(
                feature.map_or(0, |feature| feature.offset),
                message!(
                    "{} at {}, {} {}; say --snap=DISTANCE to join what is that near, or --snap=0 \
                     to keep it apart",
                    what,
                    x,
                    y,
                    miss
                ),
            ));
        }
        Ok(())
    }
}
