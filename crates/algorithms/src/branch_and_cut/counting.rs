//! Bounds that need no linear programme.

use super::cost_unit::CostUnit;
use super::tolerances::{generous_limit, risk_of, understated};
use crate::network::Components;
use crate::{Link, Problem};

/// `series_risk` is exact up to this length at least.
pub(super) const LONGEST_CHAIN: usize = 16;

/// What the numbers of nodes and links alone say about risk, if all links are as good as the best.
pub(super) struct Counting {
    /// The unreliability of the most reliable link.
    pub best: f64,
    /// The fewest links that a feasible design can have.
    pub fewest_links: usize,
    /// Nor fewer across any cut between terminals.
    pub fewest_across: usize,
    /// The risk that two links fail in a series of each length, and the risk that a node of each
    /// degree is isolated.
    series: Vec<f64>,
    isolated: Vec<f64>,
}

impl Counting {
    pub fn new(problem: &Problem) -> Self {
        let (nodes, links) = (problem.network().nodes(), problem.network().links());
        let best = understated(links.iter().map(Link::unreliability).fold(1.0, f64::min));
        let two_fail =
            |others: f64| (-others * libm::log1p(-best) - libm::log1p(others * best)).max(0.0);
        let powers = std::iter::successors(Some(1.0), |power| Some(power * best));
        // A bridge that just meets the target leaves no risk for the rest, unless a few links make that
        // less than rounding.
        let spare = generous_limit(problem) - risk_of(best);
        let just_meets = |link: &Link| link.reliability == problem.target();
        let has_junctions = problem.network().model().has_junctions();
        let has_rest = !(has_junctions || problem.allows_leaves());
        let rules_out_bridges =
            spare < 0.0 || (has_rest && links.iter().any(just_meets) && best.powi(3) > spare);
        let mut counting = Self {
            best,
            fewest_links: 0,
            fewest_across: if rules_out_bridges { 2 } else { 1 },
            series: (0..=nodes.max(LONGEST_CHAIN))
                .map(|length| two_fail(length.saturating_sub(1) as f64))
                .collect(),
            isolated: powers.take(2 * links.len() / nodes + 64).map(risk_of).collect(),
        };
        let is_enough =
            |&count: &usize| counting.least_risk(nodes, count) <= generous_limit(problem);
        counting.fewest_links = match &problem.network().model().terminals {
            Some(terminals) => terminals.len() - 1,
            None => (0..=links.len()).find(is_enough).unwrap_or(links.len() + 1),
        };
        counting
    }

    /// The risk that two or more of `length` links fail, or less past the number of nodes.
    pub fn series_risk(&self, length: usize) -> f64 {
        self.series[length.min(self.series.len() - 1)]
    }

    /// The probability that one of `length` links in series is down, given that no two are.
    pub fn series_as_link(&self, length: usize) -> f64 {
        length as f64 * self.best / (1.0 + (length - 1) as f64 * self.best)
    }

    /// No network of this many nodes and links has less risk.
    pub fn least_risk(&self, nodes: usize, links: usize) -> f64 {
        let isolated = |degree: usize| self.isolated.get(degree).copied().unwrap_or(0.0);
        // The links fall into at most 3 (cycles - 1) series.
        let in_series = match (links + 1).checked_sub(nodes) {
            _ if nodes < 2 => return 0.0,
            None => return f64::INFINITY,
            Some(0) => links as f64 * isolated(1),
            Some(1) => self.series_risk(links),
            Some(cycles) => {
                spread_evenly(links, 3 * (cycles - 1), |length| self.series_risk(length))
            }
        };
        // The chain rule over single nodes, leaving out one of the highest degree.
        in_series.max(spread_evenly(2 * links - (2 * links).div_ceil(nodes), nodes - 1, isolated))
    }
}

/// The least sum of a convex `risk` over `parts` whole numbers that add up to `total`.
fn spread_evenly(total: usize, parts: usize, risk: impl Fn(usize) -> f64) -> f64 {
    let (share, larger) = (total / parts, total % parts);
    (parts - larger) as f64 * risk(share)
        + if larger > 0 { larger as f64 * risk(share + 1) } else { 0.0 }
}

/// The cost of the cheapest connected design with `fewest` links. Such designs are the bases of a
/// matroid, so taking links in order of cost finds it. With junctions, or if not all links are listed, only
/// the built links are sure.
pub(super) fn greedy_bound(problem: &Problem, unit: CostUnit, fewest: usize) -> f64 {
    let network = problem.network();
    if problem.unlisted().is_some() || network.model().has_junctions() {
        return network.select(problem.built()).fold(0.0, |sum, link| sum + unit.measure(link));
    }
    let mut links = network.links().to_vec();
    links.sort_by_cached_key(|link| (u64::from(!link.built), link.cost.to_bits()));
    let mut components = Components::new(network.nodes());
    let mut spare = (fewest + 1).saturating_sub(network.nodes());
    let taken = links.iter().filter(|link| {
        if components.join(link.ends) {
            return true;
        }
        let is_taken = spare > 0 || link.built;
        spare = spare.saturating_sub(1);
        is_taken
    });
    taken.fold(0.0, |sum, link| sum + unit.measure(link))
}
