//! One annealing run, on cost plus a price for estimated risk above the aim.

use std::time::{Duration, Instant};

use super::candidates::Candidates;
use super::delta::Forecast;
use super::moves::Position;
use super::shortlist::{Prospect, Shortlist};
use super::small_cuts::SmallCuts;
use super::surrogate::Guide;
use crate::deadline::Deadline;
use crate::{Problem, Rng};

/// The most moves, times the nodes, between two updates of the temperature and the price, and
/// two looks at the clock.
const STAGE: u64 = 20_000;

/// The price is steered to keep a walk within the aim for this share of its time, so that it keeps
/// crossing the boundary. Its logarithm can move this far over a whole walk.
const SHARE_WITHIN_AIM: f64 = 0.2;
const PRICE_AGILITY: f64 = 60.0;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub seed: u64,
    pub moves: u64,
    /// The walk cools faster where it must, to end within this time.
    pub time: Option<Duration>,
    pub temperatures: [f64; 2],
}

pub(super) struct Walk {
    pub moves: u64,
    pub shortlist: Shortlist,
    pub end: Prospect,
}

pub(super) struct Walker<'a> {
    problem: &'a Problem,
    candidates: &'a Candidates,
    guide: &'a Guide,
    schedule: &'a Schedule,
    rng: Rng,
    position: Position<'a>,
    cuts: SmallCuts,
    forecast: Forecast,
    shortlist: Shortlist,
    risk: f64,
    /// The cost charged for each whole aim by which the risk exceeds the aim.
    price: f64,
}

impl<'a> Walker<'a> {
    pub fn new(
        problem: &'a Problem,
        candidates: &'a Candidates,
        guide: &'a Guide,
        best_cost: f64,
        schedule: &'a Schedule,
    ) -> Self {
        let start = guide.start.clone();
        Self {
            problem,
            candidates,
            guide,
            schedule,
            rng: Rng::new(schedule.seed),
            price: start.cost().max(candidates.cost_spread) / 2.0,
            position: Position::new(problem, start),
            cuts: SmallCuts::new(guide.largest_cut),
            forecast: Forecast::new(problem.network(), guide.aim),
            shortlist: Shortlist::new(best_cost),
            risk: f64::INFINITY,
        }
    }

    pub fn walk(mut self, deadline: &Deadline) -> Walk {
        let (started, Schedule { moves: length, time, temperatures: [hot, cold], .. }) =
            (Instant::now(), *self.schedule);
        let Some(risk) = self.estimate() else { return self.finish(length) };
        self.arrive(risk);
        let (mut moves, mut progress) = (0, 0.0);
        while progress < 1.0 && deadline.check().is_ok() {
            let temperature = self.candidates.cost_spread * hot * libm::pow(cold / hot, progress);
            let stage = (length / 200)
                .clamp(1, STAGE / self.position.around.len() as u64)
                .min(length - moves);
            let mut within_aim = 0;
            for _ in 0..stage {
                self.step(temperature);
                within_aim += u32::from(self.risk <= self.guide.aim);
            }
            moves += stage;
            let by_clock = time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
            let advance = (moves as f64 / length as f64).max(by_clock) - progress;
            progress += advance;
            let surplus = f64::from(within_aim) / stage as f64 - SHARE_WITHIN_AIM;
            self.price *= libm::exp(-surplus * (PRICE_AGILITY * advance).min(0.3));
        }
        self.finish(moves)
    }

    /// Metropolis' rule, checked on cost alone, then on the forecast, and only then on an estimate.
    #[inline]
    fn step(&mut self, temperature: f64) {
        let network = self.problem.network();
        let Some(change) = self.position.propose(self.candidates, &mut self.rng) else { return };
        let uphill = change.change_in_cost - self.penalty(self.risk);
        if uphill > 12.0 * temperature {
            return;
        }
        let affordable = temperature * self.rng.exponential() - uphill;
        if affordable < 0.0 {
            return;
        }
        let foreseen = self.risk + self.forecast.change_in_risk(network, &change);
        if self.penalty(foreseen) > affordable {
            return;
        }
        self.position.try_out(&change, true);
        match self.estimate() {
            Some(risk) if self.penalty(risk) <= affordable => {
                self.position.commit(&change);
                self.arrive(risk);
            }
            _ => self.position.try_out(&change, false),
        }
    }

    #[inline]
    fn penalty(&self, risk: f64) -> f64 {
        self.price * (risk / self.guide.aim - 1.0).max(0.0)
    }

    fn estimate(&mut self) -> Option<f64> {
        self.cuts.risk(self.problem.network(), &self.position.around, &self.guide.watched)
    }

    fn arrive(&mut self, risk: f64) {
        self.risk = risk;
        self.forecast.adopt(
            self.problem.network(),
            &self.position.around,
            &self.cuts,
            &self.guide.watched,
        );
        self.shortlist.offer(&self.position.design, risk, self.guide);
    }

    fn finish(self, moves: u64) -> Walk {
        let end = Prospect { design: self.position.design, estimated_risk: self.risk };
        Walk { moves, shortlist: self.shortlist, end }
    }
}
