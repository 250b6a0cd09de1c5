//! Separation: finding the cuts whose rows a solution violates.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::Rng;
use crate::branch_and_cut::cut_sum::Credits;
use crate::branch_and_cut::lp::pool::CutRow;
use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::relaxation::Relaxation;
use crate::branch_and_cut::lp::underestimator::Chosen;
use crate::network::flow::Edge;
use crate::network::light_cuts::{LightCut, Overlaps, light_cuts};
use crate::network::{Side, strength};
use crate::sort::sort_by_number;

/// A perfect link's strength is infinite. This is more than any target asks of a cut.
const MOST_STRENGTH: f64 = 50.0;

/// A row is added only if the solution is this many links short of it.
pub const LEAST_VIOLATION: f64 = 0.01;

/// Credits are looked at only when fewer cuts than this are too weak on their own.
const FEW_WEAK_CUTS: usize = 5;

/// A cut gets a row if it lacks this share of a node's part of the budget, and if all such cuts
/// together pass the budget by the second share.
const LEAST_SHORTFALL: f64 = 0.02;
const LEAST_EXCESS: f64 = 0.005;

/// A link that leaves a cut less than this share of the budget leaves it no credit worth a row.
const NEGLIGIBLE_CREDIT: f64 = 1e-4;

/// Splits add little, so they are looked at only when less than this share of the budget is left.
const FOR_SPLITS: f64 = 0.05;

/// One search looks at no more cuts than this for each node.
const CUTS_PER_NODE: usize = 12;

/// The links that a solution uses: first the chosen ones, then the free ones.
struct Support {
    links: Vec<UsedLink>,
    /// The number of chosen links.
    chosen: usize,
}

struct UsedLink {
    ends: [usize; 2],
    strength: f64,
    /// The link's value in the LP solution.
    value: f64,
}

impl Support {
    fn of(relaxation: &Relaxation, solution: &[f64]) -> Self {
        let Relaxation { network, subproblem, context, .. } = relaxation;
        let used = |(&link, &value): (&usize, &f64)| {
            let (ends, strength) = (network.links()[link].ends, context.strengths[link]);
            (value > 1e-6 && strength > 0.0).then_some(UsedLink { ends, strength, value })
        };
        let mut links: Vec<_> =
            subproblem.chosen.iter().filter_map(|it| used((it, &1.0))).collect();
        let chosen = links.len();
        links.extend(subproblem.free.iter().zip(solution).filter_map(used));
        Self { links, chosen }
    }

    fn weighted(&self, weight: impl Fn(f64) -> f64) -> Vec<Edge> {
        self.links.iter().map(|link| (link.ends, link.value * weight(link.strength))).collect()
    }

    /// The cut's chosen links, and into `free` the strengths and values of its others.
    fn links_of(&self, cut: &LightCut, free: &mut Vec<(f64, f64)>) -> Chosen {
        let mut chosen = Chosen::default();
        free.clear();
        for &edge in &cut.edges {
            let UsedLink { strength, value, .. } = self.links[edge];
            if edge < self.chosen {
                chosen = chosen.with(strength);
            } else {
                free.push((strength, value));
            }
        }
        chosen
    }
}

/// Rows that `solution` violates. Those for credits come only if the credits exceed their budget.
pub fn separate(programme: &Programme, solution: &[f64], rng: &mut Rng) -> Vec<CutRow> {
    let (relaxation, context) = (programme.relaxation, programme.relaxation.context);
    let (support, nodes) = (Support::of(relaxation, solution), relaxation.network.nodes());
    let mut search = |edges: &[Edge], limit, most| light_cuts(nodes, edges, limit, most, rng);
    let Some(credits) = &context.credits else {
        // A cut that would meet the limit even without one of the best links needs no row.
        let best = strength(relaxation.unreliabilities[0]).min(MOST_STRENGTH);
        let safe = strength(relaxation.limit) + best;
        let cuts = search(&support.weighted(|it| it.min(MOST_STRENGTH)), safe, 0);
        return too_weak(relaxation, &cuts, solution);
    };
    // A link counts as one, unless it leaves no credit to any cut that it crosses.
    let (limit, enough) =
        (credits.max_size as f64 + 1.0, strength(NEGLIGIBLE_CREDIT * credits.budget));
    let counted = support.weighted(|strength| if strength < enough { 1.0 } else { limit });
    let cuts = search(&counted, limit - LEAST_VIOLATION, CUTS_PER_NODE * nodes);
    let may_be_weak = |cut: &&LightCut| {
        let links = cut.edges.iter().map(|&edge| &support.links[edge]);
        cut.weight < credits.min_size as f64 - LEAST_VIOLATION
            || links.map(|link| link.strength * link.value).sum::<f64>() < strength(context.limit)
    };
    let mut rows = too_weak(relaxation, cuts.iter().filter(may_be_weak), solution);
    if rows.len() < FEW_WEAK_CUTS {
        let plain = cuts.iter().map(|cut| (cut, None));
        rows.extend(undercredited(programme, credits, &support, plain, solution));
    }
    if rows.is_empty()
        && credits.min_size == 2
        && programme.spare_credit(solution) < FOR_SPLITS * credits.budget
    {
        let sums = loosely_joined(&cuts, nodes, &counted);
        let split = sums.iter().map(|(sum, side, short)| (sum, Some((*side, *short))));
        rows = undercredited(programme, credits, &support, split, solution);
    }
    rows
}

fn too_weak<'a>(
    relaxation: &Relaxation,
    cuts: impl IntoIterator<Item = &'a LightCut>,
    solution: &[f64],
) -> Vec<CutRow> {
    let is_violated = |cut: &&LightCut| {
        let (links, least) = relaxation.links_needed(&cut.side);
        links.iter().map(|&at| solution[at]).sum::<f64>() < least as f64 - LEAST_VIOLATION
    };
    let violated = cuts.into_iter().filter(|cut| cut.side.size() > 1).filter(is_violated);
    let row = |cut: &LightCut| CutRow::of(Arc::new(cut.side.clone()));
    violated.take(relaxation.network.nodes()).map(row).collect()
}

/// A cut to look at, perhaps with a split whose links are so much short of one.
type Suspect<'a> = (&'a LightCut, Option<(&'a Side, f64)>);

/// The sums of two light cuts that have less than one link in common. Fractions of links can join two
/// weak nodes without making a light cut around both, where whole links cannot. Each sum comes
/// with one of the two as its split, and how far that is short.
fn loosely_joined<'a>(
    cuts: &'a [LightCut],
    nodes: usize,
    edges: &[Edge],
) -> Vec<(LightCut, &'a Side, f64)> {
    let light: Vec<_> = cuts.iter().filter(|cut| cut.weight < 3.0 - LEAST_VIOLATION).collect();
    let (mut overlaps, mut sums) = (Overlaps::new(edges, light.iter().copied()), Vec::new());
    for (index, cut) in light.iter().enumerate() {
        for (other, shared) in overlaps.with(cut).into_iter().filter(|it| it.0 < index) {
            let between_three = cut.weight + light[other].weight - shared;
            if shared < 1.0 - LEAST_VIOLATION && between_three < 4.0 - LEAST_VIOLATION {
                sums.push((between_three, [index, other], shared));
            }
        }
    }
    sort_by_number(&mut sums, |it| it.0);
    let suspect = |(_, pair, shared): (f64, [usize; 2], f64)| {
        let [one, other] = pair.map(|at| light[at]);
        let split = if one.side.size() < other.side.size() { one } else { other };
        (one.plus(other, nodes, edges), &split.side, 1.0 - shared)
    };
    sums.into_iter().take(CUTS_PER_NODE * nodes).map(suspect).collect()
}

fn undercredited<'a>(
    programme: &Programme,
    credits: &Credits,
    support: &Support,
    suspects: impl Iterator<Item = Suspect<'a>>,
    solution: &[f64],
) -> Vec<CutRow> {
    let (mut rows, mut free) = (Vec::new(), Vec::new());
    let nodes = programme.relaxation.network.nodes();
    let least = LEAST_SHORTFALL * credits.budget / nodes as f64;
    for (cut, split) in suspects.filter(|(cut, _)| cut.side.size() > 1 || credits.chance.is_none())
    {
        let (chosen, (split, short)) = (support.links_of(cut, &mut free), split.unzip());
        let touched = credits.touch(&cut.side, chosen, &free, short.unwrap_or(0.0));
        let Some((contact, credit)) = touched else { continue };
        let shortfall = credit - programme.credit_of(&cut.side, solution);
        if shortfall > (LEAST_VIOLATION * credit).max(least) {
            rows.push((shortfall, &cut.side, contact, split));
        }
    }
    sort_by_number(&mut rows, |it| -it.0);
    let mut seen = FxHashSet::default();
    rows.retain(|&(_, side, ..)| seen.insert(side));
    let missing: f64 = rows.iter().map(|&(shortfall, ..)| shortfall).sum();
    if missing <= programme.spare_credit(solution) + LEAST_EXCESS * credits.budget {
        return Vec::new();
    }
    let shared = |side: &Side| Arc::new(side.clone());
    let row = |(_, side, contact, split): (_, _, _, Option<_>)| CutRow {
        contact: Some(contact),
        split: split.map(shared),
        ..CutRow::of(shared(side))
    };
    rows.into_iter().take(nodes).map(row).collect()
}
