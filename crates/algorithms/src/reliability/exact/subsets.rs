//! A recurrence over node subsets, for small dense networks whose frontier is nearly all of them.
//!
//! A set is disconnected when the component of its anchor is some smaller set T, so
//! U(S) = sum over T of R(T) * P(every link from T to the rest of S is down).

use crate::reliability::{Connection, Reliability};

/// Past this the 3^n steps take minutes.
const MAX_NODES: usize = 20;

pub(super) fn work(nodes: usize) -> f64 {
    if nodes > MAX_NODES { f64::INFINITY } else { 2.0 * 3u64.pow(nodes as u32 - 1) as f64 }
}

/// Returns `None` if the tables do not fit. It does so too if the network is unreliable, since R =
/// 1 - U would then lose its digits.
pub(super) fn reliability(
    nodes: usize,
    connections: &[Connection],
    bytes: usize,
) -> Option<Reliability> {
    // The last node is the anchor, and sets are masks over the others.
    let anchor = nodes - 1;
    if nodes > MAX_NODES || (nodes + 2) * size_of::<f64>() > bytes >> anchor {
        return None;
    }
    let mut down = vec![vec![1.0; nodes]; nodes];
    for &Connection { ends: [source, target], reliability } in connections {
        down[source][target] *= reliability.down;
        down[target][source] = down[source][target];
    }
    if down.iter().map(|row| row.iter().product::<f64>()).sum::<f64>() > 0.5 {
        return None;
    }
    // For each node and each set of lower nodes, the chance that all links between them are down.
    let apart: Vec<Vec<f64>> = (0..anchor).map(|node| products(&down[node][..node])).collect();
    let mut connected = vec![1.0; 1 << anchor];
    let mut splits = vec![(0, 1.0); 1 << anchor];
    let mut disconnected = 0.0;
    for set in 1..1usize << anchor {
        splits[0] = (0, 1.0);
        let mut count = 1;
        for node in (0..anchor).filter(|node| set >> node & 1 == 1) {
            let lower = set & ((1 << node) - 1);
            let (without, with) = splits.split_at_mut(count);
            for ((side, cut), joined) in without.iter_mut().zip(with) {
                *joined = (*side | 1 << node, *cut * apart[node][lower ^ *side]);
                *cut *= apart[node][*side] * down[node][anchor];
            }
            count *= 2;
        }
        disconnected = splits[..count - 1].iter().map(|&(side, cut)| connected[side] * cut).sum();
        connected[set] = 1.0 - disconnected;
    }
    (disconnected <= 0.5).then_some(Reliability { up: 1.0 - disconnected, down: disconnected })
}

/// The product of every subset of `factors`, indexed by mask.
fn products(factors: &[f64]) -> Vec<f64> {
    factors.iter().fold(vec![1.0], |without, factor| {
        without.iter().copied().chain(without.iter().map(|product| product * factor)).collect()
    })
}
