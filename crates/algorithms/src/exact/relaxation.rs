//! The linear relaxation of a subproblem. docs/proofs.md says why each row is valid.
//!
//! The first columns are the free links. The others are steps: a node's step k is taken when the
//! node has k more links, and takes that link's share off the node's risk.

use super::residual::Residual;
use super::risk_of;
use super::simplex::{DualBound, Row, Simplex};
use super::subproblem::Subproblem;
use crate::Network;
use crate::network::minimum_cut::light_cuts;
use crate::search::Watch;

/// A risk below this share of the limit counts as none, which keeps the steps few.
const NEGLIGIBLE: f64 = 1e-3;

/// The most entries in a tableau: 96 MB.
const LARGEST_TABLEAU: usize = 12_000_000;

/// The risk that a cut adds, for each number of its free links taken.
struct Ladder {
    /// The positions of the cut's free links.
    links: Vec<usize>,
    /// The fewest of them that leave the cut within the limit.
    least: usize,
    /// The risks with `least`, `least` + 1, ... links, supposing the most reliable are taken.
    risks: Vec<f64>,
}

pub(super) struct Relaxation<'a> {
    network: &'a Network,
    residual: &'a Residual,
    free: &'a [usize],
    /// The risk left for the residual network.
    limit: f64,
    simplex: Simplex,
    /// The cuts that have rows.
    pub cuts: Vec<Vec<bool>>,
    /// Each open node's risks, from its least number of further links on.
    ladders: Vec<(usize, Ladder)>,
}

impl<'a> Relaxation<'a> {
    pub fn fits(network: &Network) -> bool {
        network.nodes() * (network.links().len() + 4 * network.nodes()) <= LARGEST_TABLEAU / 2
    }

    /// `None` if some node cannot get within the limit. The free links are sorted, most reliable first.
    pub fn new(
        network: &'a Network,
        subproblem: &'a Subproblem,
        residual: &'a Residual,
        limit: f64,
        closed_risk: f64,
        fewest_links: usize,
    ) -> Option<Self> {
        let free = &subproblem.free[..];
        let mut at = vec![Vec::new(); network.nodes()];
        for (position, link) in network.select(free).enumerate() {
            link.ends.iter().for_each(|&end| at[end].push(position));
        }
        let mut relaxation = Self {
            network,
            residual,
            free,
            limit,
            simplex: Simplex::new(Vec::new()),
            cuts: Vec::new(),
            ladders: Vec::new(),
        };
        for (node, links) in at.into_iter().enumerate().filter(|(_, links)| !links.is_empty()) {
            let more = &subproblem.more[node];
            let down = residual.all_down(|ends| ends.contains(&node));
            // With two open nodes or more, the chain rule can count any one of them.
            let ladder = relaxation.ladder(
                links,
                down,
                *more.start() as usize,
                *more.end() as usize,
                limit - closed_risk,
            )?;
            relaxation.ladders.push((node, ladder));
        }
        relaxation.write_rows(subproblem, limit - closed_risk, fewest_links);
        Some(relaxation)
    }

    fn ladder(
        &self,
        links: Vec<usize>,
        mut down: f64,
        least: usize,
        most: usize,
        limit: f64,
    ) -> Option<Ladder> {
        let mut ladder = Ladder { links, least, risks: Vec::new() };
        for taken in 0..=ladder.links.len().min(most) {
            let risk = if taken < least { f64::INFINITY } else { risk_of(down) };
            if risk > limit {
                ladder.least = taken + 1;
            } else if risk < NEGLIGIBLE * limit {
                ladder.risks.push(0.0);
                break;
            } else {
                ladder.risks.push(risk);
            }
            if let Some(&position) = ladder.links.get(taken) {
                down *= self.network.links()[self.free[position]].unreliability();
            }
        }
        ladder.least = ladder.least.max(least);
        (!ladder.risks.is_empty()).then_some(ladder)
    }

    fn write_rows(&mut self, subproblem: &Subproblem, limit: f64, fewest_links: usize) {
        let mut costs: Vec<_> = self.network.select(self.free).map(|link| link.cost).collect();
        let (mut rows, mut gains) = (Vec::new(), Vec::new());
        for (node, Ladder { links, least, risks }) in &self.ladders {
            let mut terms = sum_of(links, 1.0);
            for step in risks.windows(2) {
                terms.push((costs.len(), -1.0));
                gains.push((costs.len(), (step[0] - step[1]) / limit));
                costs.push(0.0);
            }
            rows.push(Row { terms, least: *least as f64 });
            let most = *subproblem.more[*node].end() as usize;
            if most < links.len() {
                rows.push(Row { terms: sum_of(links, -1.0), least: -(most as f64) });
            }
        }
        let greatest: f64 = self.ladders.iter().map(|(_, ladder)| ladder.risks[0]).sum();
        let excess = (greatest - self.least_term_at_most(limit)) / limit - 1.0;
        if excess > 0.0 {
            rows.push(Row { terms: gains, least: excess });
        }
        if let Some(missing) = fewest_links.checked_sub(subproblem.chosen.len()) {
            let terms = (0..self.free.len()).map(|position| (position, 1.0)).collect();
            rows.push(Row { terms, least: missing as f64 });
        }
        self.simplex = Simplex::new(costs);
        rows.into_iter().for_each(|row| self.simplex.add_row(row));
    }

    /// The chain rule leaves out one open node, at best the safest. Its risk is on some ladder, is
    /// no more than any node's greatest, and is no more than the mean of the others.
    fn least_term_at_most(&self, limit: f64) -> f64 {
        let risks = self.ladders.iter().map(|(_, ladder)| &ladder.risks);
        let mean = limit / (self.ladders.len() - 1) as f64;
        let ceiling = risks.clone().map(|risks| risks[0]).fold(mean, f64::min);
        risks.flatten().copied().filter(|&risk| risk <= ceiling).fold(0.0, f64::max)
    }

    /// Solves, adding cuts while the solution breaks any: first `inherited` ones, then new ones.
    pub fn solve(
        &mut self,
        inherited: &[Vec<bool>],
        cutoff: f64,
        watch: &Watch,
    ) -> (DualBound, Vec<f64>) {
        loop {
            let bound = self.simplex.solve(cutoff, watch);
            let mut solution = self.simplex.solution();
            solution.truncate(self.free.len());
            let before = self.cuts.len();
            if bound.value <= cutoff && watch.check().is_ok() {
                inherited.iter().for_each(|side| self.add_cut_if_broken(side, &solution));
                if self.cuts.len() == before {
                    self.separate(&solution);
                }
            }
            if self.cuts.len() == before {
                return (bound, solution);
            }
        }
    }

    /// Looks among the cuts that are most likely to fail under `solution`.
    fn separate(&mut self, solution: &[f64]) {
        let left: Vec<_> =
            (0..self.network.nodes()).filter(|&node| self.residual.is_left[node]).collect();
        let number = |node| left.partition_point(|&other| other < node);
        let strength = |down: f64| (-libm::log(down)).min(50.0);
        let fixed = self
            .residual
            .connections
            .iter()
            .map(|each| (each.ends, strength(each.reliability.down)));
        let used = self.network.select(self.free).zip(solution).filter(|(_, x)| **x > 1e-6);
        let used = used.map(|(link, x)| (link.ends, x * strength(link.unreliability())));
        let safe =
            strength(self.limit) + strength(self.network.links()[self.free[0]].unreliability());
        light_cuts(
            left.len(),
            fixed.chain(used).map(|(ends, weight)| (ends.map(number), weight)),
            |weight, side| {
                if weight < safe && side.len() > 1 {
                    let mut inside = vec![false; self.network.nodes()];
                    side.iter().for_each(|&number| inside[left[number]] = true);
                    self.add_cut_if_broken(&inside, solution);
                }
            },
        );
    }

    fn add_cut_if_broken(&mut self, inside: &[bool], solution: &[f64]) {
        let has_node = |side| {
            (0..inside.len()).any(|node| inside[node] == side && self.residual.is_left[node])
        };
        if !has_node(true)
            || !has_node(false)
            || self.simplex.size() > LARGEST_TABLEAU
            || self.cuts.iter().any(|cut| cut == inside)
        {
            return;
        }
        let crosses = |[source, target]: [usize; 2]| inside[source] != inside[target];
        let links =
            self.network.select(self.free).enumerate().filter(|(_, link)| crosses(link.ends));
        let links: Vec<_> = links.map(|(position, _)| position).collect();
        let taken: f64 = links.iter().map(|&position| solution[position]).sum();
        let terms = sum_of(&links, 1.0);
        let ladder = self.ladder(links, self.residual.all_down(crosses), 0, usize::MAX, self.limit);
        let least = ladder.map_or(terms.len() + 1, |ladder| ladder.least) as f64;
        if taken < least - 0.01 {
            self.simplex.add_row(Row { terms, least });
            self.cuts.push(inside.to_vec());
        }
    }

    /// For each open node: the node, its free links' positions, and its risk with `count` of them.
    pub fn open_nodes(&self) -> impl Iterator<Item = (usize, &[usize], impl Fn(usize) -> f64)> {
        self.ladders.iter().map(|(node, ladder)| {
            let risk = |count: usize| {
                ladder.risks.get(count.saturating_sub(ladder.least)).copied().unwrap_or(0.0)
            };
            (*node, &ladder.links[..], risk)
        })
    }
}

fn sum_of(columns: &[usize], sign: f64) -> Vec<(usize, f64)> {
    columns.iter().map(|&column| (column, sign)).collect()
}
