//! What every algorithm in the registry promises.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use proptest::prelude::*;

use crate::testing::{
    any_modelled_problem, any_problem, close, complete, complete_problem, enumerate, optimum,
    quick, reliability_of_every_design, with_costs,
};
use crate::{
    Acceptance, Algorithm, Error, Found, Heuristic, Improvement, Link, Method, Model, Network,
    Outcome, Parameter, Parameters, Problem, Range, Registry, RiskGroup, Rng, Search, Settings,
    Stop, solve,
};

fn heuristics() -> impl Iterator<Item = Heuristic> {
    Heuristic::names().map(|name| Heuristic::new(name, &[]).unwrap())
}

fn budgeted(seed: u64, acceptance: Acceptance, evaluations: u64) -> Settings {
    Settings { acceptance, evaluations: Some(evaluations), ..Settings::new(seed) }
}

fn history(outcome: &Outcome) -> Vec<(u64, f64)> {
    outcome.trace.iter().map(|step| (step.evaluations, step.cost)).collect()
}

/// Any model, with a target or with a budget of some share of the links' cost.
fn any_question() -> impl Strategy<Value = Problem> {
    let problems = prop_oneof![any_problem(), any_modelled_problem()];
    (problems, prop::option::of(0.0..1.1f64)).prop_map(|(problem, share)| {
        let Some(share) = share else { return problem };
        let whole: f64 = problem.network().links().iter().map(|link| link.cost).sum();
        with_budget(problem.network(), (share * whole).round())
    })
}

fn with_budget(network: &Network, budget: f64) -> Problem {
    Problem::connecting(network.clone()).unwrap().with_budget(budget).unwrap()
}

/// Six nodes of which three are terminals, with failing nodes and a duct.
fn modelled_network() -> Network {
    let model = Model {
        terminals: Some(vec![0, 2, 5]),
        node_reliabilities: vec![0.999, 0.97, 0.999, 0.98, 0.99, 0.999],
        risk_groups: vec![RiskGroup::new(0.98, vec![0, 1, 7])],
        ..Model::default()
    };
    complete(6, 0.9, 1).with_model(model).unwrap()
}

#[test]
fn every_algorithm_runs_at_each_corner_of_its_tuning_ranges_which_hold_its_defaults() {
    let problem = complete_problem(6, 0.9, 0.9, 1);
    for defaults in heuristics() {
        let declared = defaults.declared_parameters().into_iter().zip(defaults.parameters());
        let ranges: Vec<_> =
            declared.filter_map(|(it, &default)| Some((default, it.tuning_range()?))).collect();
        assert!(!ranges.is_empty(), "{defaults:?}");
        assert!(ranges.iter().all(|((_, default), it)| (it.from..=it.to).contains(default)));
        for corner in 0..1 << ranges.len() {
            let ends = ranges.iter().enumerate().map(|(place, &((name, _), range))| {
                (name, if corner >> place & 1 == 0 { range.from } else { range.to })
            });
            let heuristic = Heuristic::new(defaults.name(), &ends.collect::<Vec<_>>()).unwrap();
            let outcome = heuristic.run(&problem, &budgeted(1, Acceptance::Exact, 300)).unwrap();
            assert_eq!(outcome.evaluations, 300, "{heuristic:?}");
        }
    }
}

proptest! {
    #![proptest_config(quick(240))]

    #[test]
    fn every_algorithm_keeps_its_budget_replays_and_returns_what_it_reports(
        problem in any_question(),
        seed: u64,
        acceptance in prop::sample::select(Acceptance::ALL),
        budget in 1..400u64,
    ) {
        let network = problem.network();
        let of_every_design = (!network.model().is_all_terminal()).then(|| reliability_of_every_design(network));
        let truth = |links: &[usize]| match &of_every_design {
            Some(reliabilities) => reliabilities[links.iter().map(|link| 1 << link).sum::<usize>()],
            None => enumerate(network.nodes(), &network.select(links).copied().collect::<Vec<Link>>()).0,
        };
        for heuristic in heuristics() {
            let settings = budgeted(seed, acceptance, budget);
            let [outcome, again] = [(); 2].map(|()| heuristic.run(&problem, &settings).unwrap());
            prop_assert_eq!((outcome.evaluations, outcome.stop), (budget, Stop::Budget));
            prop_assert_eq!((&outcome.best, history(&outcome)), (&again.best, history(&again)));
            let is_better = |earlier: &Improvement, later: &Improvement| match problem.budget() {
                None => later.cost < earlier.cost,
                Some(_) => later.unreliability < earlier.unreliability,
            };
            prop_assert!(outcome.trace.is_sorted_by(is_better));
            let last_cost = outcome.trace.last().map(|step| step.cost);
            prop_assert_eq!(outcome.best.as_ref().map(|best| best.cost), last_cost);
            if let Some(best) = outcome.best {
                let reliability = truth(&best.links);
                prop_assert_eq!(best.cost, network.select(&best.links).map(|link| link.cost).sum::<f64>());
                prop_assert!(close(best.evidence.value(), reliability));
                prop_assert_eq!(best.feasible, problem.is_met_by(reliability));
                prop_assert!(best.feasible || acceptance == Acceptance::MonteCarlo && problem.budget().is_none());
                let new = network.select(&best.links).filter(|link| !link.built).map(|link| link.cost);
                prop_assert!(new.sum::<f64>() <= problem.budget().unwrap_or(f64::INFINITY));
                prop_assert!(problem.built().iter().all(|built| best.links.contains(built)));
            }
        }
    }
}

#[test]
fn every_algorithm_reaches_a_small_optimum_and_stops_there() {
    // With r above the target, the second optimum has leaves.
    for problem in [complete_problem(6, 0.9, 0.9, 1), complete_problem(6, 0.99, 0.96, 1)] {
        let known_optimum = optimum(&problem);
        for heuristic in heuristics() {
            let reached = (0..10).any(|seed| {
                let settings =
                    Settings { known_optimum, ..budgeted(seed, Acceptance::Confirmed, 15_000) };
                let outcome = heuristic.run(&problem, &settings).unwrap();
                outcome.stop == Stop::Reference
                    && outcome.best.map(|best| best.cost) == known_optimum
            });
            assert!(reached, "{} at {}", heuristic.name(), problem.target());
        }
    }
}

/// Powers of two scale every sum without rounding, so the runs must be the very same.
#[test]
fn no_algorithm_depends_on_the_unit_of_cost() {
    let (problem, settings) =
        (complete_problem(7, 0.9, 0.95, 2), budgeted(1, Acceptance::Confirmed, 25_000));
    for heuristic in heuristics() {
        let [plain, tiny, small, large] = [0, -53, -10, 20].map(|power| {
            let scale = 2f64.powi(power);
            let outcome =
                heuristic.run(&with_costs(&problem, |cost| cost * scale), &settings).unwrap();
            let steps = history(&outcome).into_iter().map(|(spent, cost)| (spent, cost / scale));
            (steps.collect::<Vec<_>>(), outcome.best.map(|best| best.links))
        });
        assert_eq!([&tiny, &small, &large], [&plain; 3], "{}", heuristic.name());
    }
}

#[test]
fn every_algorithm_heeds_the_clock_and_an_interrupt() {
    let problem = complete_problem(8, 0.9, 0.9, 1);
    let timed = Settings { time_limit: Some(Duration::from_millis(5)), ..Settings::new(1) };
    let interrupted =
        Settings { interrupt: Some(Arc::new(AtomicBool::new(true))), ..Settings::new(1) };
    for heuristic in heuristics() {
        assert_eq!(heuristic.run(&problem, &timed).unwrap().stop, Stop::TimeLimit);
        assert_eq!(heuristic.run(&problem, &interrupted).unwrap().stop, Stop::Interrupted);
    }
}

#[test]
fn a_run_that_its_cpu_time_ends_replays_from_what_it_recorded() {
    let problems = [
        complete_problem(9, 0.9, 0.95, 1),
        complete_problem(25, 0.9, 0.9, 1),
        with_budget(&complete(9, 0.9, 1), 400.0),
    ];
    for (problem, heuristic) in problems.iter().flat_map(|it| heuristics().map(move |h| (it, h))) {
        for (seed, microseconds) in [(1, 30), (2, 700), (3, 4000), (4, 15_000)] {
            let untimed = Settings { acceptance: Acceptance::Confirmed, ..Settings::new(seed) };
            let cpu_time_limit = Some(Duration::from_micros(microseconds));
            let timed =
                heuristic.run(problem, &Settings { cpu_time_limit, ..untimed.clone() }).unwrap();
            let replay_until = Some((timed.evaluations, timed.trace.len()));
            let again = heuristic.run(problem, &Settings { replay_until, ..untimed }).unwrap();
            let [timed, again] = [timed, again]
                .map(|run| (run.stop, run.evaluations, history(&run), run.best.map(|it| it.links)));
            assert_eq!((timed.0, &timed), (Stop::TimeLimit, &again), "{}", heuristic.name());
        }
    }
}

#[test]
fn every_algorithm_has_its_calls_counted() {
    let (problem, settings) =
        (complete_problem(7, 0.9, 0.95, 2), budgeted(1, Acceptance::Confirmed, 2000));
    let calls = |name| Heuristic::new(name, &[]).unwrap().run(&problem, &settings).unwrap().calls;
    let [nce, nga, sda, annealing] = ["nce", "nga", "sda", "annealing"].map(calls);
    assert!(nce.bounds >= 2000 && nce.connectivity_tests == 0 && nce.exact_checks > 0);
    assert!(nga.bounds > 0 && nga.connectivity_tests > 0 && nga.estimates < 2000);
    assert!(sda.connectivity_tests == 2000 && sda.estimates > 1000 && sda.bounds == 0);
    assert!(annealing.cut_searches > 0 && nce.cut_searches == 0);
}

#[test]
fn every_algorithm_reaches_a_small_optimum_under_a_model_or_a_budget() {
    let (plain, modelled) = (complete(6, 0.9, 1), modelled_network());
    let targeted = Problem::new(modelled.clone(), 0.96).unwrap();
    for problem in [targeted, with_budget(&plain, 300.0), with_budget(&modelled, 250.0)] {
        let best = solve(&problem, &Method::Exact, &Settings::new(1)).unwrap().best.unwrap();
        let value = |found: &Found| match problem.budget() {
            None => found.cost,
            Some(_) => found.evidence.reliability().unreliability(),
        };
        for heuristic in heuristics() {
            let reached = (0..10).any(|seed| {
                let known_optimum = Some(value(&best));
                let settings =
                    Settings { known_optimum, ..budgeted(seed, Acceptance::Confirmed, 15_000) };
                let outcome = heuristic.run(&problem, &settings).unwrap();
                outcome.stop == Stop::Reference
                    && close(value(&outcome.best.unwrap()), value(&best))
            });
            assert!(reached, "{} with {:?}", heuristic.name(), problem.budget());
        }
    }
}

#[test]
fn every_algorithm_can_lay_a_link_beside_a_built_one() {
    let mut links = [(0, 1, 0.8), (0, 1, 0.9999), (1, 2, 0.99), (2, 3, 0.9)]
        .map(|(u, v, r)| Link::new(u, v, 1.0, r));
    links[0].built = true;
    let model = Model { terminals: Some(vec![0, 1, 2]), ..Model::default() };
    let problem =
        with_budget(&Network::new(4, links.into()).unwrap().with_model(model).unwrap(), 2.0);
    for heuristic in heuristics() {
        let outcome = heuristic.run(&problem, &budgeted(1, Acceptance::Exact, 2000)).unwrap();
        assert_eq!(outcome.best.unwrap().links, [0, 1, 2], "{}", heuristic.name());
    }
}

#[test]
fn only_the_published_rule_lets_a_design_below_its_target_through() {
    // The whole network just misses the target, so only a lucky estimate can accept anything.
    let network = complete(4, 0.7, 1);
    let target = enumerate(4, network.links()).0 + 1e-4;
    let problem = Problem::new(network, target).unwrap();
    let nce = Heuristic::new("nce", &[]).unwrap();
    let feasible =
        [Acceptance::MonteCarlo, Acceptance::Confirmed, Acceptance::Exact].map(|acceptance| {
            nce.run(&problem, &budgeted(1, acceptance, 200)).unwrap().best.map(|best| best.feasible)
        });
    assert_eq!(feasible, [Some(false), None, None]);
}

#[test]
fn bad_parameters_are_refused_with_their_rule() {
    let refusal = |name, parameter| Heuristic::new(name, &[parameter]).unwrap_err().to_string();
    assert_eq!(
        refusal("nce", ("rho", 1.5)),
        "nce.rho is 1.5; it must be above 0 and at most 1 (the paper uses 0.2)"
    );
    assert!(refusal("nce", ("alpha", f64::NAN)).contains("nce.alpha is NaN"));
    assert!(refusal("nga", ("population", 2.5)).contains("a whole number"));
    assert!(refusal("nce", ("beta", 1.0)).ends_with("it has c, rho, alpha"));
    let huge = Heuristic::new("nce", &[("c", 1e6)]).unwrap();
    assert!(huge.check(&complete_problem(20, 0.9, 0.9, 1)).is_err());
}

#[test]
fn an_added_algorithm_takes_its_name_and_has_its_parameters_checked() {
    struct Idle;
    impl Algorithm for Idle {
        fn name(&self) -> &'static str {
            "nce"
        }

        fn parameters(&self) -> Vec<Parameter> {
            vec![Parameter::new("bias", Range::Between(-1.0, f64::INFINITY), 0.0)]
        }

        fn search(&self, _: &mut Search, _: &Parameters, _: &mut Rng) -> Result<(), Stop> {
            Ok(())
        }
    }
    let registry = Registry::default().with(Idle);
    assert_eq!(registry.names().count(), Heuristic::names().count());
    let with_bias = |bias| registry.heuristic("nce", &[("bias", bias)]);
    assert_eq!(with_bias(-0.5).unwrap().parameters(), [("bias", -0.5)]);
    let idle = with_bias(0.0).unwrap();
    assert_eq!(idle.check(&with_budget(&complete(4, 0.9, 1), 99.0)), Err(Error::TargetOnly("nce")));
    assert_eq!(
        idle.check(&Problem::new(modelled_network(), 0.9).unwrap()),
        Err(Error::AllTerminalOnly("nce"))
    );
    assert!(with_bias(-2.0).is_err() && with_bias(f64::INFINITY).is_err());
}
