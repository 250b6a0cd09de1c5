//! One round: several chains from the same design, side by side.

use super::chain::{Chain, ChainResult, Cooling};
use super::moves::CandidateLists;
use super::risk::Surrogate;
use super::shortlist::Finalist;
use super::windows::WindowSearch;
use crate::network::Design;
use crate::parallel;
use crate::search::Search;

/// Cost rises by about this share for each whole threshold by which the risk falls.
const COST_OF_RISK: f64 = 0.3;

pub(super) struct Round(Vec<ChainResult>);

impl Round {
    /// Runs a chain or a sweep for each cooling schedule, and counts their moves as evaluations.
    pub fn run(
        coolings: &[Cooling],
        start: &Design,
        (candidates, window_search): (&CandidateLists, &mut Option<WindowSearch>),
        surrogate: &Surrogate,
        search: &mut Search,
    ) -> Self {
        let (problem, best_cost, deadline) =
            (search.problem(), search.best_cost(), search.deadline());
        let cool = |cooling| {
            Chain::new(problem, start, candidates, surrogate, best_cost).cool(cooling, deadline)
        };
        let round = Self(match window_search {
            Some(window_search) => {
                coolings.iter().map(|it| window_search.cool(start, it, surrogate, search)).collect()
            }
            None => parallel::map(coolings, search.settings().parallel, cool),
        });
        search.count_evaluations(round.moves());
        round
    }

    pub fn moves(&self) -> u64 {
        self.0.iter().map(|chain| chain.moves).sum()
    }

    /// The last design of a chain that would be cheapest at the threshold.
    pub fn best_end(&self, threshold: f64) -> &Finalist {
        let cost_at_threshold = |last: &&Finalist| {
            let risk = COST_OF_RISK * last.estimated_risk / threshold;
            (last.design.cost() * (1.0 - COST_OF_RISK + risk)).to_bits()
        };
        let ends = self.0.iter().map(|chain| &chain.last);
        ends.min_by_key(cost_at_threshold).expect("a round with evaluations left has a chain")
    }

    pub fn join(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn into_finalists(self) -> Vec<Finalist> {
        self.0.into_iter().flat_map(|chain| chain.shortlist.into_finalists()).collect()
    }
}
