//! Where to draw the nodes.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use crate::formats::{Geometry, Topology};

type Point = [f64; 2];

/// A point for each node, with y upwards: its coordinates if it has any.
pub(super) fn place(topology: &Topology, links: &[usize]) -> Vec<Point> {
    let mut neighbours = vec![Vec::new(); topology.nodes.len()];
    for [source, target] in links.iter().map(|&link| topology.network.links()[link].ends) {
        neighbours[source].push(target);
        neighbours[target].push(source);
    }
    let hops: Vec<_> = (0..neighbours.len()).map(|node| hops_from(node, &neighbours)).collect();
    let known: Vec<_> = topology.nodes.iter().filter_map(|node| node.position).collect();
    if known.is_empty() {
        return by_stress(&hops);
    }
    // A degree of longitude narrows towards the poles.
    let middle = known.iter().map(|point| point[1]).sum::<f64>() / known.len() as f64;
    let narrowing =
        if topology.geometry == Geometry::Globe { middle.to_radians().cos().max(0.2) } else { 1.0 };
    let [width, height] = extent(&known).1;
    let point = |node: usize| {
        // A node without coordinates goes beside the nearest that has them.
        let placed = (0..hops.len())
            .filter_map(|other| Some((hops[node][other], topology.nodes[other].position?)));
        let (hops, [x, y]) = placed.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let [dx, dy] = on_circle(node as f64 * 0.382, hops * 0.04 * width.max(height).max(1e-9));
        [x * narrowing + dx, y + dy]
    };
    (0..hops.len()).map(point).collect()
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

fn hops_from(start: usize, neighbours: &[Vec<usize>]) -> Vec<f64> {
    let mut hops = vec![None; neighbours.len()];
    let mut queue = VecDeque::from([(start, 0.0)]);
    while let Some((node, distance)) = queue.pop_front() {
        if hops[node].is_none() {
            hops[node] = Some(distance);
            queue.extend(neighbours[node].iter().map(|&next| (next, distance + 1.0)));
        }
    }
    hops.into_iter().map(|distance| distance.unwrap_or(3.0)).collect()
}

/// Stress majorisation: moves each node to where its distances best match its hops.
fn by_stress(hops: &[Vec<f64>]) -> Vec<Point> {
    let nodes = hops.len();
    let mut points: Vec<_> =
        (0..nodes).map(|node| on_circle(node as f64 / nodes as f64, 1.0 + hops[0][node])).collect();
    for _ in 0..(50_000_000 / nodes.pow(2)).clamp(10, 300) {
        for node in 0..nodes {
            let (mut sum, mut weights) = ([0.0; 2], 0.0);
            for other in (0..nodes).filter(|&other| other != node) {
                let (ideal, away) = (
                    hops[node][other],
                    [0, 1].map(|axis| points[node][axis] - points[other][axis]),
                );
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
