//! Where to draw the nodes.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use itertools::Itertools;

use crate::instance::Instance;

pub(super) type Point = [f64; 2];

/// Nodes keep their distances from up to this many others, which stand for the rest.
const MOST_PIVOTS: usize = 200;

/// Stress majorisation makes about this many steps for pairs of nodes, in so many rounds.
const STRESS_WORK: usize = 50_000_000;
const ROUNDS: [usize; 2] = [3, 300];

/// What stands for the hops between nodes that no path joins.
const APART: f64 = 3.0;

/// A point for each node, with y upwards: the one that is `given`, if there is one.
pub(super) fn place(instance: &Instance, given: &[Option<Point>], links: &[usize]) -> Vec<Point> {
    let known = given.iter().flatten().copied().collect_vec();
    if known.len() == given.len() {
        return known;
    }
    let neighbours = neighbours(instance, links);
    if known.is_empty() {
        return by_stress(&neighbours);
    }
    let [width, height] = extent(&known).1;
    let point = |(node, nearest): (usize, Option<(f64, usize)>)| {
        // A node without coordinates goes beside the nearest that has them.
        let beside = nearest.and_then(|(hops, other)| Some((hops, given[other]?)));
        let (hops, [x, y]) = beside.unwrap_or((APART, known[0]));
        let [dx, dy] = on_circle(node as f64 * 0.382, hops * 0.04 * width.max(height).max(1e-9));
        [x + dx, y + dy]
    };
    nearest_of(given.iter().positions(Option::is_some), &neighbours)
        .into_iter()
        .enumerate()
        .map(point)
        .collect()
}

/// A node that `links` do not reach hangs on its cheapest candidate link.
fn neighbours(instance: &Instance, links: &[usize]) -> Vec<Vec<usize>> {
    let (all, mut neighbours) = (instance.network.links(), vec![Vec::new(); instance.nodes.len()]);
    let by_cost = all.iter().sorted_by(|one, other| one.cost.total_cmp(&other.cost));
    for (place, link) in links.iter().map(|&link| &all[link]).chain(by_cost).enumerate() {
        let [source, target] = link.ends;
        if place < links.len() || neighbours[source].is_empty() || neighbours[target].is_empty() {
            neighbours[source].push(target);
            neighbours[target].push(source);
        }
    }
    neighbours
}

/// The lowest corner and the size of the box around `points`.
pub(super) fn extent(points: &[Point]) -> (Point, Point) {
    let along = |axis: usize| points.iter().map(move |point| point[axis]);
    let low = [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min));
    (low, [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max) - low[axis]))
}

fn on_circle(turns: f64, radius: f64) -> Point {
    [radius * (TAU * turns).cos(), radius * (TAU * turns).sin()]
}

/// Gives each node the nearest of `starts`, and the hops to it.
fn nearest_of(
    starts: impl IntoIterator<Item = usize>,
    neighbours: &[Vec<usize>],
) -> Vec<Option<(f64, usize)>> {
    let mut nearest = vec![None; neighbours.len()];
    let mut queue: VecDeque<_> = starts.into_iter().map(|start| (start, 0.0, start)).collect();
    while let Some((node, hops, start)) = queue.pop_front() {
        if nearest[node].is_none() {
            nearest[node] = Some((hops, start));
            queue.extend(neighbours[node].iter().map(|&next| (next, hops + 1.0, start)));
        }
    }
    nearest
}

/// Nodes that are each as far as can be from those before, with their hops to all the nodes.
fn pivots(neighbours: &[Vec<usize>]) -> Vec<(usize, Vec<f64>)> {
    let (mut nearest, mut next) = (vec![f64::INFINITY; neighbours.len()], 0);
    let pivot = |_| {
        let (pivot, found) = (next, nearest_of([next], neighbours));
        let hops = found.into_iter().map(|it| it.map_or(APART, |(hops, _)| hops)).collect_vec();
        nearest.iter_mut().zip(&hops).for_each(|(least, &hops)| *least = least.min(hops));
        next = nearest.iter().position_max_by(|one, other| one.total_cmp(other)).unwrap_or(0);
        (pivot, hops)
    };
    (0..neighbours.len().min(MOST_PIVOTS)).map(pivot).collect()
}

/// Stress majorisation: moves each node to where its distances best match its hops.
fn by_stress(neighbours: &[Vec<usize>]) -> Vec<Point> {
    let (nodes, pivots) = (neighbours.len(), pivots(neighbours));
    let hops = |pivot: usize, node: usize| pivots[pivot % pivots.len()].1[node];
    let start = |node: usize| {
        let [x, y] = on_circle(node as f64 * 0.382, 0.5);
        [x + hops(0, node) - hops(1, node), y + hops(2, node) - hops(3, node)]
    };
    let mut points = (0..nodes).map(start).collect_vec();
    for _ in 0..(STRESS_WORK / (nodes * pivots.len())).clamp(ROUNDS[0], ROUNDS[1]) {
        for node in 0..nodes {
            let (mut sum, mut weights) = ([0.0; 2], 0.0);
            let far =
                pivots.iter().map(|(pivot, hops)| (*pivot, hops[node])).filter(|it| it.1 > 1.0);
            for (other, ideal) in far.chain(neighbours[node].iter().map(|&other| (other, 1.0))) {
                let away = [0, 1].map(|axis| points[node][axis] - points[other][axis]);
                let (weight, length) = (ideal.powi(-2), away[0].hypot(away[1]).max(1e-9));
                sum = [0, 1].map(|axis| {
                    sum[axis] + weight * (points[other][axis] + ideal * away[axis] / length)
                });
                weights += weight;
            }
            points[node] = sum.map(|total| total / weights);
        }
    }
    points
}
