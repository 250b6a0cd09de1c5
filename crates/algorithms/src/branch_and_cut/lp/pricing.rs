//! The reduced costs of links that a programme lacks.

use super::programme::{Added, Programme};
use super::simplex::DualBound;
use crate::branch_and_cut::cost_unit::CostUnit;
use crate::network::Side;
use crate::{Link, Unlisted};

/// What the multipliers of a programme's rows pay for a link that it lacks.
pub struct Prices<'a> {
    /// The dual value of each node's own row, plus half that of the row that counts the links.
    of_nodes: Vec<f64>,
    /// The cuts that have each node on their side, with their multipliers, and the most that those
    /// cuts pay.
    cuts_at: Vec<Vec<(&'a Added, f64)>>,
    most_of_cuts: Vec<f64>,
    /// The same for splits: the cut, the other cut, and what a link is paid.
    splits_at: Vec<Vec<(&'a Side, &'a Side, f64)>>,
}

impl<'a> Prices<'a> {
    /// No link to be priced is stronger than `strongest`.
    pub fn new(programme: &'a Programme, dual: &'a DualBound, strongest: f64) -> Self {
        let nodes = programme.relaxation.network.nodes();
        let of_count = programme.count_row.map_or(0.0, |row| dual.multipliers[row]);
        let (mut of_nodes, mut most_of_cuts) = (vec![of_count / 2.0; nodes], vec![0.0; nodes]);
        for (open, &row) in programme.relaxation.open.iter().zip(&programme.node_rows) {
            of_nodes[open.node] += dual.multipliers[row];
        }
        let (mut cuts_at, mut splits_at) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for added in programme.binding_cuts(dual) {
            let multiplier = dual.multipliers[added.row];
            for node in added.cut.side.members() {
                cuts_at[node].push((added, multiplier));
                most_of_cuts[node] += multiplier * added.coefficient(strongest);
            }
            let Some((split, coefficient)) = added.split() else { continue };
            for node in split.members() {
                splits_at[node].push((&*added.cut.side, split, multiplier * coefficient));
                most_of_cuts[node] += multiplier * coefficient;
            }
        }
        Self { of_nodes, cuts_at, most_of_cuts, splits_at }
    }

    /// The link's reduced cost, or a little less.
    #[inline]
    pub fn reduced_cost(&self, link: &Link, cost: f64) -> f64 {
        let (ends, mut paid) =
            (link.ends, self.of_nodes[link.ends[0]] + self.of_nodes[link.ends[1]]);
        let most = self.most_of_cuts[ends[0]] + self.most_of_cuts[ends[1]];
        if cost > 2.0 * (paid + most) {
            paid += most;
        } else {
            let (strength, cuts) =
                (link.strength(), ends.iter().flat_map(|&end| &self.cuts_at[end]));
            let crossed = cuts.filter(|(added, _)| added.cut.side.separates(ends));
            paid += crossed.map(|(added, price)| price * added.coefficient(strength)).sum::<f64>();
            let splits = ends.iter().flat_map(|&end| &self.splits_at[end]);
            let crossed =
                splits.filter(|(side, split, _)| split.separates(ends) && !side.separates(ends));
            paid += crossed.map(|(.., price)| price).sum::<f64>();
        }
        cost - paid * (1.0 + 1e-12)
    }

    /// The sum of the reduced costs that are negative. Such a link costs less than twice the most that
    /// is paid at one of its ends, so only those are asked for.
    pub fn savings_of(&self, unlisted: &dyn Unlisted, unit: CostUnit) -> f64 {
        let most = |node: usize| (self.of_nodes[node] + self.most_of_cuts[node], node);
        let at_node = |node: usize| {
            let links = unlisted.links_at(node, unit.in_users(2.0 * most(node).0 * (1.0 + 1e-9)));
            let own = links.iter().filter(|link| most(link.other_end(node)) < most(node));
            own.map(|link| self.reduced_cost(link, unit.measure(link)).min(0.0)).sum::<f64>()
        };
        (0..self.of_nodes.len()).map(at_node).sum()
    }
}
