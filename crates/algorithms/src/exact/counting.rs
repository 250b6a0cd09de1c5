//! Bounds that need no linear programme.

use super::risk_of;
use crate::network::Components;
use crate::{Link, Problem};

/// No feasible design has fewer links, even if all were as reliable as the best.
pub(super) fn fewest_links(problem: &Problem) -> usize {
    let network = problem.network();
    let (nodes, most) = (network.nodes(), network.links().len());
    let down = network.links().iter().map(Link::unreliability).fold(1.0, f64::min);
    let limit = super::generous_limit(problem);
    let enough = |&links: &usize| {
        least_series_risk(nodes, links, down).max(least_node_risk(nodes, links, down)) <= limit
    };
    (nodes - 1..=most).find(enough).unwrap_or(most + 1)
}

/// The links fall into at most 3 (cycles - 1) series, and two failures in one series disconnect.
fn least_series_risk(nodes: usize, links: usize, down: f64) -> f64 {
    let series_risk = |length: usize| {
        let others = length.saturating_sub(1) as f64;
        if length < 2 { 0.0 } else { -others * libm::log1p(-down) - libm::log1p(others * down) }
    };
    match links + 1 - nodes {
        0 => links as f64 * risk_of(down),
        1 => series_risk(links),
        cycles => spread_evenly(links, 3 * (cycles - 1), series_risk),
    }
}

/// The chain rule over single nodes, leaving out one of the highest degree.
fn least_node_risk(nodes: usize, links: usize, down: f64) -> f64 {
    let node_risk = |degree: usize| risk_of(libm::pow(down, degree as f64));
    let highest = (2 * links).div_ceil(nodes);
    spread_evenly(2 * links - highest, nodes - 1, node_risk)
}

/// The least sum of a convex `risk` over `parts` whole numbers that add up to `total`.
fn spread_evenly(total: usize, parts: usize, risk: impl Fn(usize) -> f64) -> f64 {
    let (share, larger) = (total / parts, total % parts);
    (parts - larger) as f64 * risk(share)
        + if larger > 0 { larger as f64 * risk(share + 1) } else { 0.0 }
}

/// The cost of the cheapest connected design with `fewest` links: a matroid, so greed finds it.
pub(super) fn greedy_bound(problem: &Problem, fewest: usize) -> f64 {
    let network = problem.network();
    let mut links = network.links().to_vec();
    links.sort_by_key(|link| (!link.built, link.cost.to_bits()));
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
    taken.map(|link| link.cost).sum()
}

/// The step between the costs of designs: a power of ten that divides every cost, or 0.
pub(super) fn cost_unit(problem: &Problem) -> f64 {
    let divides_all = |&scale: &f64| {
        let scaled = problem.network().links().iter().map(|link| link.cost * scale);
        scaled.into_iter().all(|cost| (cost - cost.round()).abs() <= 1e-15 * cost)
    };
    [1.0, 1e1, 1e2, 1e3, 1e4].into_iter().find(divides_all).map_or(0.0, |scale| 1.0 / scale)
}
