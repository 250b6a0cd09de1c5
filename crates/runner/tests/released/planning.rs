//! A client of the failure model, budgets and frontiers of 0.1.1.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use netrel_algorithms::reliability::{
    Assessment, Component, Cut, Estimate, Estimator, Exact, Progress, Request, Technique, evaluate,
};
use netrel_algorithms::{Algorithm, Parameters, Registry, Rng, Search};
use netrel_algorithms::{
    Culprit, Error, Frontier, Link, Method, Model, Network, Obstacle, Problem, RiskGroup, Settings,
    Solution, Status, Stop, Unlisted, frontier, solve, solve_for_budget,
};

use super::library::network;

/// From node 0 to node 2, with a duct for all three links at node 0.
fn modelled() -> Network {
    let mut model = Model::default();
    model.terminals = Some(vec![0usize, 2]);
    model.node_reliabilities = vec![1f64, 0.5, 1.0, 1.0];
    model.risk_groups = vec![RiskGroup::new(0.8f64, vec![0usize, 3, 4])];
    model.link_unreliabilities = vec![0.1f64; 5];
    network().with_model(model).unwrap()
}

#[test]
fn models_and_assessments() {
    let network = modelled();
    let RiskGroup { reliability, links, .. } = &network.model().risk_groups[0];
    assert_eq!((*reliability, links.len(), network.model().is_all_terminal()), (0.8, 3, false));
    assert_eq!(network.unreachable_nodes(), Vec::<usize>::new());
    let over_chord = Exact::default().of_links(&network, &[4usize]).unwrap();
    assert!((over_chord.value() - 0.8 * 0.9).abs() < 1e-12);

    let mut request = Request::default();
    request.technique = Some(Technique::Exact);
    request.memory_limit = 1usize << 20;
    (request.critical_links, request.cuts) = (1usize, 1usize);
    request.time_limit = Some(Duration::from_secs(600));
    request.interrupt = Some(Arc::new(AtomicBool::new(false)));
    request.progress = Progress::default();
    let Assessment { evidence, seconds, stop, critical_links, is_shortlisted, cuts, .. } =
        evaluate(&network, &request).unwrap();
    assert!((evidence.value() - 0.8 * (1.0 - 0.1 * 0.19 * 0.595)).abs() < 1e-12);
    assert_eq!((stop, critical_links[0].link, is_shortlisted), (None::<Stop>, 4, false));
    let Cut { components, probability, .. } = &cuts[0];
    assert!(components[..] == [Component::RiskGroup(0)] && (probability - 0.2).abs() < 1e-12);
    assert!(seconds >= 0f64 && request.progress.clone().share() <= 1f64);
    assert!(Component::Link(1usize) < Component::Node(0usize));

    (request.samples, request.precision, request.seed) = (Some(5000u64), 0.05f64, 3u64);
    let [counted, precise]: [Estimate; 2] =
        [Technique::MonteCarlo, Technique::Estimate].map(|it| {
            request.technique = Some(it);
            evaluate(&network, &request).unwrap().evidence.estimate().unwrap()
        });
    assert_eq!((counted.samples(), counted.estimator()), (5000, Estimator::Crude));
    assert!(precise.precision() <= 0.05f64);
    assert_eq!(
        [Estimator::Crude, Estimator::Contraction].map(Estimator::name),
        ["crude", "contraction"]
    );
}

#[test]
fn budgets_and_frontiers() {
    let (problem, method) = (Problem::connecting(network()).unwrap(), Method::default());
    let within = |budget: f64| solve_for_budget(&problem, budget, &method, &Settings::new(1));
    let Solution { status, best, upper_bound, .. } = within(20.0).unwrap();
    assert_eq!((status, best.unwrap().cost), (Status::Optimal, 18.0));
    assert!((upper_bound.unwrap() - 0.9477f64).abs() < 1e-9);
    assert_eq!(within(5.0).unwrap().least_budget, Some(12f64));
    assert_eq!(within(-1.0).unwrap_err(), Error::Budget(-1.0));

    let problem: Problem = problem.with_target(0.9f64).unwrap();
    let up_to = |to: f64| frontier(&problem, to, None::<usize>, &method, &Settings::new(1));
    let Frontier { designs, is_complete, reaches_end, obstacle, .. } = up_to(0.97).unwrap();
    let costs: Vec<f64> = designs.into_iter().map(|it: Solution| it.best.unwrap().cost).collect();
    assert_eq!((costs, is_complete, reaches_end, obstacle), (vec![18.0, 27.0], true, true, None));
    assert_eq!(up_to(0.5).unwrap_err(), Error::Range { from: 0.9, to: 0.5 });

    let [mut one, mut several] = [Settings::new(1), Settings::new(1)];
    method.add_default_limits(&problem, &mut one);
    method.add_default_limits_for_frontier(&problem, &mut several);
    assert!(one.time_limit < several.time_limit && method.needs_only_near_links());
    assert_eq!(problem.published_budget(), 5000u64);
}

#[test]
fn unlisted_links() {
    #[derive(Debug)]
    struct OtherChord;
    impl Unlisted for OtherChord {
        fn links_at(&self, node: usize, _cost: f64) -> Vec<Link> {
            [Link::new(1, 3, 99.0, 0.9)].into_iter().filter(|it| it.ends.contains(&node)).collect()
        }
    }
    let problem = Problem::new(network(), 0.9).unwrap().with_unlisted(Arc::new(OtherChord));
    let solution = solve(&problem, &Method::Exact, &Settings::new(1)).unwrap();
    assert!(solution.best.unwrap().cost == 18.0 && solution.lower_bound <= 18.0);
}

#[test]
fn refusals() {
    let blamed = |network| Obstacle::find(&Problem::new(network, 0.9).unwrap()).unwrap().culprit;
    assert_eq!(blamed(modelled()), Some(Culprit::Indispensable(Component::RiskGroup(0))));
    let mut model = Model::default();
    model.node_reliabilities = vec![0.95; 4];
    assert_eq!(blamed(network().with_model(model.clone()).unwrap()), Some(Culprit::Terminals));
    model.terminals = Some(vec![0, 9]);
    assert!(matches!(network().with_model(model), Err(Error::Model(rule)) if !rule.is_empty()));
    let own = Registry::default().with(AllTerminal).heuristic("own", &[]).unwrap();
    let problem = Problem::new(modelled(), 0.5).unwrap();
    assert_eq!(own.check(&problem), Err(Error::AllTerminalOnly("own")));
}

struct AllTerminal;

impl Algorithm for AllTerminal {
    fn name(&self) -> &'static str {
        "own"
    }

    fn search(&self, _: &mut Search, _: &Parameters, _: &mut Rng) -> Result<(), Stop> {
        Ok(())
    }
}
