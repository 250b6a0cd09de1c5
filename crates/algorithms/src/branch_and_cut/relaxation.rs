//! The linear relaxation of a subproblem. docs/proofs.md says why each row is valid.
//!
//! The first columns are the free links. The others are steps: a node's step k is taken when the
//! node has k more links, and takes that link's share off the node's risk.

use super::cost_unit::CostUnit;
use super::piecewise_risk::PiecewiseRisk;
use super::residual::Residual;
use super::simplex::Row;
use super::subproblem::Subproblem;
use crate::Network;

/// A node with free links.
pub(super) struct OpenNode {
    pub node: usize,
    pub risk: PiecewiseRisk,
    first_step: usize,
}

impl OpenNode {
    /// The columns of its steps, each with its gain as a share of `limit`.
    pub fn steps(&self, limit: f64) -> impl Iterator<Item = (usize, f64)> {
        (self.first_step..).zip(self.risk.gains().map(move |gain| gain / limit))
    }
}

pub(super) struct Relaxation<'a> {
    pub network: &'a Network,
    pub subproblem: &'a Subproblem,
    pub residual: &'a Residual,
    /// Of the free links, by position; they ascend.
    pub unreliabilities: Vec<f64>,
    /// The risk left for the residual network, and for its open nodes alone.
    pub limit: f64,
    open_limit: f64,
    pub open: Vec<OpenNode>,
    columns: usize,
}

impl<'a> Relaxation<'a> {
    /// `None` if some node cannot get within the limit.
    pub fn new(
        network: &'a Network,
        subproblem: &'a Subproblem,
        residual: &'a Residual,
        limit: f64,
        open_limit: f64,
    ) -> Option<Self> {
        let unreliabilities: Vec<_> =
            network.select(&subproblem.free).map(|link| link.unreliability()).collect();
        let mut at = vec![Vec::new(); network.nodes()];
        for (position, link) in network.select(&subproblem.free).enumerate() {
            link.ends.iter().for_each(|&end| at[end].push(position));
        }
        let (mut open, mut columns) = (Vec::new(), subproblem.free.len());
        for (node, links) in at.into_iter().enumerate().filter(|(_, links)| !links.is_empty()) {
            let (more, down) =
                (&subproblem.more[node], residual.all_down(|ends| ends.contains(&node)));
            let risk = PiecewiseRisk::new(
                links,
                &unreliabilities,
                down,
                *more.start() as usize..=*more.end() as usize,
                open_limit,
            )?;
            let first_step = columns;
            columns += risk.values.len() - 1;
            open.push(OpenNode { node, risk, first_step });
        }
        Some(Self {
            network,
            subproblem,
            residual,
            unreliabilities,
            limit,
            open_limit,
            open,
            columns,
        })
    }

    pub fn costs(&self, unit: CostUnit) -> Vec<f64> {
        let mut costs: Vec<_> =
            self.network.select(&self.subproblem.free).map(|link| unit.measure(link)).collect();
        costs.resize(self.columns, 0.0);
        costs
    }

    /// The rows that every solve starts with.
    pub fn rows(&self, fewest_links: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        for open in &self.open {
            let PiecewiseRisk { links, least, .. } = &open.risk;
            let mut row = Row::at_least(links, *least);
            row.terms.extend(open.steps(1.0).map(|(column, _)| (column, -1.0)));
            rows.push(row);
            let most = *self.subproblem.more[open.node].end() as usize;
            if most < links.len() {
                rows.push(Row {
                    terms: links.iter().map(|&column| (column, -1.0)).collect(),
                    least: -(most as f64),
                });
            }
        }
        let greatest: f64 = self.open.iter().map(|open| open.risk.values[0]).sum();
        let excess = (greatest - self.least_term_at_most()) / self.open_limit - 1.0;
        if excess > 0.0 {
            rows.push(Row {
                terms: self.open.iter().flat_map(|open| open.steps(self.open_limit)).collect(),
                least: excess,
            });
        }
        if let Some(missing) = fewest_links.checked_sub(self.subproblem.chosen.len()) {
            rows.push(Row::at_least(&(0..self.unreliabilities.len()).collect::<Vec<_>>(), missing));
        }
        rows
    }

    /// The chain rule leaves out one open node, at best the safest. Its risk is among the listed
    /// values, is no more than any node's greatest, and is no more than the mean of the others.
    fn least_term_at_most(&self) -> f64 {
        let risks = self.open.iter().map(|open| &open.risk.values);
        let mean = self.open_limit / (self.open.len() - 1) as f64;
        let ceiling = risks.clone().map(|risks| risks[0]).fold(mean, f64::min);
        risks.flatten().copied().filter(|&risk| risk <= ceiling).fold(0.0, f64::max)
    }

    /// The positions of the free links whose ends are in different parts.
    pub fn links_between(&self, parts: &[usize]) -> Vec<usize> {
        let links = self.network.select(&self.subproblem.free).enumerate();
        links
            .filter(|(_, link)| parts[link.ends[0]] != parts[link.ends[1]])
            .map(|(position, _)| position)
            .collect()
    }
}
