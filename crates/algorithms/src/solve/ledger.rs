//! What a series of attempts has learnt of the trade-off between cost and reliability.
//!
//! A design serves every lower target, and a lower bound holds for every higher one.

use super::attempt::{self, Goal, Known};
use super::{Method, Solution, Status};
use crate::deadline::Deadline;
use crate::network::is_cheaper;
use crate::reliability::Evidence;
use crate::{Error, Found, Problem, Rng, Settings};

/// Reliabilities count as equal unless they differ by this share of the smaller of R and 1 - R, and
/// by more than rounding.
const RESOLUTION: f64 = 1e-10;

/// A reliability near 1 cannot show less risk than this.
const LEAST_RISK: f64 = f64::EPSILON;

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

pub(super) struct Ledger<'a> {
    pub problem: &'a Problem,
    method: &'a Method,
    settings: &'a Settings,
    deadline: Deadline,
    seeds: Rng,
    attempts: u32,
    /// None beats another on both counts. They ascend in cost, and so in reliability.
    pub designs: Vec<Found>,
    /// No design that reaches the first number costs less than the second.
    bounds: Vec<(f64, f64)>,
    pub evaluations: u64,
    pub subproblems: u64,
}

impl<'a> Ledger<'a> {
    pub fn new(
        problem: &'a Problem,
        method: &'a Method,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        method.check(problem)?;
        let (deadline, seeds) = (settings.deadline(), Rng::new(settings.seed));
        let (attempts, designs, bounds, evaluations, subproblems) = Default::default();
        Ok(Self {
            problem,
            method,
            settings,
            deadline,
            seeds,
            attempts,
            designs,
            bounds,
            evaluations,
            subproblems,
        })
    }

    pub fn has_time(&self) -> bool {
        self.deadline.check().is_ok()
    }

    /// Makes an attempt at `target`, with this share of the time left, and notes what it finds.
    pub fn attempt(&mut self, target: f64, goal: Goal, share: f64) -> Result<Solution, Error> {
        let known =
            Known { design: self.cheapest(target).cloned(), lower_bound: self.lower_bound(target) };
        self.attempts += 1;
        let settings = Settings {
            seed: self.seeds.bits(),
            time_limit: self.deadline.share(share).time_left(),
            known_optimum: None,
            on_improvement: None,
            // These add up to less than the whole.
            error_rate: self.settings.error_rate
                / f64::from(self.attempts)
                / f64::from(self.attempts + 1),
            ..self.settings.clone()
        };
        let problem = self.problem.reaching(target);
        let solution =
            attempt::make(&problem, &settings, (goal, known), |it| it.pursue(self.method))?;
        self.evaluations += solution.evaluations;
        self.subproblems += solution.subproblems;
        self.bounds.push((target, solution.lower_bound));
        solution.best.iter().filter(|best| best.feasible).for_each(|best| self.record(best));
        Ok(solution)
    }

    fn record(&mut self, new: &Found) {
        let is_no_worse = |one: &Found, other: &Found| {
            !is_cheaper(other.cost, one.cost) && other.evidence.value() < above(one)
        };
        // The same links may come with better evidence.
        self.designs.retain(|old| old.links != new.links);
        if !self.designs.iter().any(|old| is_no_worse(old, new)) {
            self.designs.retain(|old| !is_no_worse(new, old));
            let place = self.designs.partition_point(|old| old.cost < new.cost);
            self.designs.insert(place, new.clone());
        }
    }

    /// Of the designs that are sure to reach `target`.
    pub fn cheapest(&self, target: f64) -> Option<&Found> {
        self.designs.iter().find(|design| design.evidence.assured() >= target)
    }

    /// Of the designs that cost no more than `cost`.
    pub fn most_reliable(&self, cost: f64) -> Option<&Found> {
        self.designs.iter().rfind(|design| !is_cheaper(cost, design.cost))
    }

    /// No design that reaches `target` costs less.
    pub fn lower_bound(&self, target: f64) -> f64 {
        let applying = self.bounds.iter().filter(|bound| bound.0 <= target);
        let none = if target > 1.0 { f64::INFINITY } else { 0.0 };
        applying.map(|bound| bound.1).fold(none, f64::max)
    }

    /// No design that costs no more than `cost` is more reliable.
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
