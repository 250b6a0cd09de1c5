//! A chain's estimate of risk, by the fastest way that the model allows.

use super::cut_sets::CutSets;
use super::delta::DeltaEvaluator;
use super::moves::{Move, State};
use super::small_cuts::SmallCuts;
use super::surrogate::Surrogate;
use crate::Network;

/// A cut set may be left out if it fails this many times less often than the design may.
const NEGLIGIBLE_SET_ODDS: f64 = 2000.0;

pub(super) enum Estimator<'a> {
    /// Only links matter, and all the nodes are terminals.
    Plain(Box<(SmallCuts, DeltaEvaluator)>),
    AnyModel(CutSets<'a>),
}

impl<'a> Estimator<'a> {
    pub fn new(network: &Network, surrogate: &'a Surrogate) -> Self {
        let Surrogate { threshold, largest_cut, .. } = *surrogate;
        match &surrogate.failures {
            Some(failures) => {
                Self::AnyModel(CutSets::new(failures, threshold / NEGLIGIBLE_SET_ODDS))
            }
            None => Self::Plain(Box::new((
                SmallCuts::new(largest_cut),
                DeltaEvaluator::new(network, threshold),
            ))),
        }
    }

    /// `None` if the terminals are apart.
    #[inline]
    pub fn risk(&mut self, state: &State, surrogate: &Surrogate) -> Option<f64> {
        match self {
            Self::Plain(plain) => plain.0.risk(state.network, &state.around, &surrogate.tracked),
            Self::AnyModel(sets) => sets.risk(state.network, &state.around),
        }
    }

    /// A quick and low guess at the risk after `change`, if it is `risk` now.
    #[inline]
    pub fn least_risk(&mut self, state: &mut State, change: &Move, risk: f64) -> f64 {
        let network = state.network;
        match self {
            Self::Plain(plain) => risk + plain.1.change_in_risk(network, change),
            Self::AnyModel(sets) => {
                state.try_out(change, true);
                let ends = change.steps().iter().flat_map(|step| network.links()[step.0].ends);
                let terminals = ends.filter(|&end| network.model().is_terminal(end));
                let stars = terminals.map(|end| sets.failures.of_star(&state.around[end]));
                let weakest = stars.fold(0.0, f64::max);
                state.try_out(change, false);
                weakest
            }
        }
    }

    /// The chain has moved to the design that was estimated last.
    #[inline]
    pub fn adopt(&mut self, state: &State, surrogate: &Surrogate) {
        if let Self::Plain(plain) = self {
            let (cuts, delta) = &mut **plain;
            delta.adopt(state.network, &state.around, cuts, &surrogate.tracked);
        }
    }
}
