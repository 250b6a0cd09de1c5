//! Solving for a budget: a search among targets for the highest that it pays for.

use super::archive::{Archive, above, as_good_as};
use super::size::has_tree;
use super::target_search::Goal;
use super::{Method, Solution, Status};
use crate::network::is_cheaper;
use crate::{Error, Found, Problem, Settings};

/// The shares of the time left: for each try at a target, for each at beating the best design, and
/// for making that cheaper.
const TRY_TIME: f64 = 0.125;
const BEATING_TIME: f64 = 0.6;
const TRIMMING_TIME: f64 = 0.2;

/// On a large network the annealer gets this share, and the upper bound the rest.
const ANNEALING_TIME: f64 = 0.85;

/// Bisection ends when the risks at its two ends are within about this share.
const NARROW: f64 = 0.02;

/// The upper bound is sought in so many tries, between these distances in safety from the design.
const BOUND_TRIES: u32 = 5;
const BOUND_DISTANCES: [f64; 2] = [0.03, 30.0];

/// Looks for the most reliable design whose new links cost at most `budget`.
pub(super) fn spend(
    problem: &Problem,
    budget: f64,
    method: &Method,
    settings: &Settings,
) -> Result<Solution, Error> {
    let (links, built) = (problem.network().links(), problem.network().cost_of(problem.built()));
    let mut search =
        BudgetSearch { archive: Archive::new(problem, method, settings)?, ceiling: built + budget };
    let least = problem.least_reliability();
    let mut first = search.archive.attempt(least, Goal::Within(search.ceiling), BEATING_TIME)?;
    if search.best().is_none() && first.obstacle.is_none() {
        first = search.archive.attempt(least, Goal::Cheapest, 1.0)?;
    }
    let buys_all = !is_cheaper(search.ceiling, links.iter().map(|link| link.cost).sum());
    if buys_all && first.obstacle.is_none() {
        search.archive.try_whole_network()?;
    }
    if search.best().is_none() {
        let is_proven = is_cheaper(search.ceiling, first.lower_bound);
        return Ok(Solution {
            status: if is_proven { Status::Infeasible } else { Status::Unknown },
            best: None,
            least_budget: search.archive.cheapest(least).map(|design| design.cost - built),
            evaluations: search.archive.evaluations,
            subproblems: search.archive.subproblems,
            ..first
        });
    }
    match method.annealer().filter(|_| !has_tree(problem)) {
        // Without proofs a series of targets has nothing to gain, and one long cooling does better.
        Some(annealer) if search.to_beat().is_some() => {
            search.archive.search_within_budget(&annealer, ANNEALING_TIME)?
        }
        Some(_) => {}
        None => {
            search.bisect()?;
            search.beat()?;
        }
    }
    search.bound()?;
    search.conclude()
}

struct BudgetSearch<'a> {
    archive: Archive<'a>,
    /// The budget and the built links.
    ceiling: f64,
}

impl BudgetSearch<'_> {
    fn best(&self) -> Option<&Found> {
        self.archive.most_reliable(self.ceiling)
    }

    /// The least reliability that would beat the best design, unless that is proven or time is up.
    fn to_beat(&self) -> Option<f64> {
        let best = self.best().filter(|best| !self.archive.is_unbeaten(best, self.ceiling));
        best.filter(|_| self.archive.has_time()).map(above)
    }

    /// Whether it finds a design within the budget that reaches `target`.
    fn reaches(&mut self, target: f64, share_of_time: f64) -> Result<bool, Error> {
        self.archive.attempt(target, Goal::Within(self.ceiling), share_of_time)?;
        Ok(self.best().is_some_and(|best| best.evidence.assured() >= target))
    }

    /// Raises the target in doubling strides until one fails, and then halves the range between.
    fn bisect(&mut self) -> Result<(), Error> {
        let (mut stride, mut failed) = (1.0, f64::INFINITY);
        while let Some(least) = self.to_beat() {
            let reached = self.archive.safety(least);
            if failed - reached < NARROW {
                break;
            }
            let safety = (reached + stride).min((reached + failed) / 2.0);
            stride *= 2.0;
            if !self.reaches(self.archive.reliability(safety).max(least), TRY_TIME)? {
                failed = safety;
            }
        }
        Ok(())
    }

    /// Asks for any more reliable design, until that fails or is proven to.
    fn beat(&mut self) -> Result<(), Error> {
        while let Some(least) = self.to_beat()
            && self.reaches(least, BEATING_TIME)?
        {}
        Ok(())
    }

    /// Without a proof, finds a low target that the budget cannot pay for.
    fn bound(&mut self) -> Result<(), Error> {
        let [mut near, mut far] = BOUND_DISTANCES;
        for tries_left in (1..=BOUND_TRIES).rev() {
            let Some(least) = self.to_beat() else { break };
            let reached = self.archive.safety(least);
            far = far.min(self.archive.safety(self.archive.upper_bound(self.ceiling)) - reached);
            let distance = (near * far.max(0.0)).sqrt();
            let target = self.archive.reliability(reached + distance).max(least);
            let share_of_time = 1.0 / f64::from(tries_left);
            self.archive.attempt(target, Goal::RuleOut(self.ceiling), share_of_time)?;
            if self.archive.upper_bound(self.ceiling) > target {
                near = distance;
            }
        }
        Ok(())
    }

    /// A proven design gives way to a cheaper one that is as reliable.
    fn conclude(mut self) -> Result<Solution, Error> {
        let best = self.best().expect("the search began with a design");
        let is_proven =
            best.evidence.estimate().is_none() && self.archive.is_unbeaten(best, self.ceiling);
        if is_proven && self.archive.has_time() {
            let same = as_good_as(best.evidence.value());
            self.archive.attempt(same, Goal::Cheapest, TRIMMING_TIME)?;
        }
        let best = self.best().expect("only a better design replaces one");
        let (status, upper_bound) = if is_proven {
            (Status::Optimal, best.evidence.value())
        } else {
            (Status::Feasible, self.archive.upper_bound(self.ceiling))
        };
        Ok(Solution { status, upper_bound: Some(upper_bound), ..self.archive.solution(best) })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_modelled_problem, any_problem, complete, every_design, quick};
    use crate::{Link, Network, solve_for_budget};

    fn limited(evaluations: u64) -> Settings {
        Settings { evaluations: Some(evaluations), ..Settings::new(1) }
    }

    proptest! {
        #![proptest_config(quick(120))]
        #[test]
        fn small_problems_come_back_proven_and_hasty_bounds_hold(
            problem in prop_oneof![any_problem(), any_modelled_problem()],
            share in 0.0..1.1f64,
        ) {
            let network = problem.network();
            let built = network.cost_of(problem.built());
            let new: f64 = network.links().iter().filter(|it| !it.built).map(|it| it.cost).sum();
            let (budget, mut designs) = ((share * new).round(), every_design(&problem));
            designs.retain(|&(_, reliability)| reliability > 0.0);
            let affordable = designs.iter().filter(|design| design.0 <= built + budget);
            let most = affordable.map(|design| design.1).reduce(f64::max);
            let problem = Problem::connecting(network.clone()).unwrap();
            let solve = |method, limit| solve_for_budget(&problem, budget, &method, &limited(limit)).unwrap();
            let (proven, hasty) = (solve(Method::Exact, 100_000), solve(Method::default(), 5));
            if let Some(most) = most {
                let best = proven.best.unwrap();
                prop_assert_eq!(proven.status, Status::Optimal);
                prop_assert!(best.cost <= built + budget);
                prop_assert!((best.evidence.value() - most).abs() <= 3e-10 * most.min(1.0 - most) + 2e-15);
                prop_assert!(hasty.status != Status::Infeasible);
                prop_assert!(hasty.upper_bound.is_none_or(|bound| bound >= most * (1.0 - 3e-10)));
            } else {
                let least = designs.iter().map(|design| design.0 - built).reduce(f64::min);
                prop_assert_eq!((proven.status, proven.least_budget), (Status::Infeasible, least));
                prop_assert!(hasty.best.is_none());
            }
        }
    }

    #[test]
    fn a_budget_for_every_link_needs_no_search() {
        let problem = Problem::connecting(complete(7, 0.6, 1)).unwrap();
        let solution = solve_for_budget(&problem, 1e9, &Method::default(), &limited(1)).unwrap();
        assert_eq!((solution.status, solution.best.unwrap().links.len()), (Status::Optimal, 21));
    }

    #[test]
    fn what_cannot_keep_to_a_budget_refuses_it() {
        let problem = Problem::connecting(complete(5, 0.9, 1)).unwrap().with_budget(9.0).unwrap();
        let frontier = crate::frontier(&problem, 0.9, None, &Method::Exact, &limited(1));
        assert_eq!(frontier.err(), Some(Error::TargetOnly("a frontier")));
    }

    #[test]
    fn unit_costs_give_the_graphs_of_wagner_and_petersen() {
        for (nodes, links, reliability) in
            [(8, 12.0, 0.990_744_198_66), (10, 15.0, 0.988_566_914_643_7)]
        {
            let pairs = complete(nodes, 0.9, 0)
                .links()
                .iter()
                .map(|it| Link { cost: 1.0, ..*it })
                .collect();
            let problem = Problem::connecting(Network::new(nodes, pairs).unwrap()).unwrap();
            let solution =
                solve_for_budget(&problem, links, &Method::default(), &limited(40_000)).unwrap();
            assert!((solution.best.unwrap().evidence.value() - reliability).abs() < 1e-12);
        }
    }
}
