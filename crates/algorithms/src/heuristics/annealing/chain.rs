//! One Metropolis chain, on cost plus a penalty for estimated risk above the threshold.

use std::time::{Duration, Instant};

use super::landscape::{Landscape, Start};
use super::moves::{CurrentDesign, Move, PathMoves};
use super::risk::RiskEstimator;
use super::shortlist::{Finalist, Shortlist};
use crate::Rng;
use crate::deadline::Deadline;
use crate::network::Design;
use crate::sort::sort_by_number;

/// The temperature and the penalty weight change, and the clock is read, between stages. A chain
/// has at least this many stages, and a stage at most this many moves divided by the nodes.
const FEWEST_STAGES: u64 = 200;
const MOST_STAGE_WORK: u64 = 20_000;

/// A walk at a price has stages of this many moves.
const STAGE_OF_WALK: usize = 200;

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
    /// If it is a stage of a longer cooling, this is its share of that. Otherwise it is 1.
    pub share: f64,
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

    /// The next `length` moves, after so many are `made`, as a cooling of their own. `speed` has the time at
    /// which this one began, and the seconds that a move takes.
    pub fn stage(&self, made: u64, length: u64, speed: (Instant, f64), seed: u64) -> Self {
        let ((started, seconds_per_move), moves) = (speed, length.min(self.moves - made));
        let by_clock =
            self.time.map_or(0.0, |time| moves as f64 * seconds_per_move / time.as_secs_f64());
        let first = self.progress(made, started);
        let last = (first + by_clock.max(moves as f64 / self.moves as f64)).min(1.0);
        let time = self.time.map(|time| time.saturating_sub(started.elapsed()));
        Self {
            seed,
            moves,
            time,
            share: last - first,
            temperatures: [first, last].map(|it| self.temperature(it)),
        }
    }
}

/// What a chain leaves behind.
pub(super) struct ChainResult {
    pub moves: u64,
    pub shortlist: Shortlist,
    pub last: Finalist,
    /// The price of risk that it has ended on.
    pub price: Option<f64>,
}

pub(super) struct Chain<'a> {
    landscape: Landscape<'a>,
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
    pub fn new(landscape: Landscape<'a>, start: &Start, best_cost: f64) -> Self {
        let (Landscape { problem, candidates, surrogate }, Start { design: start, price }) =
            (landscape, start);
        let guess = start.cost().max(candidates.cost_spread) * FIRST_WEIGHT;
        let network = problem.network();
        Self {
            landscape,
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
            penalty_weight: price.map_or(guess, |price| price * surrogate.threshold),
            free_thresholds: 1.0,
        }
    }

    /// A chain that pays this price for all its risk, and keeps no shortlist.
    pub fn at_price(landscape: Landscape<'a>, start: &Design, price: f64) -> Self {
        let start = Start { design: start.clone(), price: Some(price) };
        Self { free_thresholds: 0.0, ..Self::new(landscape, &start, 0.0) }
    }

    /// The design after so many moves between these temperatures, and the change in its estimated risk.
    pub fn walk(
        mut self,
        moves: u64,
        temperatures: [f64; 2],
        deadline: &Deadline,
        rng: &mut Rng,
    ) -> Option<(Design, f64)> {
        let (first_risk, cooling) =
            (self.estimate()?, Cooling { seed: 0, moves, time: None, temperatures, share: 1.0 });
        self.arrive(first_risk);
        self.thin_out();
        for made in (0..moves).step_by(STAGE_OF_WALK).take_while(|_| deadline.check().is_ok()) {
            let temperature = self.landscape.candidates.cost_spread
                * cooling.temperature(made as f64 / moves as f64);
            (made..moves).take(STAGE_OF_WALK).for_each(|_| self.step(temperature, rng));
        }
        Some((self.state.design, self.risk - first_risk))
    }

    pub fn cool(mut self, cooling: &Cooling, deadline: &Deadline) -> ChainResult {
        let Cooling { seed, moves: length, .. } = *cooling;
        let (started, mut rng) = (Instant::now(), Rng::new(seed));
        let Some(risk) = self.estimate() else { return self.finish(length) };
        self.arrive(risk);
        let longest_stage = (MOST_STAGE_WORK / self.state.network.nodes() as u64).max(1);
        let (mut moves, mut progress) = (0, 0.0);
        while progress < 1.0 && deadline.check().is_ok() {
            let temperature = self.landscape.candidates.cost_spread * cooling.temperature(progress);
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
                libm::exp(-surplus * (WEIGHT_GAIN * cooling.share * advance).min(MOST_STAGE_GAIN));
        }
        self.finish(moves)
    }

    /// Metropolis' rule, checked on cost alone, then by delta evaluation, and only then on a fresh
    /// estimate.
    #[inline(always)]
    fn step(&mut self, temperature: f64, rng: &mut Rng) {
        let proposed = match &mut self.path_moves {
            Some(moves) => moves.propose(&mut self.state, rng, &mut self.change),
            None => self.state.propose(self.landscape.candidates, rng, &mut self.change),
        };
        let uphill = self.change.change_in_cost - self.penalty(self.risk);
        if proposed.is_none() || uphill > HOPELESS * temperature {
            return;
        }
        let affordable = temperature * rng.exponential() - uphill;
        if affordable < 0.0 {
            return;
        }
        self.change_if_within(affordable);
    }

    /// Drops each link that costs more than the risk that it saves, the dearest first. Random moves would take
    /// many sweeps to do that to a dense design.
    fn thin_out(&mut self) {
        let network = self.state.network;
        let mut links = self.state.design.links().to_vec();
        links.retain(|&link| network.links()[link].is_choice() && self.path_moves.is_none());
        sort_by_number(&mut links, |&link| -network.links()[link].cost);
        for link in links {
            self.change.clear();
            self.change.push(network, link, false);
            self.change_if_within(self.penalty(self.risk) - self.change.change_in_cost);
        }
    }

    /// Makes the change if its penalty is then no more than `affordable`.
    #[inline(always)]
    fn change_if_within(&mut self, affordable: f64) {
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
        self.estimator.risk(&self.state, self.landscape.surrogate)
    }

    fn arrive(&mut self, risk: f64) {
        self.risk = risk;
        self.estimator.adopt(&self.state, self.landscape.surrogate, risk);
        self.shortlist.offer(&self.state.design, risk, self.landscape);
        let problem = self.landscape.problem;
        if problem.budget().is_some() && problem.affords(self.state.design.cost()) {
            self.threshold = self.threshold.min(risk * RATCHET).max(f64::MIN_POSITIVE);
        }
    }

    fn finish(self, moves: u64) -> ChainResult {
        let last = Finalist { design: self.state.design, estimated_risk: self.risk };
        ChainResult {
            moves,
            shortlist: self.shortlist,
            last,
            price: Some(self.penalty_weight / self.landscape.surrogate.threshold),
        }
    }
}
