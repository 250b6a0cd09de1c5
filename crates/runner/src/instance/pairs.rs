//! Every pair of sites as a candidate link. Of many sites, only the pairs that good designs could take
//! are listed, and the others are made when a lower bound asks for them.

use std::collections::HashSet;

use delaunator::{Point, triangulate};
use itertools::Itertools;
use netrel_algorithms::{Link, Network, Rng, Unlisted};

use super::by_length::ByLength;
use super::node_index::NodeIndex;
use super::{Geometry, ascending};

/// Up to so many nodes, all the pairs are listed.
pub const MOST_NODES_FOR_ALL: usize = 500;

/// A node lists its nearest neighbours until their links are this many times as strong as it needs,
/// within the limits below.
const SPARE_STRENGTH: f64 = 3.0;
const FEWEST_NEIGHBOURS: usize = 12;
const MOST_NEIGHBOURS: usize = 100;

/// Both ends of an edge of the triangulation are also joined to so many of the other end's nearest, so
/// that several links reach from one cluster to the next.
const NEAR_AN_END: usize = 2;

/// With terminals, each further list of near pairs is among one in so many of the last one's sites.
const THINNING: usize = 4;

/// A rule for the cost of a link.
#[derive(Clone, Debug)]
pub struct Distances {
    pub between: fn([f64; 2], [f64; 2]) -> f64,
    /// The coordinates in the form that the rule takes.
    pub points: Vec<[f64; 2]>,
    /// A cost, with 1 added for rounding, is at least this share of the straight line or of the arc.
    pub least_share: f64,
}

/// Where the cost of a new link comes from.
#[derive(Clone, Debug)]
pub enum CostRule {
    Given(Distances),
    /// So much for each unit of the straight line or of the arc.
    ByLength(f64),
}

/// Where the reliability of a new link comes from.
#[derive(Clone, Copy, Debug)]
pub enum ReliabilityRule {
    Given(f64),
    ByLength(ByLength),
}

#[derive(Debug)]
pub struct Pairs {
    geometry: Geometry,
    positions: Vec<[f64; 2]>,
    index: NodeIndex,
    costs: CostRule,
    reliability: ReliabilityRule,
    /// The lower node first.
    listed: HashSet<[usize; 2]>,
}

impl Pairs {
    /// The pairs that are `listed` have links already.
    pub fn new(
        (geometry, positions): (Geometry, Vec<[f64; 2]>),
        costs: CostRule,
        reliability: ReliabilityRule,
        listed: HashSet<[usize; 2]>,
    ) -> Self {
        let index = NodeIndex::new(geometry, positions.iter().copied().map(Some).collect());
        Self { geometry, positions, index, costs, reliability, listed }
    }

    /// Lists the further pairs that a design for `target` could use. `None` if all the pairs fit a
    /// network, and some node needs more than a few of them.
    ///
    /// A route between distant terminals needs long links. So the near pairs are listed again among ever
    /// fewer of the other sites, and at last among the terminals alone.
    pub fn list_near(
        &mut self,
        target: f64,
        terminals: Option<&[usize]>,
    ) -> Option<Vec<[usize; 2]>> {
        let nodes = self.positions.len();
        let needed = SPARE_STRENGTH * (nodes as f64 / (1.0 - target).max(f64::EPSILON)).ln();
        let mut sites = (0..nodes).collect_vec();
        let (mut pairs, is_cut_short) = self.near_among(&sites, &self.index, needed);
        if is_cut_short && nodes * (nodes - 1) / 2 <= Network::MAX_LINKS {
            return None;
        }
        if let Some(terminals) = terminals {
            let terminals: HashSet<_> = terminals.iter().copied().collect();
            Rng::new(0).shuffle(&mut sites);
            sites.sort_by_key(|site| !terminals.contains(site));
            while sites.len() > terminals.len() {
                sites.truncate((sites.len() / THINNING).max(terminals.len()));
                let mut positions = vec![None; nodes];
                sites.iter().for_each(|&site| positions[site] = Some(self.positions[site]));
                pairs.extend(
                    self.near_among(&sites, &NodeIndex::new(self.geometry, positions), needed).0,
                );
            }
        }
        Some(pairs.into_iter().filter(|&pair| self.listed.insert(pair)).sorted().collect())
    }

    /// Lists one more pair, and returns its link unless it was listed already.
    pub fn list(&mut self, ends: [usize; 2]) -> Option<Link> {
        (ends[0] != ends[1] && self.listed.insert(ascending(ends))).then(|| self.link(ends))
    }

    /// The near pairs of these sites, which are those of `index`. Also tells whether any site has too few.
    fn near_among(
        &self,
        sites: &[usize],
        index: &NodeIndex,
        strength: f64,
    ) -> (Vec<[usize; 2]>, bool) {
        let mut nearest = vec![Vec::new(); self.positions.len()];
        sites.iter().for_each(|&site| nearest[site] = self.nearest(site, index, strength));
        let around = |node: usize| nearest[node].iter().copied().take(NEAR_AN_END).chain([node]);
        let across = self.triangulation(sites).into_iter().flat_map(|[one, other]| {
            let from_one = around(other).map(move |near| [one, near]);
            from_one.chain(around(one).map(move |near| [near, other]))
        });
        let near =
            nearest.iter().zip(0..).flat_map(|(near, node)| near.iter().map(move |&it| [node, it]));
        let pairs = near.chain(across).filter(|[one, other]| one != other).map(ascending);
        (pairs.collect(), nearest.iter().any(|near| near.len() == MOST_NEIGHBOURS))
    }

    /// The nearest nodes that are not joined to `node` yet, until their links have this strength.
    fn nearest(&self, node: usize, index: &NodeIndex, strength: f64) -> Vec<usize> {
        let (mut near, mut missing) = (Vec::new(), strength);
        for other in self.unlisted_near(node, index, f64::INFINITY).take(MOST_NEIGHBOURS) {
            missing += (1.0 - self.reliability([node, other])).ln();
            near.push(other);
            if near.len() >= FEWEST_NEIGHBOURS && missing <= 0.0 {
                break;
            }
        }
        near
    }

    fn unlisted_near(
        &self,
        node: usize,
        index: &NodeIndex,
        reach: f64,
    ) -> impl Iterator<Item = usize> {
        let near = index.near(self.positions[node], reach).map(|(other, _)| other);
        near.filter(move |&other| other != node && !self.listed.contains(&ascending([node, other])))
    }

    /// Delaunay's edges, which hold a minimum spanning tree. Of sites in a line, the hull is all there is.
    fn triangulation(&self, sites: &[usize]) -> Vec<[usize; 2]> {
        let flat = sites.iter().map(|&site| self.geometry.conformal(self.positions[site]));
        let found = triangulate(&flat.map(|[x, y]| Point { x, y }).collect_vec());
        let sides =
            found.triangles.as_chunks().0.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let edges = sides.chain(found.hull.iter().copied().array_windows());
        let mut edges = edges.map(|ends| ends.map(|end| sites[end])).collect_vec();
        // It leaves out a site that stands on another, whose nearest may all be left out too.
        let mut order = sites.to_vec();
        order.sort_by_key(|&node| self.positions[node].map(f64::to_bits));
        let stacked = order.into_iter().array_windows();
        edges.extend(stacked.filter(|&[one, next]| self.positions[one] == self.positions[next]));
        edges.into_iter().map(ascending).sorted().dedup().collect()
    }

    fn link(&self, ends: [usize; 2]) -> Link {
        let ends @ [source, target] = ascending(ends);
        let cost = match &self.costs {
            CostRule::Given(distances) => distances.of(ends),
            CostRule::ByLength(rate) => self.length(ends) * rate,
        };
        Link::new(source, target, cost, self.reliability(ends))
    }

    fn length(&self, ends: [usize; 2]) -> f64 {
        self.geometry.length(&ascending(ends).map(|end| self.positions[end]))
    }

    fn reliability(&self, ends: [usize; 2]) -> f64 {
        match self.reliability {
            ReliabilityRule::Given(reliability) => reliability,
            ReliabilityRule::ByLength(rule) => {
                1.0 - rule.unreliability(self.length(ends) * rule.scale)
            }
        }
    }

    /// A cost, plus the second number for rounding, is at least the first times the distance in the index.
    fn least_cost_rule(&self) -> (f64, f64) {
        // The index has metres on the globe, where lengths are rounded to them.
        let (unit, rounding) =
            if self.geometry == Geometry::Globe { (1e-3, 1e-3) } else { (1.0, 0.0) };
        match &self.costs {
            CostRule::Given(distances) => (unit * distances.least_share, 1.0 + rounding),
            CostRule::ByLength(rate) => (unit * rate, rounding * rate),
        }
    }
}

impl Unlisted for Pairs {
    fn links_at(&self, node: usize, cost: f64) -> Vec<Link> {
        let (rate, rounding) = self.least_cost_rule();
        // Lengths in the plane are rounded to nine digits.
        let near = self.unlisted_near(node, &self.index, (cost + rounding) / rate * (1.0 + 1e-8));
        near.map(|other| self.link([node, other])).collect()
    }

    fn places(&self) -> Option<(Vec<[f64; 3]>, f64)> {
        let (rate, rounding) = self.least_cost_rule();
        let place = |&position| self.geometry.in_space(position).map(|it| it * rate);
        Some((self.positions.iter().map(place).collect(), rounding))
    }
}

impl Distances {
    pub fn of(&self, [source, target]: [usize; 2]) -> f64 {
        (self.between)(self.points[source], self.points[target])
    }
}
