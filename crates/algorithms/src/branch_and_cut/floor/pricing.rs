//! Finds the unlisted links that would shorten a distance tree.
//!
//! A link does so if it brings a node nearer to a terminal, or is shorter than the longest edge on the
//! tree's path between its ends. That edge is the longest between the two ends in Prim's order.

use super::distance_tree::{DistanceTree, Graph};
use super::places::Places;
use crate::Stop;
use crate::branch_and_cut::context::Context;
use crate::deadline::Deadline;
use crate::sort::sort_by_number;

/// Adds the best such link from the `sources` to each node to `graph`, and tells whether there were any.
pub(super) fn add_shortcuts(
    (context, places): (&Context, &Places),
    tree: &DistanceTree,
    sources: &[usize],
    graph: &mut Graph,
    deadline: &Deadline,
) -> Result<bool, Stop> {
    let mut reach = Reach::new(tree);
    let (distances, ranks) =
        (places.extremes(|it| tree.distances[it]), places.extremes(|it| reach.ranks[it] as f64));
    let mut sources: Vec<_> =
        sources.iter().copied().filter(|&it| tree.distances[it].is_finite()).collect();
    sort_by_number(&mut sources, |&node| tree.distances[node]);
    let (mut joined_to, mut best) =
        (vec![usize::MAX; graph.len()], vec![None::<(f64, usize, f64)>; graph.len()]);
    for source in sources {
        deadline.check()?;
        graph[source].iter().for_each(|&(to, _)| joined_to[to as usize] = source);
        let mut radius = None::<f64>;
        let of_cell = |cell: usize| {
            reach.of_nodes(source, ranks[cell].map(|it| it as usize), distances[cell])
        };
        places.visit_within(source, of_cell, |node, least_cost| {
            let most = reach.between(source, node);
            if least_cost < most && joined_to[node] != source {
                radius = Some(radius.map_or(most, |it| it.max(most)));
            }
        });
        let Some((unlisted, radius)) = context.problem.unlisted().zip(radius) else { continue };
        for link in unlisted.links_at(source, context.unit.in_users(radius)) {
            let (node, cost) = (link.other_end(source), context.unit.measure(&link));
            let length = reach.distances[source] + cost;
            if link.reliability > 0.0
                && joined_to[node] != source
                && cost < reach.between(source, node)
            {
                reach.distances[node] = reach.distances[node].min(length);
                if best[node].is_none_or(|(least, ..)| length < least) {
                    best[node] = Some((length, source, cost));
                }
            }
        }
    }
    for (node, (_, source, cost)) in
        best.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)))
    {
        graph[node].push((source as u32, cost));
        graph[source].push((node as u32, cost));
    }
    Ok(best.iter().any(Option::is_some))
}

/// The cost below which a link shortens the tree.
struct Reach {
    /// They fall as shortcuts are found, so that fewer links look like further ones.
    distances: Vec<f64>,
    /// Each node's rank in Prim's order. Those that it did not reach come last.
    ranks: Vec<usize>,
    /// For each power of two, the longest edge among that many from each rank on.
    longest: Vec<Vec<f64>>,
}

impl Reach {
    fn new(tree: &DistanceTree) -> Self {
        let count = tree.distances.len();
        let (mut nodes, mut lengths): (Vec<_>, Vec<_>) = tree.order.iter().copied().unzip();
        nodes.extend((0..count).filter(|&node| tree.distances[node].is_infinite()));
        lengths.resize(count, 0.0);
        let mut ranks = vec![0; count];
        nodes.iter().zip(0..).for_each(|(&node, rank)| ranks[node] = rank);
        let mut longest = vec![lengths];
        for power in 0..count.ilog2() as usize {
            let halves = longest[power].iter().zip(&longest[power][1 << power..]);
            longest.push(halves.map(|(one, other)| one.max(*other)).collect());
        }
        Self { distances: tree.distances.clone(), ranks, longest }
    }

    /// The longest edge that joined a node of a rank above `low`, up to `high`.
    #[inline]
    fn bottleneck(&self, low: usize, high: usize) -> f64 {
        let Some(power) = (high - low).checked_ilog2() else { return 0.0 };
        let level = &self.longest[power as usize];
        level[low + 1].max(level[high + 1 - (1 << power)])
    }

    #[inline]
    fn between(&self, source: usize, node: usize) -> f64 {
        self.of_nodes(source, [self.ranks[node]; 2], [self.distances[node]; 2])
    }

    /// The most for any node whose rank and distance lie between these extremes.
    #[inline]
    fn of_nodes(
        &self,
        source: usize,
        [first, last]: [usize; 2],
        [nearest, farthest]: [f64; 2],
    ) -> f64 {
        let rank = self.ranks[source];
        (self.bottleneck(rank.min(first), rank.max(last)) - nearest).max(farthest)
            - self.distances[source]
    }
}
