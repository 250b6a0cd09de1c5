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
        attempt.fall_back();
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
    use std::time::Duration;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::{
        any_modelled_problem, any_problem, complete, complete_problem, grid, optimum, quick, roads,
        sites,
    };
    use crate::{Heuristic, Link, Model, Network, Rng, Status};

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

    #[test]
    fn routes_replay_too_and_bring_rings_and_trees_along_roads_near_their_bounds() {
        for (step, reliability, target) in
            [(37, 1.0, 1.0), (37, 0.9999, 0.99995), (7, 0.9999, 0.99995)]
        {
            let model =
                Model { terminals: Some((21..379).step_by(step).collect()), ..Model::default() };
            let network = roads(20, 1, reliability).with_model(model).unwrap();
            let solution = replays(Problem::new(network, target).unwrap());
            let (cost, bound) = (solution.best.unwrap().cost, solution.lower_bound);
            assert!(bound <= cost && cost < 1.35 * bound, "{cost} against {bound}");
        }
    }

    /// Ten towns of so many sites, which lie a hundred times closer than the towns do.
    fn towns(sites: usize) -> Network {
        let mut rng = Rng::new(7);
        let centres = [(); 10].map(|()| [rng.unit(), rng.unit()]);
        let places: Vec<_> = (0..sites)
            .map(|site| centres[site % 10].map(|it| 1e4 * it + 100.0 * rng.unit()))
            .collect();
        let link = |link: &Link| {
            let [[x1, y1], [x2, y2]] = link.ends.map(|end| places[end]);
            Link { cost: libm::hypot(x1 - x2, y1 - y2).round(), ..*link }
        };
        Network::new(sites, complete(sites, 0.999, 0).links().iter().map(link).collect()).unwrap()
    }

    #[test]
    fn one_more_site_in_a_town_makes_no_step_where_windows_take_over() {
        let settings = Settings { evaluations: Some(600_000), ..Settings::new(1) };
        let [chains, windows] = [150, 151].map(|sites| {
            let problem = Problem::new(towns(sites), 0.99997).unwrap();
            Heuristic::annealing().run(&problem, &settings).unwrap().best.unwrap().cost
        });
        assert!(windows < 1.05 * chains, "{windows} against {chains}");
    }

    #[test]
    fn a_search_with_no_time_returns_a_few_trees_and_never_every_link() {
        let settings = Settings { time_limit: Some(Duration::ZERO), ..Settings::new(1) };
        let problem = Problem::new(towns(200), 0.999).unwrap();
        let solution = solve(&problem, &Method::default(), &settings).unwrap();
        assert!(solution.best.is_some_and(|best| best.feasible && best.links.len() < 3 * 200));
    }

    #[test]
    fn a_large_budget_is_spent_and_built_links_that_seldom_work_still_join_the_nodes() {
        let settings = Settings { evaluations: Some(300_000), ..Settings::new(1) };
        let problem = Problem::connecting(sites(200, 1, 0.999)).unwrap();
        let best =
            solve_for_budget(&problem, 14_000.0, &Method::default(), &settings).unwrap().best;
        assert!((13_700.0..=14_000.0).contains(&best.unwrap().cost));

        let built = grid(30, 0.5).into_iter().map(|link| Link { built: true, ..link }).collect();
        let problem = Problem::connecting(Network::new(900, built).unwrap()).unwrap();
        let settings = Settings { evaluations: Some(1), ..settings };
        let best = solve_for_budget(&problem, 0.0, &Method::default(), &settings).unwrap().best;
        assert!(best.is_some_and(|best| best.feasible && best.evidence.estimate().is_some()));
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
