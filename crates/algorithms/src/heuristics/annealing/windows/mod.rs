//! Annealing a large design window by window, so that a move's cost does not grow with the network.
//!
//! The windows share one price for risk, a Lagrange multiplier, which is steered to keep the whole
//! design at the threshold.

mod outside;
mod window;

use std::time::Instant;

use super::chain::{ChainResult, Cooling};
use super::moves::{CandidateLists, CurrentDesign};
use super::risk::{SmallCuts, Surrogate, TrackedCuts, weak_cuts};
use super::shortlist::{Finalist, Shortlist};
use crate::network::{Design, strength};
use crate::search::Search;
use crate::{Problem, Rng};
use window::{WholeDesign, WindowRun};

const NODES_PER_WINDOW: usize = 64;

/// A window grows from the least visited of so many random nodes.
const DRAWS_PER_WINDOW: usize = 3;

/// A batch of windows, which run side by side, covers about this share of the nodes.
const BATCH_SHARE: f64 = 0.25;
const FEWEST_WINDOWS_PER_BATCH: usize = 2;
const MOST_WINDOWS_PER_BATCH: usize = 32;

/// A cooling has this many sweeps over all the nodes, as long as the moves for each node in one visit
/// stay within the limits below.
const FEWEST_SWEEPS: u64 = 50;
const FEWEST_MOVES_PER_NODE: u64 = 15;
const MOST_MOVES_PER_NODE: u64 = 200;

/// At first, the whole threshold is worth this share of the design's cost.
const FIRST_PRICE: f64 = 0.05;

/// The price's logarithm follows that of the risk over the threshold: at once by the first gain, and
/// for good by the second in each sweep. A start far below the threshold must not wind it up.
const PROPORTIONAL_GAIN: f64 = 3.0;
const INTEGRAL_GAIN: f64 = 1.0;
const ERROR_RANGE: [f64; 2] = [-0.3, 1.0];

/// It aims a little low, so that a frozen design ends below the threshold.
const AIM: f64 = 0.997;

/// The price stays within this factor of the first, even where the threshold is out of reach.
const PRICE_RANGE: f64 = 1e6;

/// The whole design's estimate searches for cuts of this many links. Flows find the wider ones.
const LARGEST_CUT: usize = 3;

/// A wide cut matters if, with one link less, it would fail once for so many times that the design may.
const WIDE_CUT_ODDS: f64 = 300.0;

pub(super) struct WindowSearch<'a> {
    problem: &'a Problem,
    candidates: &'a CandidateLists,
    /// The logarithm of the price over the first, which one cooling leaves to the next.
    steered: f64,
    first_price: f64,
    /// How many windows each node has been in.
    visits: Vec<u32>,
    cuts: SmallCuts,
}

impl<'a> WindowSearch<'a> {
    pub fn new(problem: &'a Problem, candidates: &'a CandidateLists, start: &Design) -> Self {
        let first_price =
            FIRST_PRICE * start.cost().max(candidates.cost_spread) / problem.risk_limit();
        let (visits, cuts) = (vec![0; problem.network().nodes()], SmallCuts::new(LARGEST_CUT));
        Self { problem, candidates, steered: 0.0, first_price, visits, cuts }
    }

    pub fn cool(
        &mut self,
        start: &Design,
        cooling: &Cooling,
        surrogate: &Surrogate,
        search: &Search,
    ) -> ChainResult {
        let (problem, candidates, nodes) = (self.problem, self.candidates, self.visits.len());
        let (started, mut rng) = (Instant::now(), Rng::new(cooling.seed));
        let mut whole = WholeDesign {
            problem,
            candidates,
            surrogate,
            state: CurrentDesign::new(problem, start.clone()),
            wide_cuts: Vec::new(),
        };
        let mut shortlist = Shortlist::new(search.best_cost());
        let per_node = (cooling.moves / FEWEST_SWEEPS / nodes as u64)
            .clamp(FEWEST_MOVES_PER_NODE, MOST_MOVES_PER_NODE);
        let (mut risk, mut moves, mut unswept) = (self.estimate(&mut whole), 0, nodes);
        while risk.is_finite()
            && cooling.progress(moves, started) < 1.0
            && search.deadline().check().is_ok()
        {
            let windows = self.batch(&whole.state, &mut rng);
            let covered: usize = windows.iter().map(Vec::len).sum();
            let temperature = cooling.temperature(cooling.progress(moves, started));
            let price = self.steer(risk / surrogate.threshold, covered as f64 / nodes as f64);
            let plan = |nodes: Vec<usize>| {
                let own = (per_node * nodes.len() as u64).min(cooling.moves - moves);
                moves += own;
                WindowRun { nodes, moves: own, temperature, price, seed: rng.bits() }
            };
            let visits: Vec<_> = windows.into_iter().map(plan).collect();
            for (visit, change) in whole.anneal(&visits, search.settings().parallel) {
                if let Some(in_risk) = whole.adopt(visit, &change) {
                    risk += in_risk;
                    shortlist.offer(&whole.state.design, risk, surrogate);
                }
            }
            unswept = unswept.saturating_sub(covered);
            if unswept == 0 {
                (risk, unswept) = (self.estimate(&mut whole), nodes);
            }
        }
        let estimated_risk = self.estimate(&mut whole);
        shortlist.offer(&whole.state.design, estimated_risk, surrogate);
        // A design in pieces has no moves to make, and they count as made.
        let moves = if estimated_risk.is_finite() { moves } else { cooling.moves };
        ChainResult {
            moves,
            shortlist,
            last: Finalist { design: whole.state.design, estimated_risk },
        }
    }

    /// The whole design's risk, which is infinite if it is in pieces. Also finds its wide cuts afresh.
    fn estimate(&mut self, whole: &mut WholeDesign) -> f64 {
        let (network, WholeDesign { state, surrogate, .. }) = (self.problem.network(), &*whole);
        let small = self.cuts.risk(network, &state.around, &TrackedCuts::default());
        let limit = strength(surrogate.threshold / WIDE_CUT_ODDS * self.candidates.unreliability);
        whole.wide_cuts = weak_cuts(network, &state.design, limit, LARGEST_CUT);
        let wide: f64 = whole.wide_cuts.iter().map(|cut| libm::exp(-cut.weight)).sum();
        small.map_or(f64::INFINITY, |small| small + wide)
    }

    /// The price for a batch that covers this share of the nodes, by proportional and integral control.
    fn steer(&mut self, risk_over_threshold: f64, share: f64) -> f64 {
        let error = libm::log((risk_over_threshold / AIM).max(f64::MIN_POSITIVE));
        let (error, range) = (error.clamp(ERROR_RANGE[0], ERROR_RANGE[1]), libm::log(PRICE_RANGE));
        self.steered = (self.steered + INTEGRAL_GAIN * share * error).clamp(-range, range);
        self.first_price * libm::exp(self.steered + PROPORTIONAL_GAIN * error)
    }

    /// Windows with no node in common, each grown breadth first from a node with few visits.
    fn batch(&mut self, state: &CurrentDesign, rng: &mut Rng) -> Vec<Vec<usize>> {
        let nodes = self.visits.len();
        // An even number keeps two threads busy.
        let count = ((BATCH_SHARE * nodes as f64) as usize / NODES_PER_WINDOW)
            .next_multiple_of(2)
            .clamp(FEWEST_WINDOWS_PER_BATCH, MOST_WINDOWS_PER_BATCH);
        let (mut is_taken, mut windows) = (vec![false; nodes], Vec::new());
        while windows.len() < count {
            let drawn =
                (0..DRAWS_PER_WINDOW).map(|_| rng.below(nodes)).filter(|&node| !is_taken[node]);
            let Some(first) = drawn.min_by_key(|&node| self.visits[node]) else { continue };
            let (mut window, mut next) = (vec![first], 0);
            is_taken[first] = true;
            while let Some(&node) = window.get(next) {
                for to in state.around[node].iter().chain(&self.candidates.at[node]) {
                    if window.len() < NODES_PER_WINDOW
                        && !std::mem::replace(&mut is_taken[to.neighbour], true)
                    {
                        window.push(to.neighbour);
                    }
                }
                next += 1;
            }
            window.iter().for_each(|&node| self.visits[node] += 1);
            windows.push(window);
        }
        windows
    }
}
