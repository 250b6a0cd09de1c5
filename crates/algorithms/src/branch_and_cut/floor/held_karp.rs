//! Held and Karp's bound on a tour through the terminals, along shortest paths.
//!
//! Links that cross every cut between terminals twice cost no less than this bound.

use std::time::Instant;

use super::distance_tree::{DistanceTree, Graph};
use super::places::Places;
use super::pricing;
use crate::branch_and_cut::context::Context;
use crate::branch_and_cut::tolerances::SUM_ERROR;
use crate::deadline::Deadline;
use crate::network::towns::Scale;
use crate::sort::sort_by_number;

/// The ascent makes as many steps as visit so many links, within these limits.
const LINK_VISITS: usize = 50_000_000;
const STEPS: [usize; 2] = [20, 400];

/// A penalty moves by the first of these shares of a scale's length at first, and by the second at last.
const STEP_SIZES: [f64; 2] = [0.25, 0.003];

/// The share of each direction that the next one keeps, which damps zigzags.
const MOMENTUM: f64 = 0.5;

/// A step counts at most this many links too many or too few.
const MOST_EXCESS: f64 = 4.0;

/// Penalties can lean on the links that the graph lacks. If the bound keeps less than this share once it has
/// them, the ascent is made again, up to so many times. One that has no time gives no penalties.
const KEPT_SHARE: f64 = 0.98;
const MOST_ASCENTS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub tree: f64,
    pub tour: f64,
}

pub(super) struct HeldKarp<'a> {
    context: &'a Context<'a>,
    places: Option<&'a Places>,
    /// Unlisted links are priced until then.
    deadline: &'a Deadline,
    terminals: Vec<usize>,
    /// The listed links, and those unlisted ones that have mattered.
    graph: Graph,
}

impl<'a> HeldKarp<'a> {
    pub fn new(context: &'a Context, places: Option<&'a Places>, deadline: &'a Deadline) -> Self {
        let network = context.problem.network();
        let links_at = |node| {
            let links = network.incident(node).iter();
            let priced = links.map(|to| (to.neighbour as u32, context.price(to.link)));
            priced.filter(|it| it.1.is_finite()).collect()
        };
        Self {
            context,
            places,
            deadline,
            terminals: network.terminals(),
            graph: (0..network.nodes()).map(links_at).collect(),
        }
    }

    /// The lengths in the terminals' spanning tree, the longest first, unless the listed links leave them apart.
    /// Unlisted links may make it shorter.
    pub fn tree_of_listed_links(&self) -> Option<Vec<f64>> {
        let tree =
            DistanceTree::new(&self.graph, &self.terminals, &vec![0.0; self.terminals.len()])?;
        let mut lengths: Vec<_> = tree.edges.iter().map(|edge| edge.1).collect();
        sort_by_number(&mut lengths, |length| -length);
        Some(lengths)
    }

    /// Returns `None` if time runs out.
    pub fn without_penalties(&mut self) -> Option<Bounds> {
        self.over_all_links(&vec![0.0; self.terminals.len()])
    }

    /// The best bound on a tour that penalties give, or 0 if time runs out.
    pub fn with_penalties(&mut self, deadline: &Deadline) -> f64 {
        let mut best = 0.0f64;
        for _ in 0..MOST_ASCENTS {
            let (hoped_for, penalties) = self.ascend(deadline);
            best = best.max(self.over_all_links(&penalties).map_or(0.0, |bounds| bounds.tour));
            if best >= KEPT_SHARE * hoped_for || self.deadline.check().is_err() {
                break;
            }
        }
        best
    }

    /// Makes subgradient steps, which penalise the terminals of high degree, and likewise whole towns. Returns the best bound on a tour
    /// in the graph, and its penalties.
    fn ascend(&self, deadline: &Deadline) -> (f64, Vec<f64>) {
        let count = self.terminals.len();
        let steps = (LINK_VISITS / self.graph.iter().map(Vec::len).sum::<usize>().max(1))
            .clamp(STEPS[0], STEPS[1]);
        let (started, time) = (Instant::now(), deadline.time_left());
        let (mut penalties, mut direction) = (vec![0.0; count], vec![0.0; count]);
        let (mut best, mut best_penalties, mut scales) = (0.0, penalties.clone(), None);
        for step in 0..steps {
            let by_clock = time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
            let progress = (step as f64 / steps as f64).max(by_clock);
            if progress >= 1.0 || deadline.check().is_err() {
                break;
            }
            let Some(tree) = DistanceTree::new(&self.graph, &self.terminals, &penalties) else {
                break;
            };
            let bounds = bounds_of(&tree, &penalties);
            if bounds.tour > best {
                (best, best_penalties) = (bounds.tour, penalties.clone());
            }
            let [first, last] = STEP_SIZES;
            let size = first * libm::pow(last / first, progress);
            direction.iter_mut().for_each(|it| *it = MOMENTUM * *it - 2.0);
            let edges = tree.edges.iter().chain([longest(&tree)]);
            edges.flat_map(|edge| edge.0).for_each(|end| direction[end] += 1.0);
            for scale in scales.get_or_insert_with(|| Scale::all(count, &tree.edges)).iter() {
                let mut sums = vec![0.0; count];
                scale.towns.iter().zip(&direction).for_each(|(&town, it)| sums[town] += it);
                let step = |town: usize| {
                    size * scale.length * f64::clamp(sums[town], -MOST_EXCESS, MOST_EXCESS)
                };
                penalties
                    .iter_mut()
                    .zip(&scale.towns)
                    .for_each(|(penalty, &town)| *penalty += step(town));
            }
            let least = penalties.iter().copied().fold(f64::INFINITY, f64::min);
            penalties.iter_mut().for_each(|penalty| *penalty -= least);
        }
        (best, best_penalties)
    }

    /// Takes in unlisted links until none could shorten the tree.
    fn over_all_links(&mut self, penalties: &[f64]) -> Option<Bounds> {
        let model = self.context.problem.network().model();
        let junctions: Vec<_> =
            (0..self.graph.len()).filter(|&node| !model.is_terminal(node)).collect();
        loop {
            let tree = DistanceTree::new(&self.graph, &self.terminals, penalties)?;
            let Some(places) = self.places else { return Some(bounds_of(&tree, penalties)) };
            let mut add_from = |sources: &[usize]| {
                pricing::add_shortcuts(
                    (self.context, places),
                    &tree,
                    sources,
                    &mut self.graph,
                    self.deadline,
                )
                .ok()
            };
            // Most shortcuts start at a terminal, and those are the quickest to find.
            if !(add_from(&self.terminals)? || add_from(&junctions)?) {
                return Some(bounds_of(&tree, penalties));
            }
        }
    }
}

fn longest(tree: &DistanceTree) -> &([usize; 2], f64) {
    tree.edges
        .iter()
        .max_by(|one, other| one.1.total_cmp(&other.1))
        .expect("there are two terminals")
}

/// A tour is a spanning tree and one more edge, and pays each penalty twice.
fn bounds_of(tree: &DistanceTree, penalties: &[f64]) -> Bounds {
    let length: f64 = tree.edges.iter().map(|edge| edge.1).sum();
    let rounding = SUM_ERROR * (tree.order.len() as f64).sqrt();
    let tour = (length + longest(tree).1) * (1.0 - rounding) - 2.0 * penalties.iter().sum::<f64>();
    Bounds { tree: length * (1.0 - rounding), tour }
}
