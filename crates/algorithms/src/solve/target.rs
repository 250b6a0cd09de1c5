//! Solving for a target.

use super::attempt::Attempt;
use super::{Method, Solution, Status};
use crate::branch_and_cut::BranchAndCut;
use crate::feasibility::MOST_LINKS_TO_EVALUATE;
use crate::{Error, Found, Obstacle, Problem, Settings};

/// A warm-up, a search and a last look at the whole network share the chance of a wrong certificate.
const MOST_RUNS: f64 = 3.0;

/// Looks for the cheapest feasible design within the limits of `settings`.
pub fn solve(problem: &Problem, method: &Method, settings: &Settings) -> Result<Solution, Error> {
    let settings = &Settings { error_rate: settings.error_rate / MOST_RUNS, ..settings.clone() };
    let deadline = settings.deadline();
    if let Method::Heuristic(heuristic) = method {
        heuristic.check(problem)?;
    }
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Heuristic;
    use crate::testing::{
        any_modelled_problem, any_problem, complete_problem, optimum, quick, sites,
    };

    fn heuristic(name: &str) -> Method {
        Method::Heuristic(Heuristic::new(name, &[]).unwrap())
    }

    proptest! {
        #![proptest_config(quick(300))]
        #[test]
        fn every_status_is_true_and_small_problems_come_back_proven(
            problem in prop_oneof![any_problem(), any_modelled_problem()],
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
                );
                if budget == 50 && !problem.network().model().is_all_terminal() {
                    prop_assert_eq!(solution.err(), Some(Error::AllTerminalOnly("nce")));
                    continue;
                }
                let solution = solution.unwrap();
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
