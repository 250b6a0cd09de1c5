//! The chains' stand-in for the target: a threshold on the estimated risk, calibrated against the
//! true risk of the designs that they find.

use rustc_hash::FxHashSet;

use super::cut_sets::Failures;
use super::service::{Promises, ServiceRisk};
use super::small_cuts::TrackedCuts;
use crate::feasibility::{Tally, Verifier};
use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign};
use crate::heuristics::annealing::size::needs_windows;
use crate::network::light_cuts::{LightCut, light_cuts};
use crate::network::{Design, strength};
use crate::sort::sort_by_number;
use crate::{Network, Problem, Rng};

/// A cut that fails this many times less often than the network may is left out of the estimate.
const NEGLIGIBLE_CUT_ODDS: f64 = 300.0;

/// The size of cut to search up to, within these limits. Cuts of six are affordable on few nodes.
const LEAST_CUT_SIZE: usize = 3;
const MOST_CUT_SIZE: usize = 5;
const FEW_NODES: usize = 30;

/// Keeps the typical link's strength finite and above 0.
const UNRELIABILITY_RANGE: [f64; 2] = [1e-9, 0.99];

/// How far the calibrated estimate may overstate the risk of a feasible design.
const TOLERANCE: f64 = 0.03;

/// One odd design must not throw the threshold far off, so the estimate's ratio to the truth is
/// kept within this range.
const RATIO_RANGE: [f64; 2] = [1e-3, 2.0];

/// The most of the threshold that is given up for a certificate.
const MOST_MARGIN: f64 = 0.9;

/// The share that is given up before anything is known of the margin.
const FIRST_MARGIN: f64 = 0.3;

/// An estimate below this share of the truth has missed whole cuts.
const MISSED_CUTS_RATIO: f64 = 0.7;

/// A missed cut is tracked unless it fails this many times less often than the network may.
const UNTRACKED_CUT_ODDS: f64 = 20.0;

/// A perfect link's strength is infinite, which would spoil the sums of a flow.
const MOST_STRENGTH: f64 = 1e3;

pub struct Surrogate {
    /// The estimated risk of a design that just meets the target.
    pub threshold: f64,
    /// The highest estimated risk that is worth verifying.
    pub worth_verifying: f64,
    /// The estimate counts the cuts of up to this many links, and the tracked ones.
    pub largest_cut: usize,
    pub tracked: TrackedCuts,
    /// This is set if there are junctions or risk groups.
    pub failures: Option<Failures>,
    /// This is set in place of those if there is a service.
    pub promises: Option<Promises>,
    /// Designs known to miss the target, which must not crowd others off a shortlist.
    pub infeasible: FxHashSet<Box<[u64]>>,
    /// Each estimate counts here as a search for cuts.
    pub tally: Tally,
}

impl Surrogate {
    pub fn new(problem: &Problem, candidates: &CandidateLists) -> Self {
        let (nodes, limit) = (problem.network().nodes(), problem.risk_limit());
        let [least, most] = UNRELIABILITY_RANGE;
        let typical = strength(candidates.unreliability.clamp(least, most));
        let size = (strength(problem.tightest_risk_limit() / NEGLIGIBLE_CUT_ODDS) / typical).ceil()
            as usize;
        let largest_cut =
            size.clamp(LEAST_CUT_SIZE, MOST_CUT_SIZE + usize::from(nodes <= FEW_NODES));
        let (network, promises) = (problem.network(), Promises::of(problem));
        let has_gates = !network.model().is_plain() && promises.is_none();
        Self {
            threshold: limit,
            worth_verifying: limit,
            largest_cut,
            failures: has_gates.then(|| Failures::new(network, largest_cut)),
            promises,
            tracked: TrackedCuts::none(nodes),
            infeasible: FxHashSet::default(),
            tally: Tally::default(),
        }
    }

    /// The surrogate for a part that has this share of the threshold.
    pub fn for_part(&self, network: &Network, share: f64, tracked: TrackedCuts) -> Self {
        // A part that counted sets which the whole does not would work against it.
        let largest_set = self.failures.as_ref().map_or(self.largest_cut, |it| it.largest);
        let (threshold, infeasible) = (share * self.threshold, FxHashSet::default());
        Self {
            threshold,
            worth_verifying: 0.0,
            largest_cut: self.largest_cut,
            tracked,
            failures: (!network.model().is_plain()).then(|| Failures::new(network, largest_set)),
            promises: None,
            infeasible,
            tally: self.tally.clone(),
        }
    }

    /// The gates that take this link down.
    pub fn gates_of(&self, link: usize) -> &[usize] {
        self.failures.as_ref().map_or(&[], |it| &it.gates.of_links[link])
    }

    pub fn unreliability_of_gate(&self, gate: usize) -> f64 {
        self.failures.as_ref().map_or(0.0, |it| it.gates.unreliabilities[gate])
    }

    /// Windows find their wide cuts for themselves, and with junctions not every cut parts the terminals.
    pub fn can_track_cuts(&self, network: &Network) -> bool {
        !needs_windows(network) && !network.model().has_junctions() && self.promises.is_none()
    }

    /// Lowers the threshold, so that the first round's design will most likely get a certificate.
    pub fn leave_margin(&mut self) {
        self.threshold *= 1.0 - FIRST_MARGIN;
    }

    /// Scales the threshold by the ratio of a design's estimated risk to its true one. Tells
    /// whether the surrogate has changed so much that the last chains missed the boundary.
    pub fn calibrate(&mut self, design: &Design, estimate: f64, verifier: &mut Verifier) -> bool {
        let (problem, (truth, margin)) = (verifier.problem(), verifier.measure(design));
        // With no threshold, the estimate for a service is that of its worst site alone, as the truth is.
        let of_worst_site = self.promises.as_ref().and_then(|promises| {
            let state = CurrentDesign::new(problem, design.clone());
            ServiceRisk::new(promises, f64::INFINITY, self.largest_cut).risk(&state)
        });
        let estimate = of_worst_site.unwrap_or(estimate);
        let (ratio, [least, most]) =
            (estimate / (truth.risk() - problem.terminal_risk()).max(0.0), RATIO_RANGE);
        // With no failure seen, or none possible, there is no ratio to go by.
        let ratio = if ratio.is_normal() { ratio.clamp(least, most) } else { 1.0 };
        // The margin is a share of all the risk, but only the design's own can give it.
        let of_own = margin.map(|it| it * (1.0 + problem.terminal_risk() / problem.risk_limit()));
        let threshold =
            problem.risk_limit() * ratio * (1.0 - of_own.unwrap_or(0.0).min(MOST_MARGIN));
        self.worth_verifying = threshold * if margin.is_some() { 1.0 } else { 1.0 + TOLERANCE };
        // Once the missed cuts are tracked the ratio no longer holds, so the threshold stays.
        if ratio < MISSED_CUTS_RATIO
            && self.can_track_cuts(problem.network())
            && self.track_weak_cuts(problem, design)
        {
            return true;
        }
        let before = std::mem::replace(&mut self.threshold, threshold);
        margin.is_some() || (threshold / before - 1.0).abs() > TOLERANCE
    }

    /// Chains drift to designs whose risk lies in cuts too large for the estimate to find. Tells
    /// whether `design` has any such cut that was not tracked yet.
    pub fn track_weak_cuts(&mut self, problem: &Problem, design: &Design) -> bool {
        let (network, before) = (problem.network(), self.tracked.count);
        let weak = strength(problem.risk_limit() / UNTRACKED_CUT_ODDS);
        for cut in weak_cuts(network, design, weak, self.largest_cut) {
            self.tracked.add(&cut.side.members().collect::<Vec<_>>());
        }
        self.tracked.count > before
    }
}

/// Cuts with less than this strength and more than `largest` links, the weakest first. Those around
/// single nodes are left out, since every estimate counts them.
pub fn weak_cuts(network: &Network, design: &Design, limit: f64, largest: usize) -> Vec<LightCut> {
    let links = network.select(design.links()).filter(|link| link.reliability > 0.0);
    let strengths: Vec<_> = links.map(|it| (it.ends, it.strength().min(MOST_STRENGTH))).collect();
    if strengths.iter().all(|&(_, strength)| strength * (largest + 1) as f64 >= limit) {
        return Vec::new();
    }
    let mut cuts = light_cuts(network.nodes(), &strengths, limit, 0, &mut Rng::new(0));
    cuts.retain(|cut| cut.side.size() > 1 && cut.edges.len() > largest);
    sort_by_number(&mut cuts, |cut| cut.weight);
    cuts
}
