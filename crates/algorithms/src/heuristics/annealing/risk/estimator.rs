//! A chain's estimate of risk, by the fastest way that the model allows.

use super::cut_sets::CutSets;
use super::delta::DeltaEvaluator;
use super::service::ServiceRisk;
use super::small_cuts::SmallCuts;
use super::surrogate::Surrogate;
use crate::Network;
use crate::feasibility::Counter;
use crate::heuristics::annealing::moves::{CurrentDesign, Move};

/// A cut set may be left out if it fails this many times less often than one terminal's share of the risk.
const NEGLIGIBLE_SET_ODDS: f64 = 200.0;

fn negligible(network: &Network, threshold: f64) -> f64 {
    threshold / (NEGLIGIBLE_SET_ODDS * network.terminal_count() as f64)
}

/// An estimate of a large design searches for cuts of this many links.
pub const LARGEST_CUT_OF_WHOLE: usize = 3;

/// The estimate with cuts of up to `largest` links, or `None` if the terminals are apart.
pub fn estimate_once(state: &CurrentDesign, surrogate: &Surrogate, largest: usize) -> Option<f64> {
    if let Some(promises) = &surrogate.promises {
        return ServiceRisk::new(promises, surrogate.threshold, largest).risk(state);
    }
    let CurrentDesign { network, around, .. } = state;
    let mut risk = 0.0;
    if !network.model().has_junctions() {
        risk += SmallCuts::new(largest).risk(network, around, &surrogate.tracked)?;
    }
    if let Some(failures) = &surrogate.failures {
        risk += CutSets::new(failures, negligible(network, surrogate.threshold))
            .risk(network, around)?;
    }
    Some(risk)
}

pub struct RiskEstimator<'a> {
    /// If there are no junctions, these find the small cuts of links and how a move changes them.
    of_links: Option<(SmallCuts, DeltaEvaluator)>,
    /// The risk of those cuts in the design that was estimated last, and in the chain's current
    /// design.
    tried: f64,
    adopted: f64,
    /// With junctions or risk groups, these give the rest of the estimate.
    sets: Option<CutSets<'a>>,
    /// With a service, this takes the place of all those.
    service: Option<ServiceRisk<'a>>,
    counter: Counter,
}

impl<'a> RiskEstimator<'a> {
    pub fn new(network: &Network, surrogate: &'a Surrogate) -> Self {
        let Surrogate { threshold, largest_cut, ref failures, ref promises, .. } = *surrogate;
        let of_links = || (SmallCuts::new(largest_cut), DeltaEvaluator::new(network, threshold));
        Self {
            of_links: (!network.model().has_junctions() && promises.is_none()).then(of_links),
            tried: 0.0,
            adopted: 0.0,
            sets: failures.as_ref().map(|it| CutSets::new(it, negligible(network, threshold))),
            service: promises.as_ref().map(|it| ServiceRisk::new(it, threshold, largest_cut)),
            counter: surrogate.tally.counter(),
        }
    }

    /// Returns `None` if the terminals are apart.
    #[inline]
    pub fn risk(&mut self, state: &CurrentDesign, surrogate: &Surrogate) -> Option<f64> {
        self.counter.calls.cut_searches += 1;
        if let Some(service) = &mut self.service {
            return service.risk(state);
        }
        if let Some((cuts, _)) = &mut self.of_links {
            self.tried = cuts.risk(state.network, &state.around, &surrogate.tracked)?;
        }
        let of_sets =
            self.sets.as_mut().map_or(Some(0.0), |it| it.risk(state.network, &state.around));
        Some(self.tried + of_sets?)
    }

    /// A quick and low guess at the risk after `change`.
    #[inline]
    pub fn least_risk(&mut self, state: &mut CurrentDesign, change: &Move) -> f64 {
        let network = state.network;
        if let Some((_, delta)) = &mut self.of_links {
            return self.adopted + delta.change_in_risk(network, change);
        }
        if let Some(service) = &mut self.service {
            return service.least_risk(state, change);
        }
        let Some(CutSets { failures, .. }) = self.sets else { return 0.0 };
        state.try_out(change, true);
        let ends = change.steps().iter().flat_map(|step| network.links()[step.0].ends);
        let terminals = ends.filter(|&end| network.model().is_terminal(end));
        let weakest = terminals.map(|end| failures.of_star(&state.around[end])).fold(0.0, f64::max);
        state.try_out(change, false);
        weakest
    }

    /// The chain has moved to the design that was estimated last, at `risk`.
    #[inline]
    pub fn adopt(&mut self, state: &CurrentDesign, surrogate: &Surrogate, risk: f64) {
        if let Some((cuts, delta)) = &mut self.of_links {
            delta.adopt(state.network, &state.around, cuts, &surrogate.tracked);
            self.adopted = self.tried.min(risk);
        }
    }
}
