//! What a series of attempts has learnt of the trade-off between cost and reliability.
//!
//! A design serves every lower target, and a lower bound holds for every higher one.

use std::time::Duration;

use super::target_search::{self, Goal, Known};
use super::{Method, Solution, Status};
use crate::deadline::Deadline;
use crate::network::is_cheaper;
use crate::reliability::Evidence;
use crate::{Error, Found, Heuristic, Problem, Rng, Settings};

/// Reliabilities count as equal unless they differ by this share of the smaller of R and 1 - R, and
/// by more than rounding.
const RESOLUTION: f64 = 1e-10;

/// A reliability near 1 cannot show less risk than this.
const LEAST_RISK: f64 = f64::EPSILON;

/// However many attempts are wanted, each gets this long for a node, or its design would be poor.
const LEAST_TIME_PER_NODE: Duration = Duration::from_millis(1);

fn step(reliability: f64) -> f64 {
    (RESOLUTION * reliability.min(1.0 - reliability)).max(2.0 * f64::EPSILON * reliability)
}

/// The least reliability that counts as more than the design's.
pub(super) fn above(design: &Found) -> f64 {
    design.evidence.value() + step(design.evidence.value())
}

/// The least that counts as the same.
pub(super) fn as_good_as(reliability: f64) -> f64 {
    reliability - step(reliability)
}

/// Whether it has neither a design nor a reason for having none.
pub(super) fn is_starved(solution: &Solution) -> bool {
    solution.status == Status::Unknown && solution.obstacle.is_none()
}

pub(super) struct Archive<'a> {
    pub problem: &'a Problem,
    method: &'a Method,
    settings: &'a Settings,
    deadline: Deadline,
    /// The least time that an attempt gets. It doubles whenever one ends with nothing to show.
    least_time: Duration,
    /// A design that reaches this is better than one that does not, however little they differ.
    end: f64,
    seeds: Rng,
    attempts: u32,
    /// No design here beats another on both counts. They ascend in cost, and so in reliability.
    pub designs: Vec<Found>,
    /// No design that reaches the first number costs less than the second.
    bounds: Vec<(f64, f64)>,
    pub evaluations: u64,
    pub subproblems: u64,
}

impl<'a> Archive<'a> {
    pub fn new(
        problem: &'a Problem,
        method: &'a Method,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        method.check(problem)?;
        Ok(Self {
            problem,
            method,
            settings,
            deadline: settings.deadline(),
            least_time: LEAST_TIME_PER_NODE * problem.network().nodes() as u32,
            end: f64::INFINITY,
            seeds: Rng::new(settings.seed),
            attempts: 0,
            designs: Vec::new(),
            bounds: Vec::new(),
            evaluations: 0,
            subproblems: 0,
        })
    }

    pub fn with_end(self, end: f64) -> Self {
        Self { end, ..self }
    }

    /// Whether an attempt that failed could do better with more time.
    pub fn can_wait(&self) -> bool {
        let has_more = self.deadline.time_left().is_some_and(|left| left > self.least_time / 2);
        has_more && self.has_time() && self.settings.evaluations.is_none()
    }

    pub fn has_time(&self) -> bool {
        self.deadline.check().is_ok()
    }

    /// Makes an attempt at `target`, with this share of the time left, and notes what it finds.
    pub fn attempt(&mut self, target: f64, goal: Goal, share: f64) -> Result<Solution, Error> {
        let known =
            Known { design: self.cheapest(target).cloned(), lower_bound: self.lower_bound(target) };
        let of_time_left = |left: Duration| left.mul_f64(share).max(self.least_time).min(left);
        let time_limit = self.deadline.time_left().map(of_time_left);
        let settings = Settings { time_limit, ..self.next_settings() };
        let problem = self.problem.reaching(target);
        let solution =
            target_search::make(&problem, &settings, goal, known, |it| it.pursue(self.method))?;
        self.evaluations += solution.evaluations;
        self.subproblems += solution.subproblems;
        self.bounds.push((target, solution.lower_bound));
        solution.best.iter().filter(|best| best.feasible).for_each(|best| self.record(best));
        if is_starved(&solution) && matches!(goal, Goal::Cheapest | Goal::CheapDesign) {
            self.least_time = self.least_time.saturating_mul(2);
        }
        Ok(solution)
    }

    /// Lets a heuristic search under the problem's own budget, for this share of the time left.
    pub fn search_within_budget(&mut self, heuristic: &Heuristic, share: f64) -> Result<(), Error> {
        let time_limit = self.deadline.share(share).time_left();
        let outcome =
            heuristic.run(self.problem, &Settings { time_limit, ..self.next_settings() })?;
        self.evaluations += outcome.evaluations;
        outcome.best.iter().filter(|best| best.feasible).for_each(|best| self.record(best));
        Ok(())
    }

    /// Notes the design with every link, if it meets the problem's target.
    pub fn try_whole_network(&mut self) -> Result<(), Error> {
        let (settings, known) = (self.next_settings(), Known::default());
        let whole =
            target_search::make(self.problem, &settings, Goal::Cheapest, known, |attempt| {
                attempt.fall_back_on_whole_network();
                Ok(())
            })?;
        whole.best.iter().for_each(|whole| self.record(whole));
        Ok(())
    }

    fn next_settings(&mut self) -> Settings {
        self.attempts += 1;
        // These add up to less than the whole.
        let share = 1.0 / f64::from(self.attempts) / f64::from(self.attempts + 1);
        Settings {
            seed: self.seeds.bits(),
            known_optimum: None,
            on_improvement: None,
            error_rate: share * self.settings.error_rate,
            ..self.settings.clone()
        }
    }

    fn record(&mut self, new: &Found) {
        let end = self.end;
        let is_no_worse = |one: &Found, other: &Found| {
            let beats_it =
                if one.evidence.value() < end { above(one).min(end) } else { above(one) };
            !is_cheaper(other.cost, one.cost) && other.evidence.value() < beats_it
        };
        // The same links may come with better evidence.
        self.designs.retain(|old| old.links != new.links);
        if !self.designs.iter().any(|old| is_no_worse(old, new)) {
            self.designs.retain(|old| !is_no_worse(new, old));
            let place = self.designs.partition_point(|old| old.cost < new.cost);
            self.designs.insert(place, new.clone());
        }
    }

    /// The cheapest design that is sure to reach `target`.
    pub fn cheapest(&self, target: f64) -> Option<&Found> {
        self.designs.iter().find(|design| design.evidence.assured() >= target)
    }

    /// The most reliable design that costs no more than `cost`.
    pub fn most_reliable(&self, cost: f64) -> Option<&Found> {
        self.designs.iter().rfind(|design| !is_cheaper(cost, design.cost))
    }

    /// A lower bound on the cost of reaching `target`.
    pub fn lower_bound(&self, target: f64) -> f64 {
        let applying = self.bounds.iter().filter(|bound| bound.0 <= target);
        let none = if target > 1.0 { f64::INFINITY } else { 0.0 };
        applying.map(|bound| bound.1).fold(none, f64::max)
    }

    /// An upper bound on the reliability that `cost` can buy.
    pub fn upper_bound(&self, cost: f64) -> f64 {
        let ruled_out = self.bounds.iter().filter(|bound| is_cheaper(cost, bound.1));
        ruled_out.map(|bound| bound.0).fold(libm::exp(-self.problem.terminal_risk()), f64::min)
    }

    /// Whether no design that costs no more than `cost` is more reliable than this one.
    pub fn is_unbeaten(&self, design: &Found, cost: f64) -> bool {
        is_cheaper(cost, self.lower_bound(above(design)))
    }

    /// The design, with its bound among those that are as reliable.
    pub fn solution(&self, design: &Found) -> Solution {
        let lower_bound = self.lower_bound(design.evidence.assured()).min(design.cost);
        let is_proven =
            matches!(design.evidence, Evidence::Exact(_)) && !is_cheaper(lower_bound, design.cost);
        Solution {
            status: if is_proven { Status::Optimal } else { Status::Feasible },
            best: Some(design.clone()),
            lower_bound,
            evaluations: self.evaluations,
            subproblems: self.subproblems,
            ..Solution::obstructed(None)
        }
    }

    /// How safe a reliability is, on the scale on which cost rises about evenly: -ln of the risk
    /// that a design can change.
    pub fn safety(&self, reliability: f64) -> f64 {
        -libm::log((-libm::log(reliability) - self.problem.terminal_risk()).max(LEAST_RISK))
    }

    /// The inverse of [`Self::safety`].
    pub fn reliability(&self, safety: f64) -> f64 {
        libm::exp(-libm::exp(-safety) - self.problem.terminal_risk())
    }
}
