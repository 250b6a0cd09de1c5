//! Stored runs, which must replay bit for bit.
//!
//! Each line of runs.txt starts with an algorithm and its revision, and changes only together with
//! that revision: stored studies rely on it. Those of revision 1 are netrel 0.1.0's own.

use std::fmt::Write;
use std::path::Path;

use netrel_algorithms::{
    Acceptance, Found, Heuristic, Link, Method, Model, Network, Problem, RiskGroup, Rng, Settings,
    solve,
};

const RELEASED_ALGORITHMS: [&str; 9] = [
    "annealing",
    "nce",
    "nga",
    "ls-nga",
    "kroese-ce",
    "sda",
    "nce-no-leaf-rule",
    "nce-permutation",
    "nce-independent",
];

/// Where later tuning has moved them.
fn released_defaults(algorithm: &str) -> &'static [(&'static str, f64)] {
    match algorithm {
        "nga" => &[("population", 8.0), ("max_flips", 1.0)],
        "kroese-ce" => &[("c", 20.0), ("rho", 0.2), ("penalty", 1.0)],
        _ => &[],
    }
}

fn on_all_pairs(nodes: usize, target: f64, link: impl FnMut((usize, usize)) -> Link) -> Problem {
    let pairs = (0..nodes).flat_map(|source| (source + 1..nodes).map(move |to| (source, to)));
    Problem::new(Network::new(nodes, pairs.map(link).collect()).unwrap(), target).unwrap()
}

fn random_costs(nodes: usize, reliability: f64, target: f64) -> Problem {
    let mut rng = Rng::new(nodes as u64);
    on_all_pairs(nodes, target, |(u, v)| Link::new(u, v, 1.0 + rng.below(100) as f64, reliability))
}

/// Points in three clusters, which give the proofs cuts and partitions to find.
fn clustered(nodes: usize, reliability: f64, target: f64) -> Problem {
    let mut rng = Rng::new(nodes as u64);
    let points: Vec<_> = (0..nodes)
        .map(|node| [node % 3 * 400, node % 3 / 2 * 500].map(|at| (at + rng.below(90)) as f64))
        .collect();
    on_all_pairs(nodes, target, |(u, v)| {
        let [dx, dy] = [0, 1].map(|axis| points[u][axis] - points[v][axis]);
        Link::new(u, v, (dx * dx + dy * dy).sqrt(), reliability)
    })
}

/// Decimal costs, unequal reliabilities, and parallel and built links.
fn uneven(nodes: usize, target: f64) -> Problem {
    let mut rng = Rng::new(nodes as u64);
    let links = (0..3 * nodes).map(|index| {
        let step = if index < nodes { 1 } else { 1 + rng.below(nodes - 1) };
        let (cost, reliability) = (rng.below(900) as f64 / 10.0, [0.8, 0.9, 0.99][rng.below(3)]);
        let mut link = Link::new(index % nodes, (index + step) % nodes, cost, reliability);
        link.built = index % 11 == 0;
        link
    });
    Problem::new(Network::new(nodes, links.collect()).unwrap(), target).unwrap()
}

fn settings(acceptance: Acceptance, evaluations: u64) -> Settings {
    let mut settings = Settings::new(2009);
    (settings.acceptance, settings.evaluations) = (acceptance, Some(evaluations));
    settings
}

/// Rust prints the shortest decimal that gives a number's very bits.
fn design(found: Option<Found>) -> String {
    found.map_or("no design".into(), |Found { links, cost, evidence, feasible, .. }| {
        let unreliability = evidence.reliability().unreliability();
        let (method, assured) = (evidence.method(), evidence.assured());
        format!("{cost} {method} {unreliability:e} {assured} {feasible} {links:?}")
    })
}

fn assert_pinned(file: &str, pinned: &str, replayed: &str) {
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
    std::fs::write(&copy, replayed).unwrap();
    for (pinned, replayed) in pinned.lines().zip(replayed.lines()) {
        assert_eq!(pinned, replayed, "all the runs are in {}", copy.display());
    }
    assert_eq!(pinned.lines().count(), replayed.lines().count());
}

#[test]
fn every_algorithm_replays_under_every_rule_of_acceptance() {
    let problems = [
        ("complete", random_costs(9, 0.9, 0.95), None),
        ("leaves", random_costs(6, 0.99, 0.96), Some(147.0)),
        ("uneven", uneven(10, 0.95), None),
    ];
    assert_pinned("runs.txt", include_str!("runs.txt"), &replay_all(&problems));
}

#[test]
fn every_algorithm_replays_under_a_failure_model_and_under_a_budget() {
    let plain = random_costs(8, 0.9, 0.95).network().clone();
    let mut model = Model::default();
    (model.terminals, model.node_reliabilities) = (Some(vec![0, 3, 4, 7]), vec![0.995; 10]);
    model.risk_groups =
        vec![RiskGroup::new(0.98, vec![1, 2, 12]), RiskGroup::new(0.99, vec![5, 12])];
    let modelled = uneven(10, 0.95).network().clone().with_model(model).unwrap();
    let within =
        |network, budget| Problem::connecting(network).unwrap().with_budget(budget).unwrap();
    let problems = [
        ("model", Problem::new(modelled.clone(), 0.95).unwrap(), None),
        ("budget", within(plain, 300.0), None),
        ("model and budget", within(modelled, 200.0), None),
    ];
    assert_pinned("models.txt", include_str!("models.txt"), &replay_all(&problems));
}

/// A line for each algorithm, rule and problem. A problem may come with its optimum.
fn replay_all(problems: &[(&str, Problem, Option<f64>)]) -> String {
    let mut replayed = String::new();
    for algorithm in RELEASED_ALGORITHMS {
        for acceptance in [Acceptance::MonteCarlo, Acceptance::Confirmed, Acceptance::Exact] {
            for (name, problem, known_optimum) in problems {
                // Enough for SDA, whose iterations are the longest, to update twice.
                let mut settings = settings(acceptance, 21_000);
                settings.known_optimum = *known_optimum;
                let heuristic = Heuristic::new(algorithm, released_defaults(algorithm)).unwrap();
                let (run, revision) =
                    (heuristic.run(problem, &settings).unwrap(), heuristic.revision());
                let trace: Vec<_> = run.trace.iter().map(|at| (at.evaluations, at.cost)).collect();
                let (stop, spent, best) = (run.stop.name(), run.evaluations, design(run.best));
                writeln!(
                    replayed,
                    "{algorithm} {revision} {acceptance} {name}: {stop} {spent} {best} {trace:?}"
                )
                .unwrap();
            }
        }
    }
    replayed
}

#[test]
fn solve_replays_its_proofs_and_its_certificates() {
    let heuristic = |name| Method::Heuristic(Heuristic::new(name, &[]).unwrap());
    let cases = [
        ("proof", random_costs(16, 0.9, 0.95), Method::Exact, 100_000),
        ("uneven proof", uneven(14, 0.9), Method::Exact, 100_000),
        ("open proof", clustered(13, 0.9, 0.9), Method::Exact, 1500),
        ("annealing and proof", clustered(24, 0.95, 0.99), heuristic("annealing"), 300_000),
        ("weak links", clustered(45, 0.6, 0.9), heuristic("annealing"), 100_000),
        ("plain samples", random_costs(90, 0.9, 0.95), heuristic("annealing"), 100_000),
        ("rare failures", random_costs(70, 0.999, 1.0 - 1e-9), heuristic("annealing"), 60_000),
        ("dense and reliable", random_costs(40, 0.8, 1.0 - 1e-9), heuristic("annealing"), 20_000),
        ("bound and nce", random_costs(12, 0.9, 0.9), heuristic("nce"), 5000),
        ("out of reach", random_costs(5, 0.5, 0.99), heuristic("nga"), 100),
    ];
    let mut replayed = String::new();
    for (name, problem, method, evaluations) in cases {
        let solved = solve(&problem, &method, &settings(Acceptance::Exact, evaluations)).unwrap();
        let (status, bound) = (solved.status.name(), solved.lower_bound);
        let (spent, best) = ([solved.evaluations, solved.subproblems], design(solved.best));
        writeln!(replayed, "{name}: {status} {bound} {spent:?} {best}").unwrap();
    }
    assert_pinned("solutions.txt", include_str!("solutions.txt"), &replayed);
}
