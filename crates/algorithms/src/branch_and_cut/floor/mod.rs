//! Lower bounds that need no linear programme, and so are ready early on a network of any size.
//!
//! docs/proofs.md gives their reasons, under "The floor".

mod distance_tree;
mod dual_ascent;
mod held_karp;
mod places;
mod pricing;
#[cfg(test)]
mod tests;

use std::time::Duration;

use super::context::Context;
use super::tolerances::{SUM_ERROR, risk_of};
use crate::deadline::Deadline;
use crate::sort::sort_by_number;
use held_karp::HeldKarp;
use places::Places;

/// No target needs more routes than this, unless links hardly ever work.
const MOST_ROUTES: i32 = 64;

/// A tour costs up to about this much more than a spanning tree. It bounds nothing if bridges can save more.
const TOUR_OVER_TREE: f64 = 0.3;

/// Each ascent gets this share of the time, since making its bound valid can take long too.
const ASCENT_TIME: f64 = 0.33;

/// However late it is, the first bound gets this long.
const GRACE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub(crate) struct Floor {
    /// No feasible design costs less than this, in the problem's own unit.
    pub(super) bound: f64,
    /// With junctions, the links that the dual ascent has paid for in full. They hold a cheap Steiner tree.
    pub promising: Vec<usize>,
    /// Whether time ran out before a bound was valid.
    pub is_cut_short: bool,
}

pub(super) fn floor(context: &Context, deadline: &Deadline) -> Floor {
    let (routes, has_junctions) =
        (routes(context), context.problem.network().model().has_junctions());
    let (places, hard) = (Places::of(context), deadline.extended_to(GRACE));
    let soft = || deadline.share(ASCENT_TIME);
    let mut held_karp = HeldKarp::new(context, places.as_ref(), &hard);
    let Some(lengths) = held_karp.tree_of_listed_links() else { return Floor::default() };
    let listed_tree: f64 = lengths.iter().sum();
    // A bridge is made good by a copy of it, or by an edge of the tree that crosses the same cut.
    let bridges = (context.limit / risk_of(context.best_link)) as usize;
    let of_bridges = || dearest_bridges(context).min(lengths.iter().take(bridges).sum());
    let of_bridges = if routes > 1 { 0.0 } else { of_bridges() * (1.0 + SUM_ERROR) };
    let has_use_for_tour = of_bridges <= TOUR_OVER_TREE * listed_tree;
    let of_tour = |tour: f64| (tour * f64::from(routes.max(2)) / 2.0 - of_bridges).max(tour / 2.0);
    let mut floor = Floor::default();
    if !(has_junctions && has_use_for_tour)
        && let Some(first) = held_karp.without_penalties()
    {
        floor.bound = of_tour(first.tour).max(if has_junctions { 0.0 } else { first.tree });
    }
    if has_use_for_tour {
        floor.bound = floor.bound.max(of_tour(held_karp.with_penalties(&soft())));
    }
    // A Steiner tree costs no more than the terminals' spanning tree.
    if has_junctions && floor.bound < listed_tree {
        let (bound, promising) = dual_ascent::best(context, places.as_ref(), [&soft(), &hard]);
        (floor.bound, floor.promising) = (floor.bound.max(bound), promising);
    }
    floor.is_cut_short = hard.check().is_err();
    floor.bound = (floor.bound + context.cost_of(context.problem.built())) * (1.0 - SUM_ERROR);
    floor
}

/// The fewest links that a feasible design has across any cut between terminals. The links of a service's root cost
/// nothing, so each counts as any number of links.
fn routes(context: &Context) -> i32 {
    let limit = context.demands.map_or(context.limit, |demands| demands.loosest_limit());
    let is_enough = |&count: &i32| risk_of(context.best_link.powi(count)) <= limit;
    (context.counting.fewest_across as i32..MOST_ROUTES).find(is_enough).unwrap_or(MOST_ROUTES)
}

/// The most that a feasible design's bridges can cost, by the fractional knapsack of their risks.
fn dearest_bridges(context: &Context) -> f64 {
    if context.problem.unlisted().is_some() {
        return f64::INFINITY;
    }
    let links = context.problem.network().links().iter().enumerate();
    let mut items: Vec<_> =
        links.map(|(index, link)| (context.price(index), risk_of(link.unreliability()))).collect();
    items.retain(|&(cost, risk)| cost > 0.0 && cost.is_finite() && risk <= context.limit);
    sort_by_number(&mut items, |&(cost, risk)| risk / cost);
    let (mut total, mut room) = (0.0, context.limit);
    for (cost, risk) in items {
        if risk > room {
            return total + cost * room / risk;
        }
        (total, room) = (total + cost, room - risk);
    }
    total
}
