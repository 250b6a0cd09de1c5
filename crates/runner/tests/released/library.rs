//! A client of every public item of 0.1.0. Types are spelled out, so that a changed signature
//! fails to compile.

use std::fmt::{Debug, Display};
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use netrel_algorithms::reliability::{
    Estimate, Evidence, Exact, LinkLoss, OutOfReach, Reliability, Sampler, VectorPath, link_losses,
};
use netrel_algorithms::{
    Acceptance, Ceiling, Culprit, Error, Found, Heuristic, Improvement, Link, Method, Network,
    Obstacle, Outcome, Problem, Rng, Settings, Solution, Status, Stop, solve,
};
use netrel_generator::{Instance, Set, generate};

const _MAIN: fn() -> ExitCode = runner::main;

const _TRAITS: fn() = || {
    fn shared<T: Send + Sync + Unpin + 'static>() {}
    fn cloned<T: Clone + Debug>() {}
    fn compared<T: Clone + Debug + PartialEq>() {}
    fn copied<T: Copy + Debug + PartialEq>() {}
    fn equated<T: Copy + Debug + Eq>() {}
    fn error<T: std::error::Error + Clone + PartialEq + Send + Sync>() {}
    fn others<A: Clone, B: Debug, C: Copy + Debug, D: Display>() {}
    shared::<(Network, Problem, Heuristic, Method, Settings, Outcome, Solution, Instance)>();
    shared::<(Exact, Sampler, Rng, Evidence, LinkLoss)>();
    cloned::<(Network, Problem, Heuristic, Method, Outcome, Solution, Rng, Instance)>();
    compared::<(Found, Obstacle, Culprit)>();
    copied::<(Link, Ceiling, Improvement, Reliability, Estimate, Evidence)>();
    equated::<(Acceptance, Stop, Status, OutOfReach, VectorPath, Set)>();
    error::<Error>();
    error::<OutOfReach>();
    error::<netrel_generator::Error>();
    others::<Settings, (Exact, Sampler), LinkLoss, Acceptance>();
};

/// A ring of four with one chord.
pub fn network() -> Network {
    let costs = [(0, 1, 3.0), (1, 2, 4.0), (2, 3, 5.0), (3, 0, 6.0), (0, 2, 9.0)];
    Network::new(4, costs.map(|(u, v, cost)| Link::new(u, v, cost, 0.9)).into()).unwrap()
}

#[test]
fn networks_and_problems() {
    let problem: Problem = Problem::new(network(), 0.9).unwrap();
    let (network, target): (&Network, f64) = (problem.network(), problem.target());
    let Link { ends, cost, reliability, built, .. } = network.links()[4];
    assert_eq!((ends, cost, reliability, built), ([0usize, 2], 9f64, 0.9f64, false));
    assert!(network.nodes() == 4usize && problem.is_met_by(target));
    let limits: [usize; 3] = [Network::MAX_NODES, Network::MAX_LINKS, Problem::MAX_NODES];
    assert!(limits.iter().zip([100_000, 2_000_000, 2_000]).all(|(now, then)| *now >= then));
    assert!(Network::new(2, vec![Link::new(0, 1, Link::MAX_COST, 1.0)]).is_ok());
}

#[test]
fn reliabilities() {
    let exact: Reliability = Exact::default().reliability(&network()).unwrap();
    assert!((exact.value() - 0.97686).abs() + (exact.unreliability() - 0.02314).abs() < 1e-12);
    let limited: Result<_, OutOfReach> =
        Exact::with_memory_limit(Exact::DEFAULT_MEMORY_LIMIT).reliability(&network());
    assert_eq!(limited, Ok(exact));

    let path: VectorPath = VectorPath::available().next().unwrap();
    let estimate: Estimate = Sampler::on_path(1u64, path).estimate(&network(), 5000u64);
    assert_eq!(estimate, Sampler::new(1).estimate(&network(), 5000));
    let [low, high]: [f64; 2] = estimate.unreliability_interval();
    assert!((low..high).contains(&estimate.reliability().unreliability()));
    assert_eq!((path.name(), estimate.samples()), ("portable", 5000u64));

    let losses: Vec<LinkLoss> = link_losses(&network(), Some(1usize << 20), 1000u64, 1u64);
    let LinkLoss { link, remaining, exact, .. } = losses[4];
    assert!(link == 4usize && exact && (remaining.value() - 0.9477).abs() < 1e-12);
}

#[test]
fn heuristics() {
    let names: Vec<&'static str> = Heuristic::names().collect();
    assert!(names.starts_with(&["annealing", "nce", "nga", "ls-nga", "kroese-ce", "sda"]));
    let nce: Heuristic = Heuristic::new("nce", &[("rho", 0.1)]).unwrap();
    let (name, parameters): (&'static str, &[(&'static str, f64)]) = (nce.name(), nce.parameters());
    assert_eq!((name, &parameters[..3]), ("nce", &[("c", 20.0), ("rho", 0.1), ("alpha", 0.5)][..]));

    let (problem, heard) = (Problem::new(network(), 0.9).unwrap(), Arc::new(Mutex::new(0.0)));
    let (mut settings, listener) = (Settings::new(0), heard.clone());
    settings.seed = 1u64;
    settings.acceptance = "confirmed".parse::<Acceptance>().unwrap();
    settings.evaluations = Some(10_000u64);
    settings.time_limit = Some(Duration::from_secs(600));
    settings.known_optimum = Some(18f64);
    settings.parallel = false;
    settings.interrupt = Some(Arc::new(AtomicBool::new(false)));
    settings.on_improvement = Some(Arc::new(move |cost: f64| *listener.lock().unwrap() = cost));
    assert_eq!(nce.check(&problem), Ok::<(), Error>(()));
    let Outcome { best, stop, evaluations, seconds, trace, .. } =
        nce.run(&problem, &settings).unwrap();
    let Found { links, cost, evidence, feasible, .. } = best.unwrap();
    assert_eq!((links, cost, feasible, stop), (vec![0usize, 1, 2, 3], 18.0, true, Stop::Reference));
    let last: &Improvement = trace.last().unwrap();
    assert_eq!((last.evaluations, last.cost), (evaluations, *heard.lock().unwrap()));
    assert!(last.seconds <= seconds);
    let assured = match evidence {
        Evidence::Exact(exact) => exact.value(),
        Evidence::Sampled { estimate, lower_bound, .. } => {
            estimate.reliability().value().min(lower_bound)
        }
        _ => 0.0,
    };
    assert_eq!(
        [evidence.value(), evidence.assured(), evidence.reliability().value()],
        [assured; 3]
    );
    assert_eq!(evidence.method(), "exact");
}

#[test]
fn solutions_and_obstacles() {
    let problem = Problem::new(network(), 0.95).unwrap();
    let annealing = Method::Heuristic(Heuristic::new("annealing", &[]).unwrap());
    for method in [Method::Exact, annealing] {
        let Solution { status, best, lower_bound, obstacle, evaluations, subproblems, .. } =
            solve(&problem, &method, &Settings::new(1)).unwrap();
        assert_eq!((status, lower_bound, obstacle), (Status::Optimal, 27.0, None));
        assert!(best.is_some() && evaluations + subproblems > 0u64);
    }
    let beyond = Problem::new(network(), 0.999).unwrap();
    let obstacle: Obstacle = Obstacle::find(&beyond).unwrap();
    let (Ceiling::Exact(best) | Ceiling::AtMost(best) | Ceiling::Estimated(best)) =
        obstacle.ceiling
    else {
        panic!("an unreleased kind of ceiling")
    };
    assert!(obstacle.is_proven() && best < 0.98);
    let blamed: Vec<usize> = match obstacle.culprit {
        Some(Culprit::WeakNode(node)) => vec![node],
        Some(Culprit::Unreachable(some) | Culprit::Bridges(some)) => some,
        _ => Vec::new(),
    };
    assert_eq!(blamed, [1]);
    let whole: Found = Found::whole_network(&beyond, 1u64);
    assert_eq!((whole.cost, whole.feasible), (27.0, false));
}

#[test]
fn names_in_files() {
    let stops = [Stop::Reference, Stop::Budget, Stop::TimeLimit, Stop::Interrupted];
    assert_eq!(stops.map(Stop::name), ["reference", "budget", "time-limit", "interrupted"]);
    let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
    assert_eq!(statuses.map(Status::name), ["optimal", "feasible", "infeasible", "unknown"]);
    let modes = [Acceptance::MonteCarlo, Acceptance::Confirmed, Acceptance::Exact];
    assert_eq!(modes.map(Acceptance::name), ["monte-carlo", "confirmed", "exact"]);
}

#[test]
fn errors() {
    let with_link = |link| Network::new(2, vec![link]).unwrap_err();
    let nce = |parameter| Heuristic::new("nce", &[parameter]);
    let large = Problem::new(generate(20, None, 0.9, 1).unwrap(), 0.9).unwrap();
    assert_eq!(Network::new(1, Vec::new()).unwrap_err(), Error::TooFewNodes(1));
    assert!(matches!(
        Network::new(usize::MAX, Vec::new()),
        Err(Error::TooLarge { what: "nodes", count: usize::MAX, limit: 100_000.. })
    ));
    assert_eq!(
        [(2, 1.0, 0.9), (1, -1.0, 0.9), (1, 1.0, 2.0)]
            .map(|(end, cost, reliability)| with_link(Link::new(0, end, cost, reliability))),
        [
            Error::Ends { link: 0, ends: [0, 2], nodes: 2 },
            Error::Cost { link: 0, cost: -1.0 },
            Error::LinkReliability { link: 0, reliability: 2.0 }
        ]
    );
    assert_eq!(Problem::new(network(), 2.0).unwrap_err(), Error::Target(2.0));
    assert!(matches!(
        Heuristic::new("?", &[]),
        Err(Error::UnknownAlgorithm { name, known }) if name == "?" && known.contains("nce")
    ));
    assert!(matches!(
        nce(("?", 1.0)),
        Err(Error::UnknownParameter { algorithm: "nce", name, known })
            if name == "?" && known.contains("rho")
    ));
    assert!(matches!(
        nce(("rho", 2.0)),
        Err(Error::Parameter { algorithm: "nce", name: "rho", value: 2.0, rule })
            if !rule.is_empty()
    ));
    assert_eq!(
        nce(("c", 1e6)).unwrap().check(&large),
        Err(Error::Population { algorithm: "nce", designs: 20_000_000 })
    );
    assert_eq!("?".parse::<Acceptance>(), Err(Error::UnknownAcceptance("?".to_owned())));
}

#[test]
fn generated_instances_and_random_draws() {
    use netrel_generator::Error::{Links, Network, Nodes};
    assert_eq!(generate(1, None, 0.9, 1).unwrap_err(), Nodes(1));
    assert_eq!(generate(4, Some(9), 0.9, 1).unwrap_err(), Links { nodes: 4, links: 9 });
    let unreliable = Error::LinkReliability { link: 0, reliability: 2.0 };
    assert_eq!(generate(4, None, 2.0, 1).unwrap_err(), unreliable.into());
    assert!(matches!(generate(4, None, 2.0, 1), Err(Network(_))));
    assert_eq!(["small", "moderate"].map(Set::named), [Set::Small, Set::Moderate].map(Some));
    let Instance { name, matrix, problem, .. } = Set::Small.instances().remove(0);
    assert_eq!((name, problem.target()), (format!("{matrix}_r0.9_t0.9"), 0.9));

    let (mut rng, mut items) = (Rng::new(1u64), [0, 1, 2, 3, 4]);
    rng.shuffle(&mut items);
    assert_eq!((items, rng.below(1000usize)), ([3, 1, 0, 2, 4], 184usize));
    assert_eq!(rng.bits(), 10_892_412_867_582_108_485u64);
}
