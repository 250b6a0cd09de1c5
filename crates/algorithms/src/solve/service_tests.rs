//! Designs for a service, against enumeration and on networks too large for that.

use proptest::prelude::*;

use crate::reliability::{Component, Request, evaluate};
use crate::testing::{
    any_served_network, any_service_problem, complete, every_served_design, mean_by_weight, quick,
    roads, sites,
};
use crate::{
    Ceiling, Culprit, Error, Found, Heuristic, Link, Method, Model, Network, Obstacle, Problem,
    RiskGroup, Service, Settings, Site, Status, frontier, solve, solve_for_budget,
};

fn limited(evaluations: u64) -> Settings {
    Settings { evaluations: Some(evaluations), ..Settings::new(1) }
}

fn meets_every_target(problem: &Problem, design: &Found) -> bool {
    let mut sites = problem.sites().iter().zip(&design.sites);
    design.sites.len() == problem.sites().len()
        && sites.all(|(site, found)| found.assured() >= problem.least_availability(site))
}

proptest! {
    #![proptest_config(quick(200))]
    #[test]
    fn every_status_is_true_and_small_problems_come_back_proven((problem, optimum) in any_service_problem()) {
        let solution = solve(&problem, &Method::Exact, &limited(100_000)).unwrap();
        prop_assert_eq!(solution.best.as_ref().map(|best| best.cost), optimum);
        prop_assert_eq!(solution.status, optimum.map_or(Status::Infeasible, |_| Status::Optimal));
        prop_assert_eq!(solution.obstacle.is_some(), optimum.is_none());
        let annealed = Heuristic::annealing().run(&problem, &limited(2000)).unwrap().best;
        for design in solution.best.iter().chain(&annealed) {
            prop_assert!(optimum.is_some_and(|it| design.cost >= it));
            prop_assert!(problem.is_for_mean() || meets_every_target(&problem, design));
        }
    }

    #[test]
    fn a_budget_buys_the_highest_mean(network in any_served_network(8), share in 0.0..1.1f64) {
        let designs: Vec<_> = every_served_design(&network).into_iter().flatten().collect();
        let (built, all) = (designs[0].0, designs[designs.len() - 1].0);
        let budget = (share * (all - built)).round();
        let means = designs.iter().filter(|it| it.0 <= built + budget).map(|it| mean_by_weight(&network, it.1.iter().copied()));
        let most = means.fold(0.0, f64::max);
        let problem = Problem::connecting(network).unwrap();
        let solution = solve_for_budget(&problem, budget, &Method::Exact, &limited(100_000)).unwrap();
        prop_assert_eq!(solution.status, if most > 0.0 { Status::Optimal } else { Status::Infeasible });
        let reached = solution.best.map_or(0.0, |best| best.evidence.value());
        prop_assert!((reached - most).abs() <= 3e-10 * most.min(1.0 - most) + 2e-15);
    }
}

/// Every `step`-th node is a site, and every tenth of those has the `tight` target.
fn served(network: Network, step: usize, tight: Option<f64>, model: Model) -> Network {
    let site =
        |(place, node)| Site { target: tight.filter(|_| place % 10 == 5), ..Site::new(node) };
    let sites = (0..network.nodes()).step_by(step).enumerate().map(site).collect();
    let service = Service::new(vec![0, network.nodes() / 2], sites);
    network.with_model(Model { service: Some(service), ..model }).unwrap()
}

#[test]
fn larger_designs_meet_every_target_come_near_their_bounds_and_replay() {
    let failing = Model {
        node_reliabilities: vec![0.9999; 160],
        risk_groups: vec![RiskGroup::new(0.999, (0..20).collect())],
        ..Model::default()
    };
    let networks = [
        served(sites(160, 1, 0.0), 1, Some(0.99999), Model::default()),
        served(sites(160, 2, 0.0), 1, Some(0.9998), failing),
        served(roads(14, 1, 0.9998), 7, Some(0.99999), Model::default()),
    ];
    for network in networks {
        let (problem, settings) = (
            Problem::new(network, 0.999).unwrap(),
            Settings { parallel: true, ..limited(100_000) },
        );
        let [one, other] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&problem, &Method::default(), &settings).unwrap())
        });
        let best = one.best.unwrap();
        assert!(meets_every_target(&problem, &best) && Some(&best) == other.best.as_ref());
        assert!(
            one.lower_bound <= best.cost && best.cost < 1.5 * one.lower_bound,
            "{} {}",
            best.cost,
            one.lower_bound
        );
    }
}

#[test]
fn a_design_too_dense_for_exact_values_gets_a_certificate_for_each_site() {
    let whole = |target| {
        let problem =
            Problem::new(served(complete(16, 0.7, 1), 1, None, Model::default()), target).unwrap();
        let found = Found::whole_network(&problem, 1);
        assert_eq!(found.sites.len(), 16);
        (found.feasible, meets_every_target(&problem, &found), found.evidence.estimate().is_some())
    };
    // A site's own 15 links are all down with probability 1.4e-8.
    assert_eq!(whole(1.0 - 1e-7), (true, true, true));
    assert_eq!(whole(1.0 - 1.4e-8), (false, false, true));
}

#[test]
fn a_site_that_cannot_be_served_is_named_with_the_reason() {
    let obstacle = |model: Model, target| {
        let links = [(0, 1), (0, 1), (1, 3), (2, 0), (2, 0), (2, 0)]
            .map(|(u, v)| Link::new(u, v, 1.0, 0.99));
        let service = Service::new(
            vec![0],
            vec![Site::new(2), Site { target: Some(target), ..Site::new(3) }],
        );
        let network = Network::new(4, links.into())
            .unwrap()
            .with_model(Model { service: Some(service), ..model });
        Obstacle::find(&Problem::new(network.unwrap(), 0.5).unwrap())
            .map(|it| (it.site, it.culprit.unwrap(), it.ceiling))
    };
    assert_eq!(obstacle(Model::default(), 0.98), None);
    let (site, culprit, ceiling) = obstacle(Model::default(), 0.995).unwrap();
    assert_eq!((site, culprit), (Some(3), Culprit::Bridges(vec![2])));
    assert!(matches!(ceiling, Ceiling::Exact(it) if (it - 0.9999 * 0.99).abs() < 1e-15));
    let failing = |reliabilities: [f64; 4]| Model {
        node_reliabilities: reliabilities.into(),
        ..Model::default()
    };
    assert_eq!(obstacle(failing([1.0, 1.0, 1.0, 0.9]), 0.95).unwrap().1, Culprit::Terminals);
    assert_eq!(
        obstacle(failing([0.9, 1.0, 1.0, 1.0]), 0.95).unwrap().1,
        Culprit::Indispensable(Component::Node(0))
    );
}

#[test]
fn a_frontier_goes_by_the_mean_and_the_papers_algorithms_refuse_a_service() {
    let network = served(complete(5, 0.9, 1), 1, None, Model::default());
    let most = evaluate(&network, &Request::default()).unwrap().evidence.value();
    let mut designs: Vec<_> = every_served_design(&network).into_iter().flatten().collect();
    designs.sort_by(|one, other| one.0.total_cmp(&other.0));
    let problem = Problem::new(network, 0.5).unwrap();
    let found = frontier(&problem, most, None, &Method::Exact, &limited(100_000)).unwrap();
    assert!(found.is_complete && found.reaches_end);
    for (cost, sites) in designs {
        let mean = mean_by_weight(problem.network(), sites.into_iter());
        let mut points = found.designs.iter().filter_map(|it| it.best.as_ref());
        assert!(
            mean < 0.5 || points.any(|it| it.cost <= cost && it.evidence.value() >= mean - 1e-9)
        );
    }
    let refusal = Heuristic::new("nce", &[]).unwrap().check(&problem);
    assert_eq!(refusal, Err(Error::NoService("nce")));
}

#[test]
fn a_weight_of_minus_zero_is_a_weight_of_zero() {
    let sites = [(1, 1.0), (2, -0.0)].map(|(node, weight)| Site { weight, ..Site::new(node) });
    let model = Model { service: Some(Service::new(vec![0], sites.into())), ..Model::default() };
    let problem =
        Problem::new(complete(3, 0.9, 1).with_model(model).unwrap(), 0.9).unwrap().for_mean();
    let solution = solve(&problem, &Method::Exact, &limited(1000)).unwrap();
    assert_eq!(
        (solution.status, solution.best.map(|it| it.links)),
        (Status::Optimal, Some(vec![0]))
    );
}

#[test]
fn sites_that_all_need_two_routes_are_bounded_by_a_tour() {
    let problem =
        Problem::new(served(sites(160, 1, 0.99999), 1, None, Model::default()), 0.999999).unwrap();
    let solution = solve(&problem, &Method::default(), &limited(1)).unwrap();
    let tree = solve(&problem.with_target(0.5).unwrap(), &Method::default(), &limited(1)).unwrap();
    assert!(solution.lower_bound > 1.05 * tree.best.unwrap().cost);
}
