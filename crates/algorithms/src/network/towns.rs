//! The clusters of a network's nodes, at each scale of length.

use super::Components;
use crate::sort::sort_by_number;

/// The finest towns hang together by links of up to this many times the median in a spanning tree. Each further
/// scale allows links that are so many times as long again.
const SCALE_STEP: f64 = 3.0;

/// A scale is left out unless it has at most this share of the towns of the scale below.
const FEWER_TOWNS: f64 = 0.6;

pub(crate) struct Scale {
    /// The number of each node's town, from 0.
    pub towns: Vec<usize>,
    pub count: usize,
    /// The median length of the tree's links between these towns.
    pub length: f64,
}

impl Scale {
    /// The scales of a minimum spanning `tree`, from fine to coarse. In the first, each node is a town. Evenly
    /// spread nodes have no other.
    pub fn all(nodes: usize, tree: &[([usize; 2], f64)]) -> Vec<Self> {
        let (mut tree, mut towns) = (tree.to_vec(), Components::new(nodes));
        sort_by_number(&mut tree, |link| link.1);
        let first =
            Self::of(&mut towns, nodes, &tree[tree.partition_point(|link| link.1 == 0.0)..]);
        let (mut reach, mut scales) = (SCALE_STEP * first.length, vec![first]);
        for (place, &(ends, length)) in tree.iter().enumerate() {
            let finer = scales[scales.len() - 1].count as f64;
            if length > reach && towns.count() > 2 && towns.count() as f64 <= FEWER_TOWNS * finer {
                scales.push(Self::of(&mut towns, nodes, &tree[place..]));
            }
            while length > reach {
                reach *= SCALE_STEP;
            }
            towns.join(ends);
        }
        scales
    }

    fn of(components: &mut Components, nodes: usize, between: &[([usize; 2], f64)]) -> Self {
        let (mut towns, mut count) = (Vec::with_capacity(nodes), 0);
        for node in 0..nodes {
            // A component's root is its lowest node, so it has its number already.
            let root = components.root(node);
            towns.push(if root == node { count } else { towns[root] });
            count += usize::from(root == node);
        }
        Self { towns, count, length: between.get(between.len() / 2).map_or(0.0, |link| link.1) }
    }
}

#[cfg(test)]
#[test]
fn three_towns_on_a_line_are_a_scale_and_even_steps_are_none() {
    let line = |lengths: &[f64]| {
        lengths.iter().zip(0..).map(|(&it, node)| ([node, node + 1], it)).collect::<Vec<_>>()
    };
    let scales = Scale::all(8, &line(&[1.0, 1.0, 50.0, 2.0, 60.0, 0.0, 1.0]));
    assert_eq!(
        (scales.len(), &scales[1].towns[..], scales[1].length),
        (2, &[0, 0, 0, 1, 1, 2, 2, 2][..], 60.0)
    );
    assert_eq!(Scale::all(5, &line(&[1.0, 2.0, 1.5, 1.0])).len(), 1);
}
