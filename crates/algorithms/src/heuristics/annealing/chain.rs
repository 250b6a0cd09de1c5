//! One Metropolis chain, on cost plus a penalty for estimated risk above the threshold.

use std::time::{Duration, Instant};

use super::moves::{CandidateLists, CurrentDesign, Move, PathMoves};
use super::risk::{RiskEstimator, Surrogate};
use super::shortlist::{Finalist, Shortlist};
use crate::deadline::Deadline;
use crate::network::Design;
use crate::{Problem, Rng};

/// The temperature and the penalty weight change, and the clock is read, between stages. A chain
/// has at least this many stages, and a stage at most this many moves divided by the nodes.
const FEWEST_STAGES: u64 = 200;
const MOST_STAGE_WORK: u64 = 20_000;

/// The penalty weight starts at this share of the first design's cost.
const FIRST_WEIGHT: f64 = 0.5;

/// The weight is steered to keep a chain below the threshold for this share of its moves, so that
/// it keeps crossing the boundary.
const SHARE_BELOW_THRESHOLD: f64 = 0.2;

/// How far the weight's logarithm can move over a whole chain, and in one stage.
const WEIGHT_GAIN: f64 = 60.0;
const MOST_STAGE_GAIN: f64 = 0.3;

/// A move this many temperatures uphill would pass six times in a million, so it gets no draw.
const HOPELESS: f64 = 12.0;

/// Under a budget, the threshold falls to this share of the risk of each design within it.
const RATCHET: f64 = 0.999;

/// A geometric cooling schedule.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub seed: u64,
    pub moves: u64,
    /// The chain cools faster where it must, to end within this time.
    pub time: Option<Duration>,
    /// The first and the last, in units of the spread of a node's cheapest costs.
    pub temperatures: [f64; 2],
}

impl Cooling {
    /// The progress from 0 to 1, by the moves made or by the clock, whichever is further.
    pub fn progress(&self, moves: u64, started: Instant) -> f64 {
        let by_clock = self.time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
        (moves as f64 / self.moves as f64).max(by_clock)
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        let [hot, cold] = self.temperatures;
        hot * libm::pow(cold / hot, progress)
    }
}

/// What a chain leaves behind.
pub(super) struct ChainResult {
    pub moves: u64,
    pub shortlist: Shortlist,
    pub last: Finalist,
}

pub(super) struct Chain<'a> {
    problem: &'a Problem,
    candidates: &'a CandidateLists,
    surrogate: &'a Surrogate,
    state: CurrentDesign<'a>,
    /// With junctions, they take the place of the state's own moves.
    path_moves: Option<PathMoves<'a>>,
    change: Move,
    estimator: RiskEstimator<'a>,
    shortlist: Shortlist,
    risk: f64,
    /// It is the surrogate's. Under a budget it is the least risk of a design within the budget so far.
    threshold: f64,
    /// The penalty for each threshold's worth of risk beyond so many that are free.
    penalty_weight: f64,
    free_thresholds: f64,
}

impl<'a> Chain<'a> {
    pub fn new(
        problem: &'a Problem,
        start: &Design,
        candidates: &'a CandidateLists,
        surrogate: &'a Surrogate,
        best_cost: f64,
    ) -> Self {
        let network = problem.network();
        Self {
            problem,
            candidates,
            surrogate,
            state: CurrentDesign::new(problem, start.clone()),
            path_moves: network
                .model()
                .has_junctions()
                .then(|| PathMoves::new(network, candidates)),
            change: Move::default(),
            estimator: RiskEstimator::new(network, surrogate),
            shortlist: Shortlist::new(best_cost),
            risk: f64::INFINITY,
            threshold: if problem.budget().is_some() { f64::INFINITY } else { surrogate.threshold },
            penalty_weight: start.cost().max(candidates.cost_spread) * FIRST_WEIGHT,
            free_thresholds: 1.0,
        }
    }

    /// A chain that pays this price for all its risk, and keeps no shortlist.
    pub fn at_price(
        problem: &'a Problem,
        start: &Design,
        candidates: &'a CandidateLists,
        surrogate: &'a Surrogate,
        price: f64,
    ) -> Self {
        let chain = Self::new(problem, start, candidates, surrogate, 0.0);
        Self { penalty_weight: price * surrogate.threshold, free_thresholds: 0.0, ..chain }
    }

    /// The design after so many moves at one temperature, and the change in its estimated risk.
    pub fn walk(mut self, moves: u64, temperature: f64, rng: &mut Rng) -> Option<(Design, f64)> {
        let first_risk = self.estimate()?;
        self.arrive(first_risk);
        (0..moves).for_each(|_| self.step(temperature * self.candidates.cost_spread, rng));
        Some((self.state.design, self.risk - first_risk))
    }

    pub fn cool(mut self, cooling: &Cooling, deadline: &Deadline) -> ChainResult {
        let Cooling { seed, moves: length, .. } = *cooling;
        let (started, mut rng) = (Instant::now(), Rng::new(seed));
        let Some(risk) = self.estimate() else { return self.finish(length) };
        self.arrive(risk);
        let longest_stage = MOST_STAGE_WORK / self.problem.network().nodes() as u64;
        let (mut moves, mut progress) = (0, 0.0);
        while progress < 1.0 && deadline.check().is_ok() {
            let temperature = self.candidates.cost_spread * cooling.temperature(progress);
            let stage = (length / FEWEST_STAGES).clamp(1, longest_stage).min(length - moves);
            let mut below_threshold = 0;
            for _ in 0..stage {
                self.step(temperature, &mut rng);
                below_threshold += u32::from(self.risk <= self.threshold);
            }
            moves += stage;
            let advance = cooling.progress(moves, started) - progress;
            progress += advance;
            let surplus = f64::from(below_threshold) / stage as f64 - SHARE_BELOW_THRESHOLD;
            self.penalty_weight *=
                libm::exp(-surplus * (WEIGHT_GAIN * advance).min(MOST_STAGE_GAIN));
        }
        self.finish(moves)
    }

    /// Metropolis' rule, checked on cost alone, then by delta evaluation, and only then on a fresh
    /// estimate.
    #[inline(always)]
    fn step(&mut self, temperature: f64, rng: &mut Rng) {
        let proposed = match &mut self.path_moves {
            Some(moves) => moves.propose(&mut self.state, rng, &mut self.change),
            None => self.state.propose(self.candidates, rng, &mut self.change),
        };
        let uphill = self.change.change_in_cost - self.penalty(self.risk);
        if proposed.is_none() || uphill > HOPELESS * temperature {
            return;
        }
        let affordable = temperature * rng.exponential() - uphill;
        if affordable < 0.0 {
            return;
        }
        let least_risk = self.estimator.least_risk(&mut self.state, &self.change);
        if self.penalty(least_risk) > affordable {
            return;
        }
        self.state.try_out(&self.change, true);
        match self.estimate() {
            Some(risk) if self.penalty(risk) <= affordable => {
                self.state.commit(&self.change);
                self.arrive(risk);
            }
            _ => self.state.try_out(&self.change, false),
        }
    }

    #[inline]
    fn penalty(&self, risk: f64) -> f64 {
        self.penalty_weight * (risk / self.threshold - self.free_thresholds).max(0.0)
    }

    fn estimate(&mut self) -> Option<f64> {
        self.estimator.risk(&self.state, self.surrogate)
    }

    fn arrive(&mut self, risk: f64) {
        self.risk = risk;
        self.estimator.adopt(&self.state, self.surrogate, risk);
        if self.problem.budget().is_none() {
            self.shortlist.offer(&self.state.design, risk, self.surrogate);
        } else if self.problem.affords(self.state.design.cost()) {
            self.shortlist.offer_for_budget(&self.state.design, risk);
            self.threshold = self.threshold.min(risk * RATCHET).max(f64::MIN_POSITIVE);
        }
    }

    fn finish(self, moves: u64) -> ChainResult {
        let last = Finalist { design: self.state.design, estimated_risk: self.risk };
        ChainResult { moves, shortlist: self.shortlist, last }
    }
}
