//! Random labels that tell which sets of links are cuts (Pritchard and Thurimella 2011).

use crate::Rng;
use crate::network::Incidence;

/// Tells the cuts apart that a link is in. A set of links is a cut exactly when their `cycles` cancel
/// under XOR, and it parts the window's nodes unless their `paths` cancel too.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label {
    pub cycles: u64,
    pub paths: u64,
}

/// Each fixed link with its ends and its label, from a forest that grows out of the window.
pub fn labelled(
    around: &[Vec<Incidence>],
    window: &[usize],
    is_fixed: impl Fn([usize; 2], usize) -> bool,
) -> Vec<([usize; 2], usize, Label)> {
    let (mut ranks, mut sums) =
        (vec![usize::MAX; around.len()], vec![Label::default(); around.len()]);
    let (mut order, mut links, mut rng) = (Vec::new(), Vec::new(), Rng::new(0));
    let mut tree = Vec::with_capacity(around.len());
    for &root in window {
        sums[root].paths = rng.bits();
        if ranks[root] != usize::MAX {
            continue;
        }
        let mut rank = order.len();
        ranks[root] = rank;
        order.push(root);
        while let Some(&node) = order.get(rank) {
            for &Incidence { neighbour, link } in &around[node] {
                if ranks[neighbour] < rank || !is_fixed([node, neighbour], link) {
                    continue;
                }
                if ranks[neighbour] == usize::MAX {
                    ranks[neighbour] = order.len();
                    order.push(neighbour);
                    tree.push(([node, neighbour], link));
                } else {
                    let label = Label { cycles: rng.bits(), paths: 0 };
                    sums[node].cycles ^= label.cycles;
                    sums[neighbour].cycles ^= label.cycles;
                    links.push(([node, neighbour], link, label));
                }
            }
            rank += 1;
        }
    }
    for (ends @ [parent, child], link) in tree.into_iter().rev() {
        let label = sums[child];
        sums[parent].cycles ^= label.cycles;
        sums[parent].paths ^= label.paths;
        links.push((ends, link, label));
    }
    links
}
