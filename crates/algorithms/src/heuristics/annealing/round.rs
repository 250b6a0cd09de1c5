//! One round: several coolings, side by side.

use super::chain::{Chain, ChainResult, Cooling};
use super::landscape::{Landscape, Limits, Start};
use super::shortlist::Finalist;
use super::size::{needs_routes, needs_windows};
use super::{routes, windows};
use crate::search::Search;
use crate::{Problem, parallel};

/// Cost rises by about this share for each whole threshold by which the risk falls.
const COST_OF_RISK: f64 = 0.3;

pub(super) struct Round(Vec<ChainResult>);

impl Round {
    /// The coolings take the starts in turn. Their moves count as evaluations.
    pub fn run(
        coolings: &[Cooling],
        starts: &[Start],
        landscape: Landscape,
        search: &mut Search,
    ) -> Self {
        let parallel = search.settings().parallel;
        let limits =
            Limits { best_cost: search.best_cost(), deadline: search.deadline(), parallel };
        let network = landscape.problem.network();
        let cool_as_it_is =
            |landscape: Landscape, start: &Start, cooling: &Cooling| match needs_windows(network) {
                true => windows::cool(landscape, start, cooling, &limits),
                false => {
                    Chain::new(landscape, start, limits.best_cost).cool(cooling, limits.deadline)
                }
            };
        let cool = |(cooling, start)| match needs_routes(network) {
            true => routes::cool(landscape, start, cooling, &limits, cool_as_it_is),
            false => cool_as_it_is(landscape, start, cooling),
        };
        // Windows use all the threads on their own.
        let side_by_side = parallel && !needs_windows(network);
        let round =
            Self(parallel::map(coolings.iter().zip(starts.iter().cycle()), side_by_side, cool));
        search.count_evaluations(round.moves());
        round
    }

    pub fn moves(&self) -> u64 {
        self.0.iter().map(|chain| chain.moves).sum()
    }

    /// The end of the cooling that would be cheapest at this threshold, and its estimated risk.
    pub fn best_end(&self, problem: &Problem, threshold: f64) -> (Start, f64) {
        let cost_at_threshold = |ChainResult { last, .. }: &&ChainResult| {
            (last.design.cost() * (1.0 + COST_OF_RISK * (last.estimated_risk / threshold - 1.0)))
                .to_bits()
        };
        let best = self
            .0
            .iter()
            .min_by_key(cost_at_threshold)
            .expect("a round with evaluations left has a chain");
        // A chain's weight has done its work by the end, and says nothing of the next chain's start.
        let price = best.price.filter(|_| needs_windows(problem.network()));
        (Start { design: best.last.design.clone(), price }, best.last.estimated_risk)
    }

    pub fn join(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn into_finalists(self) -> Vec<Finalist> {
        self.0.into_iter().flat_map(|chain| chain.shortlist.into_finalists()).collect()
    }
}
