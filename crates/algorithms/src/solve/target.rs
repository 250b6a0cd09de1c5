//! Solving for a target.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Method, Solution, Status};
use crate::branch_and_cut::BranchAndCut;
use crate::deadline::Deadline;
use crate::feasibility::MOST_LINKS_TO_EVALUATE;
use crate::network::is_cheaper;
use crate::reliability::sampling::{self, Aim};
use crate::reliability::{Evidence, Monitor, System};
use crate::{Acceptance, Error, Found, Heuristic, Obstacle, Outcome, Problem, Rng, Settings};

/// A proof is likely up to either of the first two sizes, and a tree raises the bound up to the third.
const PROOF_NODES: usize = 60;
const PROOF_LINKS: usize = 120;
const TREE_NODES: usize = 150;

/// The shares of the time left: for the root's bound where there is no tree, and for a first try at a
/// proof.
const ROOT_TIME: f64 = 0.15;
const FIRST_TRY_TIME: f64 = 0.15;

/// Beside a heuristic, the root's bound stops in time for the last certificate to have all the threads.
const BESIDE_TIME: f64 = 0.6;

/// The share that the heuristic then gets: if a proof is asked for, if one is likely, and otherwise.
/// The tree has the rest.
const TIME_BEFORE_PROOF: f64 = 0.1;
const TIME_BEFORE_LIKELY_PROOF: f64 = 0.2;
const TIME_BEFORE_BOUND: f64 = 0.6;

/// With a gap above this after the first try, no proof is in sight, and the design needs the time.
const HOPELESS_GAP: f64 = 0.1;
const TIME_WITHOUT_HOPE: f64 = 0.9;

/// A subproblem takes about as long as this many moves times the square of the nodes.
const MOVES_PER_SUBPROBLEM: u64 = 3;

/// The run before a proof gets this many evaluations times the cube of the nodes, or this many for
/// each link if that is more. It has up to the most, and a quarter of the budget and of the time.
const WARM_UP_PER_CUBED_NODE: u64 = 50;
const WARM_UP_PER_LINK: u64 = 1000;
const MOST_WARM_UP: u64 = 3_000_000;
const WARM_UP_ONE_IN: u32 = 4;

/// A warm-up, a search and a last look at the whole network share the chance of a wrong certificate.
const MOST_RUNS: f64 = 3.0;

/// The estimate that is reported aims for this precision, within a few tenths of a second.
const REPORTED_PRECISION: f64 = 0.02;
const REPORTING_DRAWS: f64 = 4e8;

/// It may run past a time limit by this share of it.
const REPORTING_TIME: f64 = 0.03;

/// Looks for the cheapest feasible design within the limits of `settings`.
pub fn solve(problem: &Problem, method: &Method, settings: &Settings) -> Result<Solution, Error> {
    let settings = &Settings { error_rate: settings.error_rate / MOST_RUNS, ..settings.clone() };
    let deadline = settings.deadline();
    if let Some(obstacle) = Obstacle::find(problem) {
        let obstacle = Some(obstacle).filter(|_| problem.unlisted().is_none());
        let (status, lower_bound) = if obstacle.as_ref().is_some_and(Obstacle::is_proven) {
            (Status::Infeasible, f64::INFINITY)
        } else {
            (Status::Unknown, 0.0)
        };
        return Ok(Solution {
            status,
            best: None,
            lower_bound,
            obstacle,
            evaluations: 0,
            subproblems: 0,
        });
    }
    let proof = BranchAndCut::new(problem, settings);
    let mut attempt = Attempt { problem, settings, deadline, proof, best: None, evaluations: 0 };
    match method {
        Method::Exact => attempt.prove()?,
        Method::Heuristic(heuristic) => attempt.search(heuristic)?,
    }
    if attempt.best.is_none() && problem.network().links().len() <= MOST_LINKS_TO_EVALUATE {
        attempt.consider(
            Some(Found::whole_network_at(problem, settings.seed, settings.error_rate))
                .filter(|whole| whole.feasible),
        );
    }
    attempt.refine_estimate();
    Ok(attempt.conclude())
}

struct Attempt<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    deadline: Deadline,
    proof: BranchAndCut<'a>,
    best: Option<Found>,
    evaluations: u64,
}

impl Attempt<'_> {
    fn prove(&mut self) -> Result<(), Error> {
        let annealing = Heuristic::annealing();
        let subproblems = self.settings.evaluations.unwrap_or(u64::MAX);
        let is_timed = self.deadline.time_left().is_some();
        if is_timed && !self.has_tree() {
            return self.bound_and_improve(&annealing, Acceptance::Exact, None);
        }
        self.warm_up(&annealing, u64::MAX, Acceptance::Exact)?;
        self.explore(subproblems, FIRST_TRY_TIME);
        if is_timed && self.proof.explored < subproblems {
            let share = self.heuristics_share(subproblems, TIME_BEFORE_PROOF);
            self.improve(&annealing, Acceptance::Exact, None, share)?;
            self.explore(subproblems, 1.0);
        }
        Ok(())
    }

    fn search(&mut self, heuristic: &Heuristic) -> Result<(), Error> {
        heuristic.check(self.problem)?;
        let Settings { evaluations: budget, acceptance, .. } = *self.settings;
        if !(heuristic.is_anytime() && self.has_tree()) {
            return self.bound_and_improve(heuristic, acceptance, budget);
        }
        let for_warm_up = budget.map_or(u64::MAX, |budget| budget / u64::from(WARM_UP_ONE_IN));
        let moves = MOVES_PER_SUBPROBLEM * (self.problem.network().nodes() as u64).pow(2);
        let subproblems = budget.map_or(u64::MAX, |budget| 1 + budget / moves);
        self.warm_up(heuristic, for_warm_up, acceptance)?;
        self.explore(subproblems, FIRST_TRY_TIME);
        let usual =
            if self.is_small(PROOF_NODES) { TIME_BEFORE_LIKELY_PROOF } else { TIME_BEFORE_BOUND };
        let share = self.heuristics_share(subproblems, usual);
        self.improve(heuristic, acceptance, budget.map(|it| it - self.evaluations), share)?;
        self.explore(subproblems, 1.0);
        Ok(())
    }

    /// Of the time that a first try at a proof has left.
    fn heuristics_share(&self, subproblems: u64, usual: f64) -> f64 {
        match self.best.as_ref().filter(|_| self.proof.can_go_on(subproblems)) {
            Some(best) if self.proof.lower_bound() >= (1.0 - HOPELESS_GAP) * best.cost => usual,
            Some(_) => TIME_WITHOUT_HOPE,
            None => 1.0,
        }
    }

    fn is_small(&self, nodes: usize) -> bool {
        let network = self.problem.network();
        network.nodes() <= nodes || network.links().len() <= PROOF_LINKS
    }

    fn has_tree(&self) -> bool {
        self.is_small(TREE_NODES) && self.problem.unlisted().is_none()
    }

    /// The root's bound needs one thread. What it has not done in its share of the time, it goes on
    /// with beside the heuristic.
    fn bound_and_improve(
        &mut self,
        heuristic: &Heuristic,
        acceptance: Acceptance,
        evaluations: Option<u64>,
    ) -> Result<(), Error> {
        self.proof.bound_root(&self.deadline.share(ROOT_TIME));
        if self.is_proven() {
            return Ok(());
        }
        let time_limit = self.deadline.time_left();
        let settings =
            self.aimed(Settings { acceptance, evaluations, time_limit, ..self.settings.clone() });
        let run = || heuristic.run(self.problem, &settings);
        let outcome = if settings.parallel
            && rayon::current_num_threads() > 1
            && self.proof.can_go_on(1)
        {
            let is_over = Arc::new(AtomicBool::new(false));
            let until_over =
                Deadline::new(self.deadline.share(BESIDE_TIME).time_left(), Some(is_over.clone()));
            let run = || (run(), is_over.store(true, Ordering::Relaxed)).0;
            rayon::join(run, || self.proof.bound_root(&until_over)).0
        } else {
            run()
        };
        self.hear(outcome?);
        Ok(())
    }

    /// Runs the heuristic for a share of the time left, unless the best design is proven.
    fn improve(
        &mut self,
        heuristic: &Heuristic,
        acceptance: Acceptance,
        evaluations: Option<u64>,
        share: f64,
    ) -> Result<(), Error> {
        if self.is_proven() {
            return Ok(());
        }
        let time_limit = self.deadline.share(share).time_left();
        self.run(
            heuristic,
            Settings { acceptance, evaluations, time_limit, ..self.settings.clone() },
        )
    }

    /// A short run, whose design lets the proof prune from the start.
    fn warm_up(
        &mut self,
        heuristic: &Heuristic,
        budget: u64,
        acceptance: Acceptance,
    ) -> Result<(), Error> {
        let network = self.problem.network();
        let for_nodes = WARM_UP_PER_CUBED_NODE * (network.nodes() as u64).pow(3);
        let wanted = for_nodes.max(WARM_UP_PER_LINK * network.links().len() as u64);
        let evaluations = wanted.min(MOST_WARM_UP).min(budget);
        let settings = Settings {
            seed: Rng::new(self.settings.seed).bits(),
            acceptance,
            evaluations: Some(evaluations),
            time_limit: self.deadline.time_left().map(|left| left / WARM_UP_ONE_IN),
            ..self.settings.clone()
        };
        self.run(heuristic, settings)
    }

    fn run(&mut self, heuristic: &Heuristic, settings: Settings) -> Result<(), Error> {
        self.hear(heuristic.run(self.problem, &self.aimed(settings))?);
        Ok(())
    }

    /// A run ends if it reaches the lower bound.
    fn aimed(&self, settings: Settings) -> Settings {
        Settings {
            known_optimum: settings.known_optimum.or(Some(self.proof.lower_bound())),
            ..settings
        }
    }

    fn hear(&mut self, outcome: Outcome) {
        self.evaluations += outcome.evaluations;
        self.consider(outcome.best);
    }

    fn explore(&mut self, subproblems: u64, share_of_time: f64) {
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
        !is_cheaper(self.proof.lower_bound(), best.map_or(f64::INFINITY, |best| best.cost))
    }

    /// A design far above its target is certified by samples that may show no failure at all, so
    /// the value to report may need more.
    fn refine_estimate(&mut self) {
        let Some(Found { links, evidence: Evidence::Sampled { estimate, lower_bound }, .. }) =
            &mut self.best
        else {
            return;
        };
        if estimate.precision() <= REPORTED_PRECISION {
            return;
        }
        let Settings { seed, parallel, time_limit, .. } = *self.settings;
        let aim = Aim {
            precision: REPORTED_PRECISION,
            most_draws: REPORTING_DRAWS,
            seed: !seed,
            parallel,
        };
        let deadline = Deadline::new(time_limit.map(|limit| limit.mul_f64(REPORTING_TIME)), None);
        let system = System::of_links(self.problem.network(), links);
        let fresh = sampling::estimate(&system, &aim, &Monitor { deadline, progress: None });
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
            _ => self.proof.lower_bound(),
        };
        Solution {
            status,
            best: self.best,
            lower_bound,
            obstacle: None,
            evaluations: self.evaluations,
            subproblems: self.proof.explored,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_problem, complete_problem, optimum, quick, sites};

    fn heuristic(name: &str) -> Method {
        Method::Heuristic(Heuristic::new(name, &[]).unwrap())
    }

    proptest! {
        #![proptest_config(quick(150))]
        #[test]
        fn every_status_is_true_and_small_problems_come_back_proven(
            problem in any_problem(),
            seed: u64,
        ) {
            let optimum = optimum(&problem);
            for (method, budget) in [
                (Method::Exact, 100_000),
                (heuristic("annealing"), 10_000_000),
                (heuristic("nce"), 50),
            ] {
                let solution = solve(
                    &problem,
                    &method,
                    &Settings { evaluations: Some(budget), ..Settings::new(seed) },
                )
                .unwrap();
                let cost = solution.best.map(|best| best.cost);
                prop_assert!(solution.lower_bound <= optimum.unwrap_or(f64::INFINITY));
                match solution.status {
                    Status::Optimal => prop_assert_eq!(cost, optimum),
                    Status::Infeasible => prop_assert_eq!(optimum, None),
                    _ => prop_assert!(budget == 50 && solution.status == Status::Feasible),
                }
            }
        }
    }

    #[test]
    fn a_budget_replays_at_any_thread_count() {
        replays(complete_problem(28, 0.9, 0.95, 3));
    }

    #[test]
    fn windows_replay_too_and_bring_a_large_design_near_its_bound() {
        let solution = replays(Problem::new(sites(160, 1, 0.999), 0.9999).unwrap());
        assert_eq!(solution.status, Status::Feasible);
        assert!(solution.best.unwrap().cost < 1.2 * solution.lower_bound);
    }

    fn replays(problem: Problem) -> Solution {
        let settings = Settings { evaluations: Some(200_000), parallel: true, ..Settings::new(5) };
        let [first, others @ ..] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&problem, &heuristic("annealing"), &settings).unwrap())
        });
        assert!(first.best.is_some() && others.iter().all(|other| other.best == first.best));
        first
    }
}
