//! How a subproblem is split.
//!
//! The relaxation sees the cuts around a node's neighbours only once the node is closed, and those
//! matter most where the node is weak. So the search closes the weakest nodes first.

use super::relaxation::{OpenNode, Relaxation};
use super::subproblem::Subproblem;
use crate::Network;

#[derive(Clone, Copy, Debug)]
pub(super) enum Branching {
    /// The link is chosen, or it is dropped.
    Link(usize),
    /// The node takes at most this many of its free links, or it takes more.
    Degree(usize, isize),
}

impl Branching {
    pub fn choose(relaxation: &Relaxation, solution: &[f64]) -> Option<Self> {
        let count = |open: &OpenNode| (open.risk.taken(solution) + 1e-6).floor();
        // A node with few free links is closed in few steps.
        let urgency = |open: &OpenNode| {
            (open.risk.with_links(count(open)) + 1e-3 * relaxation.limit)
                / open.risk.links.len().pow(2) as f64
        };
        let open = relaxation.open.iter().max_by_key(|open| urgency(open).to_bits())?;
        let (count, more) = (count(open) as isize, &relaxation.subproblem.more[open.node]);
        if more.contains(&count) && count < *more.end() && count < open.risk.links.len() as isize {
            return Some(Self::Degree(open.node, count));
        }
        let position =
            open.risk.links.iter().max_by(|&&a, &&b| solution[a].total_cmp(&solution[b]))?;
        Some(Self::Link(relaxation.subproblem.free[*position]))
    }

    /// The two halves, the more promising last.
    pub fn split(self, network: &Network, subproblem: Subproblem) -> [Subproblem; 2] {
        let [mut other, mut promising] = [subproblem.clone(), subproblem];
        match self {
            Self::Link(chosen) => {
                other.fix(network, |_, link| (link == chosen).then_some(false));
                promising.fix(network, |_, link| (link == chosen).then_some(true));
            }
            Self::Degree(node, count) => {
                let (least, most) = other.more[node].clone().into_inner();
                other.more[node] = least.max(count + 1)..=most;
                promising.more[node] = least..=most.min(count);
            }
        }
        [other, promising]
    }
}
