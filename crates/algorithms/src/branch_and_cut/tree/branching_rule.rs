//! Choosing where to branch: reliability branching (Achterberg, Koch and Martin 2005), or closing a node.

use super::branching::{Branching, FRACTIONAL, LEAST_GAIN, Solved, Sum};
use super::pseudocosts::{Observation, Pseudocosts};
use crate::branch_and_cut::lp::programme::Programme;
use crate::branch_and_cut::lp::relaxation::{OpenNode, Relaxation};
use crate::branch_and_cut::lp::simplex::{DualBound, Probe};
use crate::branch_and_cut::lp::subproblem::Subproblem;
use crate::sort::sort_by_number;

/// Before any observation, moving a sum by one link is supposed to gain this share of a link's cost.
const GUESSED_RATE: f64 = 0.2;

/// So many of the most promising branchings are compared. Each is probed with so many pivots, until
/// its pseudocosts rest on so many observations.
const MOST_CANDIDATES: usize = 6;
const PIVOTS_PER_PROBE: usize = 20;
const RELIABLE: f64 = 8.0;

/// Nodes are closed in turn only with fewer binding cuts than this at the root.
const FEW_CUTS_PER_NODE: f64 = 1.5;

/// Even a safe node counts as having this share of the limit, so that its links still decide.
const LEAST_URGENCY: f64 = 1e-3;

/// A branching, and what a few pivots show of its two halves.
pub struct Choice {
    branching: Branching,
    probes: Option<[Probe; 2]>,
}

/// Takes the branching that should raise both bounds most. Those with little history are probed, and
/// what that shows goes into `observations`. `None` if every link is fixed.
pub fn choose(
    programme: &mut Programme,
    solved: &Solved,
    pseudocosts: &Pseudocosts,
    observations: &mut Vec<Observation>,
) -> Option<Choice> {
    let (relaxation, context) = (programme.relaxation, programme.relaxation.context);
    let Solved { dual, solution, cutoff, .. } = *solved;
    let score = |gains: [f64; 2]| {
        gains.map(|it| it.max(LEAST_GAIN * context.typical_cost)).iter().product::<f64>()
    };
    let promise = |branching: Branching| {
        let record = pseudocosts.of(branching.label);
        let rates = record.rates(GUESSED_RATE * branching.cost);
        let gains = [0, 1].map(|half| rates[half] * branching.distances[half]);
        (score(gains), record.observations() >= RELIABLE, branching)
    };
    let mut candidates = Vec::new();
    if !solved.closes_nodes {
        candidates.extend(fractional(programme, dual, solution).map(promise));
    }
    if candidates.is_empty() {
        return Some(Choice { branching: towards_closing(relaxation, solved)?, probes: None });
    }
    sort_by_number(&mut candidates, |it| -it.0);
    candidates.truncate(MOST_CANDIDATES);
    let bounds_to_try = |(_, is_reliable, branching): &(f64, bool, Branching)| {
        (!is_reliable).then(|| branching.handles(programme))
    };
    let handles: Vec<_> = candidates.iter().map(bounds_to_try).collect();
    let mut best: Option<(f64, Choice)> = None;
    for ((promise, _, branching), handles) in candidates.into_iter().zip(handles) {
        let probe =
            |(variable, range)| programme.simplex.probe(variable, range, cutoff, PIVOTS_PER_PROBE);
        let probes = handles.map(|handles| handles.map(probe));
        let score = probes.as_ref().map_or(promise, |probes| {
            let gains = probes.each_ref().map(|probe| probe.bound.min(cutoff) - dual.value);
            let halves = (0..2).filter(|&half| gains[half] < f64::MAX / 2.0);
            let observe = |half| Observation::new(branching.origin(half, 0.0), gains[half]);
            observations.extend(halves.map(observe));
            if probes.iter().any(|probe| probe.bound > cutoff) {
                f64::INFINITY
            } else {
                score(gains)
            }
        });
        if best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, Choice { branching, probes }));
        }
        if score == f64::INFINITY {
            break;
        }
    }
    best.map(|(_, choice)| choice)
}

/// Closing nodes in turn pays where credits miss much of the risk and the root's bound rests on single
/// nodes, as it does with random costs.
pub fn is_closing_better(programme: &Programme, dual: &DualBound) -> bool {
    let Relaxation { context, network, .. } = programme.relaxation;
    let binding = programme.binding_cuts(dual).count() as f64;
    context.credits.as_ref().is_none_or(|credits| credits.is_loose())
        && binding < FEW_CUTS_PER_NODE * network.nodes() as f64
}

/// The candidates for branching. A cut is one only if its row bears on the bound.
fn fractional<'a>(
    programme: &'a Programme,
    dual: &'a DualBound,
    solution: &'a [f64],
) -> impl Iterator<Item = Branching> {
    let relaxation = programme.relaxation;
    let is_fractional = |value: f64| (FRACTIONAL..1.0 - FRACTIONAL).contains(&value.fract());
    let links =
        (0..relaxation.subproblem.free.len()).filter(move |&at| is_fractional(solution[at]));
    let sides = programme.binding_cuts(dual).map(|added| &added.cut.side);
    let mut sides: Vec<_> = sides.filter(|side| side.size() > 1).collect();
    sides.sort_unstable();
    sides.dedup();
    let sums = links.map(Sum::Link).chain((0..relaxation.open.len()).map(Sum::Degree));
    let sums = sums.chain(sides.into_iter().cloned().map(Sum::Cut));
    let branchings = sums.map(move |sum| Branching::at(sum, relaxation, solution));
    branchings.filter(move |it| is_fractional(it.distances[0]) && it.splits(relaxation))
}

/// The relaxation sees the cuts around a node's neighbours in full only once the node is closed,
/// and those matter most where the node is weak.
fn towards_closing(relaxation: &Relaxation, solved: &Solved) -> Option<Branching> {
    let Solved { solution, fixed, .. } = *solved;
    let undecided =
        |open: &OpenNode| open.risk.links.iter().filter(|&&at| fixed[at].is_none()).count();
    // A node with few free links is closed in few steps.
    let urgency = |open: &OpenNode| {
        (open.risk.with_links((open.risk.taken(solution) + FRACTIONAL / 2.0).floor())
            + LEAST_URGENCY * relaxation.limit)
            / undecided(open).pow(2) as f64
    };
    let open = relaxation.open.iter().enumerate().filter(|(_, open)| undecided(open) > 0);
    let (index, open) = open.max_by_key(|(_, open)| urgency(open).to_bits())?;
    let degree = Branching::at(Sum::Degree(index), relaxation, solution);
    let kept = open.risk.links.iter().filter(|&&at| fixed[at] != Some(false));
    if degree.splits(relaxation) && degree.count < kept.count() {
        return Some(degree);
    }
    let links = open.risk.links.iter().filter(|&&at| fixed[at].is_none());
    let position = *links.max_by(|&&one, &&other| solution[one].total_cmp(&solution[other]))?;
    let distances = [solution[position], 1.0 - solution[position]];
    let on_link = Branching::at(Sum::Link(position), relaxation, solution);
    Some(Branching { count: 0, distances, ..on_link })
}

impl Choice {
    /// The two halves of `whole`, which has the free links of the relaxation.
    pub fn children(
        self,
        relaxation: &Relaxation,
        whole: Subproblem,
        solved: &Solved,
    ) -> [Subproblem; 2] {
        let (branching, mut probes) = (self.branching, self.probes.into_iter().flatten());
        let paid = relaxation.context.cost_of(&whole.chosen);
        let is_telling = branching.distances.iter().all(|&distance| distance >= FRACTIONAL);
        let mut halves = [whole.clone(), whole];
        for (half, takes_more) in halves.iter_mut().zip([false, true]) {
            let origin = branching.origin(takes_more.into(), paid + solved.dual.value);
            half.origin = is_telling.then_some(origin);
            if let Some(Probe { bound, basis }) = probes.next() {
                half.bound = half.bound.max(paid + bound);
                half.basis = branching.adapt(basis, takes_more, relaxation);
            }
            branching.restrict(half, takes_more, relaxation, solved);
        }
        halves
    }
}
