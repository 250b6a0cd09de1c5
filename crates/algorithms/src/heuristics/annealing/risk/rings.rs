//! Chooses links that close rings where a service's design is too weak.
//!
//! Each step down the tree from the sources adds some risk to all the sites below it. A new link makes a ring with the
//! tree's path between its ends, and saves most of the risk along that path.

use super::service::ServiceRisk;
use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign};
use crate::sort::sort_by_number;

/// Links are taken down to this share of the best one's worth for its cost.
const LEAST_WORTH: f64 = 0.2;

const UNREACHED: usize = usize::MAX;

impl ServiceRisk<'_> {
    /// Links whose rings overlap little. The design must be the one that was estimated last.
    pub fn ring_links(&self, state: &CurrentDesign, candidates: &CandidateLists) -> Vec<usize> {
        let (tree, risks) = (&self.whole.cuts.tree, &self.whole.risks);
        let (parent, mut ranks) =
            (|rank: usize| tree.parents[rank] as usize, vec![UNREACHED; state.around.len()]);
        tree.order.iter().zip(0..).skip(1).for_each(|(&node, rank)| ranks[node] = rank);

        // What each step is worth: its risk, times the concern for the sites below it.
        let concern = |(&node, &risk): (&usize, &f64)| self.concern(node, risk, &state.around);
        let mut worths: Vec<_> = tree.order.iter().zip(risks).map(concern).collect();
        for rank in (1..worths.len()).rev() {
            worths[parent(rank)] += worths[rank];
            worths[rank] *= (risks[rank] - risks[parent(rank)]).max(0.0);
        }
        let path = |ends: [usize; 2]| {
            let up = |&[one, other]: &[usize; 2]| Some([parent(one.max(other)), one.min(other)]);
            let pairs =
                std::iter::successors(Some(ends), up).take_while(|[one, other]| one != other);
            pairs.map(|[one, other]| one.max(other))
        };
        let mut offers = Vec::new();
        for (node, list) in candidates.at.iter().enumerate().filter(|it| ranks[it.0] != UNREACHED) {
            for to in list
                .iter()
                .filter(|to| ranks[to.neighbour] != UNREACHED && !state.design.contains(to.link))
            {
                let (ends, cost) =
                    ([ranks[node], ranks[to.neighbour]], state.network.links()[to.link].cost);
                let worth: f64 = path(ends).map(|rank| worths[rank]).sum();
                offers.extend((worth > 0.0).then_some((
                    worth / (cost + candidates.cost_spread),
                    worth,
                    ends,
                    to.link,
                )));
            }
        }
        sort_by_number(&mut offers, |it| -it.0);
        let least = offers.first().map_or(0.0, |best| LEAST_WORTH * best.0);
        let is_taken = |&&(_, worth, ends, _): &&(f64, f64, [usize; 2], usize)| {
            let is_new = path(ends).map(|rank| worths[rank]).sum::<f64>() > worth / 2.0;
            path(ends).filter(|_| is_new).for_each(|rank| worths[rank] = 0.0);
            is_new
        };
        offers.iter().take_while(|it| it.0 >= least).filter(is_taken).map(|it| it.3).collect()
    }
}
