//! How a subproblem is split.
//!
//! The relaxation sees the cuts around a node's neighbours only once the node is closed, and those
//! matter most where the node is weak. So the search closes the weakest nodes first.

use super::relaxation::Relaxation;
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
    pub fn choose(
        network: &Network,
        subproblem: &Subproblem,
        relaxation: &Relaxation,
        solution: &[f64],
        reduced: &[f64],
        room: f64,
    ) -> Option<Self> {
        let weakest = relaxation.open_nodes().map(|(node, links, risk)| {
            let taken: f64 = links.iter().map(|&position| solution[position]).sum();
            let count = (taken + 1e-6) as usize;
            (risk(count), node, links, count as isize)
        });
        let (_, node, links, count) =
            weakest.max_by(|a, b| a.0.total_cmp(&b.0).then(b.3.cmp(&a.3)))?;
        let more = &subproblem.more[node];
        if more.contains(&count) && count < *more.end() && count < links.len() as isize {
            return Some(Self::Degree(node, count));
        }
        let position = links.iter().max_by(|&&a, &&b| solution[a].total_cmp(&solution[b]))?;
        Some(Self::Link(subproblem.free[*position]))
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
