//! Solving one problem.

use super::target_search::{self, Goal, Known};
use super::{Method, Solution, budget};
use crate::{Error, Problem, Settings};

/// Looks for the problem's best design, within the limits of `settings`.
///
/// For a budget it tries a series of targets, and a limit on the evaluations holds for each of them.
pub fn solve(problem: &Problem, method: &Method, settings: &Settings) -> Result<Solution, Error> {
    if let Some(budget) = problem.budget() {
        return budget::spend(problem, budget, method, settings);
    }
    method.check(problem)?;
    target_search::make(problem, settings, Goal::Cheapest, Known::default(), |attempt| {
        attempt.pursue(method)?;
        attempt.fall_back_on_whole_network();
        Ok(())
    })
}

/// The same as [`solve`] on [`Problem::with_budget`].
pub fn solve_for_budget(
    problem: &Problem,
    budget: f64,
    method: &Method,
    settings: &Settings,
) -> Result<Solution, Error> {
    solve(&problem.with_budget(budget)?, method, settings)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{
        any_modelled_problem, any_problem, complete_problem, optimum, quick, sites,
    };
    use crate::{Heuristic, Status};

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
