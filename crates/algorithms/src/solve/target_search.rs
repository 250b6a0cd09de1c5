//! One attempt at one target: the best design so far, and the proof.

use std::time::{Duration, Instant};

use super::size::has_tree;
use super::{Solution, Status};
use crate::branch_and_cut::{BranchAndCut, Demands};
use crate::deadline::Deadline;
use crate::feasibility::{MOST_LINKS_TO_EVALUATE, beyond_any_link};
use crate::heuristics::first_design;
use crate::network::is_cheaper;
use crate::reliability::sampled::batches::{self, Aim};
use crate::reliability::{Evidence, Monitor, System};
use crate::{Error, Found, Heuristic, Obstacle, Outcome, Problem, Settings};

/// The estimate that is reported aims for this precision, within a few tenths of a second.
const REPORTED_PRECISION: f64 = 0.02;
const REPORTING_DRAWS: f64 = 4e8;

/// It may run past a time limit by this share of it.
const REPORTING_TIME: f64 = 0.03;

/// The search for an obstacle gets this share of the time left, and at least the second.
const OBSTACLE_TIME: f64 = 0.3;
const LEAST_OBSTACLE_TIME: Duration = Duration::from_millis(200);

/// A first design, a warm-up, a search and a last look at the whole network share the chance of a wrong certificate.
const MOST_RUNS: f64 = 4.0;

/// What an attempt has to find out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    /// The cheapest design, with a proof if one is in reach.
    Cheapest,
    /// A cheap design. Proofs have failed nearby, so the design gets the time.
    CheapDesign,
    /// Any design that costs no more than this, or a proof that there is none.
    Within(f64),
    /// The goal is only a proof that no design is within this cost.
    RuleOut(f64),
}

/// What other attempts have shown of this target.
#[derive(Default)]
pub(super) struct Known {
    pub design: Option<Found>,
    pub lower_bound: f64,
}

pub(super) struct Attempt<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub goal: Goal,
    pub deadline: Deadline,
    pub proof: BranchAndCut<'a>,
    pub best: Option<Found>,
    /// A design that was quick to make. Only the annealer builds on it, so that no other heuristic gets credit
    /// for it. It is the answer if the search finds none.
    first: Option<Found>,
    /// What the first design took to make and verify.
    pub verification: Duration,
    pub known_bound: f64,
    pub evaluations: u64,
}

/// Makes one attempt, in which `search` has the heuristic and the proof do their work.
pub(super) fn make(
    problem: &Problem,
    settings: &Settings,
    goal: Goal,
    known: Known,
    search: impl FnOnce(&mut Attempt) -> Result<(), Error>,
) -> Result<Solution, Error> {
    let settings = &Settings { error_rate: settings.error_rate / MOST_RUNS, ..settings.clone() };
    if let found @ Some(_) = beyond_any_link(problem) {
        return Ok(Solution::obstructed(found));
    }
    let deadline = settings.deadline();
    let (started, is_new) = (Instant::now(), known.design.is_none());
    let needs_design = !matches!(goal, Goal::RuleOut(_)) || has_tree(problem);
    let first = known.design.or_else(|| needs_design.then(|| first_design(problem, settings))?);
    if first.is_none()
        && needs_design
        && let Some(obstacle) = Obstacle::find_until(
            problem,
            deadline.share(OBSTACLE_TIME).extended_to(LEAST_OBSTACLE_TIME),
        )
    {
        return Ok(Solution::obstructed(Some(obstacle).filter(|_| problem.unlisted().is_none())));
    }
    let demands = Demands::of(problem);
    let proof = match &demands {
        None => BranchAndCut::new(problem, settings),
        Some(demands) => BranchAndCut::for_service(demands, settings),
    };
    let mut attempt = Attempt {
        problem,
        settings,
        goal,
        deadline,
        proof,
        best: None,
        first: None,
        verification: started.elapsed(),
        known_bound: known.lower_bound,
        evaluations: 0,
    };
    if let Some(cost) = attempt.ceiling() {
        attempt.proof.stay_within(cost);
    }
    if is_new {
        attempt.first = first
    } else {
        attempt.consider(first)
    }
    search(&mut attempt)?;
    if attempt.best.is_none() {
        attempt.take_first_design();
    }
    attempt.refine_estimate();
    Ok(attempt.conclude())
}

impl Attempt<'_> {
    /// The most that a design of interest may cost.
    fn ceiling(&self) -> Option<f64> {
        match self.goal {
            Goal::Within(cost) | Goal::RuleOut(cost) => Some(cost),
            Goal::Cheapest | Goal::CheapDesign => None,
        }
    }

    pub fn take_first_design(&mut self) {
        let first = self.first.take();
        self.consider(first);
    }

    pub fn lower_bound(&self) -> f64 {
        self.proof.lower_bound().max(self.known_bound)
    }

    /// Whether the goal is reached.
    pub fn is_over(&self) -> bool {
        let best = self.best.as_ref().filter(|best| best.feasible);
        let is_decided = |ceiling| {
            is_cheaper(ceiling, self.lower_bound())
                || best.is_some_and(|best| !is_cheaper(ceiling, best.cost))
        };
        self.is_proven() || self.ceiling().is_some_and(is_decided)
    }

    pub fn run(&mut self, heuristic: &Heuristic, settings: Settings) -> Result<(), Error> {
        self.record_outcome(heuristic.run(self.problem, &self.aimed(settings))?);
        Ok(())
    }

    /// A run ends if it reaches the lower bound, or the ceiling.
    pub fn aimed(&self, settings: Settings) -> Settings {
        let good_enough = self.lower_bound().max(self.ceiling().unwrap_or(0.0));
        Settings { known_optimum: settings.known_optimum.or(Some(good_enough)), ..settings }
    }

    pub fn record_outcome(&mut self, outcome: Outcome) {
        self.evaluations += outcome.evaluations;
        self.consider(outcome.best);
    }

    pub fn explore(&mut self, subproblems: u64, share_of_time: f64) {
        if self.is_over() {
            return;
        }
        self.proof.explore(subproblems, &self.deadline.share(share_of_time));
        let found = self.proof.found.take();
        self.consider(found);
    }

    fn consider(&mut self, found: Option<Found>) {
        let Some(found) = found else { return };
        if found.feasible {
            self.proof.improve_on(&found);
        }
        let beats = |best: &Found| {
            if found.feasible == best.feasible {
                is_cheaper(found.cost, best.cost)
            } else {
                found.feasible
            }
        };
        if self.best.as_ref().is_none_or(beats) {
            self.best = Some(found);
        }
    }

    fn is_proven(&self) -> bool {
        let best = self.best.as_ref().filter(|best| best.feasible);
        !is_cheaper(self.lower_bound(), best.map_or(f64::INFINITY, |best| best.cost))
    }

    /// If the search has found nothing, takes the first design, or as a last resort every link.
    pub fn fall_back(&mut self) {
        if self.best.is_none() {
            self.take_first_design();
        }
        // Evaluating every link of a large network would overrun a time limit by seconds.
        if has_tree(self.problem) || self.deadline.time_left().is_none() {
            self.fall_back_on_whole_network();
        }
    }

    pub fn fall_back_on_whole_network(&mut self) {
        let (problem, &Settings { seed, error_rate, .. }) = (self.problem, self.settings);
        if self.best.is_none() && problem.network().links().len() <= MOST_LINKS_TO_EVALUATE {
            // Only the tests of a service can go on for seconds.
            let deadline = match problem.sites() {
                [] => Deadline::default(),
                _ => self.deadline.extended_to(LEAST_OBSTACLE_TIME),
            };
            let whole = Found::whole_network_at(problem, seed, error_rate, deadline);
            self.consider(Some(whole).filter(|it| it.feasible));
        }
    }

    /// A design far above its target is certified by samples that may show no failure at all, so
    /// the value to report may need more.
    fn refine_estimate(&mut self) {
        if self.problem.has_service() {
            return;
        }
        let Some(Found { links, evidence: Evidence::Sampled { estimate, lower_bound }, .. }) =
            &mut self.best
        else {
            return;
        };
        let Settings { seed, parallel, time_limit, .. } = *self.settings;
        let time = time_limit.map(|limit| limit.mul_f64(REPORTING_TIME));
        // Even the fewest samples take about as long as the first design's did.
        let is_late = time
            .zip(self.deadline.time_left())
            .is_some_and(|(time, left)| self.verification > time + left);
        if estimate.precision() <= REPORTED_PRECISION || is_late {
            return;
        }
        let aim = Aim {
            precision: REPORTED_PRECISION,
            most_draws: REPORTING_DRAWS,
            seed: !seed,
            parallel,
        };
        let deadline = Deadline::new(time, None);
        let system = System::of_links(self.problem.network(), links);
        let fresh = batches::estimate(&system, &aim, &Monitor { deadline, progress: None });
        if fresh.precision() < estimate.precision() && fresh.reliability().value() >= *lower_bound {
            *estimate = fresh;
        }
    }

    fn conclude(self) -> Solution {
        let status = match &self.best {
            // A proof cannot rest on samples.
            Some(Found { feasible: true, evidence: Evidence::Exact(_), .. })
                if self.is_proven() =>
            {
                Status::Optimal
            }
            Some(Found { feasible: true, .. }) => Status::Feasible,
            _ if self.is_proven() => Status::Infeasible,
            _ => Status::Unknown,
        };
        let lower_bound = match &self.best {
            Some(best) if status == Status::Optimal => best.cost,
            _ => self.lower_bound(),
        };
        Solution {
            status,
            // A first design that needs no search is still one candidate.
            evaluations: self
                .evaluations
                .max(u64::from(self.best.is_some() && self.proof.explored == 0)),
            best: self.best,
            lower_bound,
            upper_bound: None,
            least_budget: None,
            obstacle: None,
            subproblems: self.proof.explored,
        }
    }
}
