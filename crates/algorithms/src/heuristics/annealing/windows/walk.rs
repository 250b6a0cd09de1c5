//! Annealing windows at a price, and making their changes in the whole design.

use super::whole::WholeDesign;
use super::window::Window;
use crate::deadline::Deadline;
use crate::heuristics::annealing::chain::Chain;
use crate::heuristics::annealing::landscape::Landscape;
use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign};
use crate::heuristics::annealing::risk::estimate_once;
use crate::network::Design;
use crate::{Rng, parallel};

/// A number of moves at one price for a unit of risk.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    pub moves: u64,
    /// A window gets so many moves for each of its nodes, each time that it is cut out.
    pub moves_per_node: u64,
    /// The first and the last.
    pub temperatures: [f64; 2],
    pub price: f64,
    pub deadline: &'a Deadline,
}

/// Links of the whole problem, each marked true if it is added, and what they do to the cost and the risk.
pub(super) struct Change {
    pub steps: Vec<(usize, bool)>,
    pub in_cost: f64,
    pub in_risk: f64,
}

impl WholeDesign<'_> {
    /// Anneals each window as if it were the only one, and then makes their changes in turn. `changed` hears
    /// of each with what it does to the risk. Returns the moves made, which are at most the walk's.
    pub fn anneal(
        &mut self,
        windows: Vec<Vec<usize>>,
        walk: Walk,
        parallel: bool,
        rng: &mut Rng,
        mut changed: impl FnMut(&Design, f64),
    ) -> u64 {
        let mut made = 0;
        let plans = windows.iter().map(|nodes| {
            let moves = (walk.moves_per_node * nodes.len() as u64).min(walk.moves - made);
            made += moves;
            (nodes, Walk { moves, ..walk }, rng.bits())
        });
        let changes = parallel::map(plans, parallel, |(nodes, walk, seed)| {
            Some((nodes, Window::of_nodes(self, nodes)?.anneal(walk, &mut Rng::new(seed))?))
        });
        for (place, (nodes, change)) in changes.into_iter().flatten().enumerate() {
            // The changes before it may have made this one riskier. It then has to pay for itself, within what
            // the temperature allows.
            let recheck = || Window::of_nodes(self, nodes)?.change_in_risk(&change.steps);
            let in_risk = if place == 0 { Some(change.in_risk) } else { recheck() };
            let temperature = walk.temperatures[0] * self.landscape.candidates.cost_spread;
            let allowed =
                temperature * nodes.len().div_ceil(self.window_size()) as f64 / walk.price;
            let break_even = -change.in_cost / walk.price;
            if let Some(in_risk) =
                in_risk.filter(|&it| it <= change.in_risk.max(break_even) + allowed)
            {
                self.state.apply(&change.steps);
                changed(&self.state.design, in_risk);
            }
        }
        made
    }
}

impl Window<'_> {
    /// Returns `None` if nothing changes.
    pub fn anneal(&self, walk: Walk, rng: &mut Rng) -> Option<Change> {
        let candidates = &CandidateLists::of_part(&self.problem, self.of_whole, rng);
        let landscape =
            Landscape { problem: &self.problem, candidates, surrogate: &self.surrogate };
        let (design, in_risk) = if !self.is_region {
            let chain = Chain::at_price(landscape, &self.start, walk.price);
            chain.walk(walk.moves, walk.temperatures, walk.deadline, rng)?
        } else {
            self.sweep(landscape, walk, rng)?
        };
        let changed =
            (0..self.links.len()).filter(|&it| design.contains(it) != self.start.contains(it));
        let steps: Vec<_> = changed.map(|it| (self.links[it], design.contains(it))).collect();
        (!steps.is_empty()).then_some(Change {
            steps,
            in_cost: design.cost() - self.start.cost(),
            in_risk,
        })
    }

    /// Anneals a large window in smaller ones. Returns its design, and the change in its risk.
    fn sweep(&self, landscape: Landscape, walk: Walk, rng: &mut Rng) -> Option<(Design, f64)> {
        let mut region = WholeDesign::new(landscape, self.start.clone(), self.movable);
        let ([hot, cold], mut made) = (walk.temperatures, 0);
        region.estimate();
        while made < walk.moves && walk.deadline.check().is_ok() {
            let temperatures = [hot * libm::pow(cold / hot, made as f64 / walk.moves as f64); 2];
            let windows = region.choose_windows(1, region.window_size(), rng);
            made += region.anneal(
                windows,
                Walk { moves: walk.moves - made, temperatures, ..walk },
                false,
                rng,
                |_, _| {},
            );
        }
        let in_risk = self.risk(&region.state)?
            - self.risk(&CurrentDesign::new(&self.problem, self.start.clone()))?;
        Some((region.state.design, in_risk))
    }

    /// What these steps do to the risk; `None` if they disconnect the design, or no longer fit it.
    pub fn change_in_risk(&self, steps: &[(usize, bool)]) -> Option<f64> {
        let mut state = CurrentDesign::new(&self.problem, self.start.clone());
        let before = self.risk(&state)?;
        let own = |&(link, added): &(usize, bool)| {
            let own = self.links.binary_search(&link).ok()?;
            (self.start.contains(own) != added).then_some((own, added))
        };
        state.apply(&steps.iter().map(own).collect::<Option<Vec<_>>>()?);
        Some(self.risk(&state)? - before)
    }

    fn risk(&self, state: &CurrentDesign) -> Option<f64> {
        estimate_once(state, &self.surrogate, self.surrogate.largest_cut)
    }
}
