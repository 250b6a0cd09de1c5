//! The linear relaxation of a subproblem. docs/proofs.md says why each row is valid.
//!
//! The first columns are the free links. The others are steps: a node's step k is taken when the
//! node has k more links, and takes that link's share off the node's risk.

use std::ops::Range;

use super::piecewise_risk::{PiecewiseRisk, Reserve};
use super::reduced_network::ReducedNetwork;
use super::simplex::{Label, Row};
use super::subproblem::{CutLimit, Subproblem};
use super::underestimator::Chosen;
use super::variable_name::Name;
use crate::Network;
use crate::branch_and_cut::context::Context;
use crate::branch_and_cut::cut_sum::Credits;
use crate::branch_and_cut::scenarios::Scenario;
use crate::network::Side;
use crate::reliability::GateTable;
use crate::sort::sort_by_number;

/// A node's risk counts as none below this share of its even part of the limit.
const NEGLIGIBLE: f64 = 0.02;

/// A node with free links.
pub struct OpenNode {
    pub node: usize,
    pub risk: PiecewiseRisk,
    /// The number of its chosen links.
    pub degree: usize,
    pub first_step: usize,
}

impl OpenNode {
    /// The columns of its steps, each with its gain as a share of `limit`.
    pub fn steps(&self, limit: f64) -> impl Iterator<Item = (usize, f64)> {
        (self.first_step..).zip(self.risk.gains().map(move |gain| gain / limit))
    }

    /// The degrees that its steps take it from.
    pub fn step_degrees(&self) -> Range<usize> {
        let least = self.degree + self.risk.least;
        least..least + self.risk.values.len() - 1
    }

    pub fn step_labels(&self) -> impl Iterator<Item = Label> {
        self.step_degrees().map(|degree| Name::Step(self.node, degree).label())
    }
}

pub struct Relaxation<'a> {
    pub context: &'a Context<'a>,
    pub network: &'a Network,
    pub subproblem: &'a Subproblem,
    pub reduced: &'a ReducedNetwork,
    /// The unreliabilities of the free links, which are in ascending order.
    pub unreliabilities: Vec<f64>,
    pub reserve: Reserve,
    /// The risk left for the reduced network, and for its open nodes alone.
    pub limit: f64,
    open_limit: f64,
    pub open: Vec<OpenNode>,
    /// Each node's free links as their other ends and positions, and its chosen links as their
    /// other ends and strengths.
    free_at: Vec<Vec<(usize, usize)>>,
    chosen_at: Vec<Vec<(usize, f64)>>,
}

impl<'a> Relaxation<'a> {
    /// Returns `None` if some node cannot get within the limit.
    pub fn new(
        context: &'a Context,
        subproblem: &'a Subproblem,
        reduced: &'a ReducedNetwork,
        [limit, open_limit]: [f64; 2],
        reserve: Reserve,
    ) -> Option<Self> {
        let network = context.problem.network();
        let unreliabilities: Vec<_> =
            network.select(&subproblem.free).map(|link| link.unreliability()).collect();
        let free_at = by_node(network, subproblem.free.iter().copied().zip(0..));
        let chosen = subproblem.chosen.iter().filter(|&&it| network.links()[it].reliability > 0.0);
        let chosen_at = by_node(network, chosen.map(|&link| (link, context.strengths[link])));
        let negligible = NEGLIGIBLE * open_limit / network.nodes() as f64;
        let (mut open, mut first_step) = (Vec::new(), subproblem.free.len());
        for (node, down) in reduced.isolations().into_iter().enumerate() {
            let links: Vec<_> = free_at[node].iter().map(|&(_, position)| position).collect();
            if links.is_empty() {
                continue;
            }
            let more = &subproblem.more[node];
            let missing = context.counting.fewest_across.saturating_sub(chosen_at[node].len());
            // A junction may be cut off.
            let (missing, down) =
                if network.model().is_terminal(node) { (missing, down) } else { (0, 0.0) };
            let allowed = missing.max(*more.start() as usize)..=*more.end() as usize;
            let risk = PiecewiseRisk::new(
                links,
                &unreliabilities,
                reserve,
                down,
                allowed,
                [negligible, open_limit],
            )?;
            let steps = risk.values.len() - 1;
            open.push(OpenNode { node, risk, degree: chosen_at[node].len(), first_step });
            first_step += steps;
        }
        Some(Self {
            context,
            network,
            subproblem,
            reduced,
            unreliabilities,
            reserve,
            limit,
            open_limit,
            open,
            free_at,
            chosen_at,
        })
    }

    pub fn step_labels(&self) -> impl Iterator<Item = Label> {
        self.open.iter().flat_map(OpenNode::step_labels)
    }

    /// The rows that give each open node the links that it needs, and those that its steps count.
    pub fn node_rows(&self) -> impl Iterator<Item = Row> {
        self.open.iter().map(|open| {
            let label = Name::LeastDegree(open.node).label();
            let mut row = Row::at_least(label, &open.risk.links, open.risk.least);
            row.terms.extend(open.steps(1.0).map(|(column, _)| (column, -1.0)));
            row
        })
    }

    /// The row that asks for enough links in all.
    pub fn count_row(&self) -> Option<Row> {
        let fewest = self.context.counting.fewest_links.max(self.subproblem.fewest_links);
        let missing = fewest.checked_sub(self.subproblem.chosen.len())?;
        let all: Vec<_> = (0..self.unreliabilities.len()).collect();
        Some(Row::at_least(Name::Links.label(), &all, missing))
    }

    /// The upper limits on degrees, and that on the open nodes' risks together.
    pub fn limit_rows(&self) -> impl Iterator<Item = Row> {
        let degrees = self.open.iter().filter_map(|OpenNode { node, risk, .. }| {
            let most = *self.subproblem.more[*node].end() as usize;
            let row = || Row::at_most(Name::MostDegree(*node).label(), &risk.links, most);
            (most < risk.links.len()).then(row)
        });
        let greatest: f64 = self.open.iter().map(|open| open.risk.values[0]).sum();
        // Counted in nodes' shares of the limit, its terms are of a size with the others.
        let share = self.open_limit / self.open.len() as f64;
        let least = (greatest - self.least_term_at_most() - self.open_limit) / share;
        let terms = || self.open.iter().flat_map(|open| open.steps(share)).collect();
        let cuts = self.subproblem.cut_limits.iter().map(|CutLimit { side, count, takes_more }| {
            let (sign, further) = if *takes_more { (1.0, 1.0) } else { (-1.0, 0.0) };
            Row {
                label: Name::CutLimit(side, *count, *takes_more).label(),
                terms: self.free_across(side).map(|position| (position, sign)).collect(),
                least: sign * (*count as f64 + further - self.chosen_across(side).count as f64),
            }
        });
        let risks =
            (least > 0.0).then(|| Row { label: Name::Nodes.label(), terms: terms(), least });
        degrees.chain(cuts).chain(risks)
    }

    /// The row that keeps the cuts' credits, counted in `unit`, within their budget. With equal
    /// links the steps give the credits around single nodes. The other cuts add their terms later.
    pub fn budget_row(&self, credits: &Credits, unit: f64) -> Row {
        let mut row = Row {
            label: Name::Budget.label(),
            terms: Vec::new(),
            least: (self.subproblem.withheld - credits.budget) / unit,
        };
        let Some(chance) = credits.chance else { return row };
        let credit = |degree: usize| {
            credits.of_stars.get(degree).map_or(0.0, |it| it * chance.powi(degree as i32) / unit)
        };
        let closed = self.chosen_at.iter().zip(&self.free_at).filter(|(_, free)| free.is_empty());
        row.least += closed.map(|(chosen, _)| credit(chosen.len())).sum::<f64>();
        for open in &self.open {
            // A risk of 0 stands for every higher degree too.
            let of_degree = |(&risk, degree)| if risk > 0.0 { credit(degree) } else { 0.0 };
            let mut values =
                open.risk.values.iter().zip(open.degree + open.risk.least..).map(of_degree);
            let mut last = values.next().unwrap_or(0.0);
            row.least += last;
            let gains = values.map(|value| std::mem::replace(&mut last, value) - value);
            row.terms.extend((open.first_step..).zip(gains).filter(|&(_, gain)| gain != 0.0));
        }
        row
    }

    /// The node's chosen links.
    pub fn degree(&self, node: usize) -> usize {
        self.chosen_at[node].len()
    }

    #[inline]
    pub fn strength_at(&self, position: usize) -> f64 {
        self.context.strengths[self.subproblem.free[position]]
    }

    /// The positions of the cut's free links.
    pub fn free_across(&self, side: &Side) -> impl Iterator<Item = usize> {
        let links = side.members().flat_map(|node| &self.free_at[node]);
        links.filter(|link| !side.contains(link.0)).map(|link| link.1)
    }

    /// The positions of the free links that cross `split` and not `side`, unless a chosen one does.
    pub fn open_split(&self, side: &Side, split: &Side) -> Option<impl Iterator<Item = usize>> {
        let is_in = move |node, other| !split.contains(other) && !side.separates([node, other]);
        let is_closed =
            split.members().any(|node| self.chosen_at[node].iter().any(|it| is_in(node, it.0)));
        let free = move |node: usize| self.free_at[node].iter().filter(move |it| is_in(node, it.0));
        (!is_closed).then(|| split.members().flat_map(free).map(|link| link.1))
    }

    pub fn chosen_across(&self, side: &Side) -> Chosen {
        let links = side.members().flat_map(|node| &self.chosen_at[node]);
        let crossing = links.filter(|(other, _)| !side.contains(*other));
        crossing.fold(Chosen::default(), |sum, &(_, strength)| sum.with(strength))
    }

    /// The cut's free links, and how many it needs to stay within the limit on its own.
    pub fn links_needed(&self, side: &Side) -> (Vec<usize>, usize) {
        let reduced = self.reduced;
        if [false, true].iter().any(|&it| reduced.nodes().all(|node| side.contains(node) == it)) {
            return (Vec::new(), 0);
        }
        let mut links: Vec<_> = self.free_across(side).collect();
        links.sort_unstable();
        let missing =
            self.context.counting.fewest_across.saturating_sub(self.chosen_across(side).count);
        let down = reduced.all_down(|ends| side.separates(ends));
        let least = self.fewest_within(self.limit, &links, &self.unreliabilities, down, missing);
        (links, least)
    }

    /// The same for a cut between terminals, and its free links that `scenario` spares. Links that fail
    /// together are no less likely to be all down than if they failed apart (Harris 1960).
    pub fn links_needed_after(
        &self,
        scenario: Scenario,
        gates: &GateTable,
        side: &Side,
    ) -> (Vec<usize>, usize) {
        let Subproblem { chosen, free, .. } = self.subproblem;
        let crosses = |&&link: &&usize| side.separates(self.network.links()[link].ends);
        let spared = chosen.iter().filter(crosses).filter(|&&link| scenario.spares(link, gates));
        let down =
            spared.fold(scenario.probability(gates), |down, &link| down * gates.marginals[link]);
        let links: Vec<_> =
            self.free_across(side).filter(|&at| scenario.spares(free[at], gates)).collect();
        let mut marginals: Vec<_> = links.iter().map(|&at| gates.marginals[free[at]]).collect();
        sort_by_number(&mut marginals, |&it| it);
        let ranks: Vec<_> = (0..links.len()).collect();
        (links, self.fewest_within(self.context.limit_across(side), &ranks, &marginals, down, 0))
    }

    /// The fewest of a cut's free `links`, `at_least` so many, that bring its risk within `limit`.
    /// If none do, it is one more than there are. Its chosen links fail with probability `down`.
    fn fewest_within(
        &self,
        limit: f64,
        links: &[usize],
        unreliabilities: &[f64],
        down: f64,
        at_least: usize,
    ) -> usize {
        let (allowed, reserve) = (at_least..=usize::MAX, self.reserve);
        let risk =
            PiecewiseRisk::new(links.to_vec(), unreliabilities, reserve, down, allowed, [limit; 2]);
        risk.map_or(links.len() + reserve.count + 1, |risk| risk.least)
    }

    /// The chain rule leaves out one open terminal, at best the safest. Its risk is among the listed
    /// values, is no more than any node's greatest, and is no more than the mean of the others.
    fn least_term_at_most(&self) -> f64 {
        let terminals = self.open.iter().filter(|it| self.network.model().is_terminal(it.node));
        let risks = terminals.map(|open| &open.risk.values);
        let mean = self.open_limit / risks.clone().count().saturating_sub(1) as f64;
        let ceiling = risks.clone().map(|risks| risks[0]).fold(mean, f64::min);
        risks.flatten().copied().filter(|&risk| risk <= ceiling).fold(0.0, f64::max)
    }

    /// The positions of the free links whose ends are in different parts.
    pub fn links_between(&self, parts: &[usize]) -> Vec<usize> {
        let links = self.network.select(&self.subproblem.free).enumerate();
        let crossing = links.filter(|(_, link)| parts[link.ends[0]] != parts[link.ends[1]]);
        crossing.map(|(position, _)| position).collect()
    }
}

/// Lists the other end and the value of each of these links at both of its nodes.
fn by_node<T: Copy>(
    network: &Network,
    links: impl Iterator<Item = (usize, T)>,
) -> Vec<Vec<(usize, T)>> {
    let mut at = vec![Vec::new(); network.nodes()];
    for (link, value) in links {
        let [source, target] = network.links()[link].ends;
        at[source].push((target, value));
        at[target].push((source, value));
    }
    at
}
