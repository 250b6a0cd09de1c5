//! Networks that are built to mislead a rare-event estimator, with their true unreliabilities.
//!
//! Each is a row of bundles between two terminals, and a bundle is some routes side by side. Long routes
//! have countless unlikely cuts, which hide a few likely ones elsewhere.

use std::ops::Range;

use netrel_algorithms::reliability::{Estimate, Exact, Request, Technique, evaluate};
use netrel_algorithms::{Link, Model, Network, RiskGroup};

/// A strip of a grid. A path has one lane, and a ladder two.
#[derive(Clone, Copy)]
struct Route {
    lanes: usize,
    length: usize,
    link_failure: f64,
    node_failure: f64,
}

/// A duct cuts some routes in the middle. Routes are numbered through all the bundles.
type Duct = (f64, Vec<usize>);

pub struct Family {
    pub name: &'static str,
    pub network: Network,
    pub unreliability: f64,
}

impl Family {
    pub fn estimate(&self, seed: u64, precision: f64) -> Estimate {
        let mut request = Request::default();
        (request.technique, request.seed, request.precision) =
            (Some(Technique::Estimate), seed, precision);
        evaluate(&self.network, &request).unwrap().evidence.estimate().unwrap()
    }

    /// Whether the estimate's interval holds the truth, once it is widened by this share.
    pub fn is_covered_by(&self, estimate: Estimate, slack: f64) -> bool {
        let [low, high] = estimate.unreliability_interval();
        (low / (1.0 + slack)..=high * (1.0 + slack)).contains(&self.unreliability)
    }
}

pub fn all() -> Vec<Family> {
    let bundle = |routes, lanes, length, link_failure, node_failure| {
        vec![Route { lanes, length, link_failure, node_failure }; routes]
    };
    let (paths, ladders) = (&bundle(8, 1, 20, 0.001, 0.002)[..], &bundle(4, 2, 15, 0.03, 0.0)[..]);
    let failing = &bundle(3, 2, 15, 0.008, 0.008)[..];
    let across = |failure, routes: Range<usize>| (failure, routes.collect::<Vec<_>>());
    let with_a_link = [ladders, &bundle(1, 1, 1, 0.01, 0.0)].concat();
    let (waist, small_waist) = (bundle(1, 3, 1, 0.005, 0.0), bundle(2, 2, 2, 0.004, 0.0));
    let waists: Vec<_> = [ladders].into_iter().chain([&small_waist[..]; 20]).collect();
    let strips = [&bundle(1, 6, 20, 0.04, 0.0)[..], &bundle(1, 3, 3, 0.003, 0.0)];
    vec![
        family("a duct across paths", &[paths], &[across(1e-10, 0..8)]),
        family("two ducts across paths", &[paths], &[across(1e-5, 0..4), across(1e-5, 4..8)]),
        family("a duct across ladders", &[ladders], &[across(5e-8, 0..4)]),
        family("two ducts across ladders", &[ladders], &[across(2e-4, 0..2), across(2e-4, 2..4)]),
        family("a duct and a link", &[&with_a_link], &[across(5e-8, 0..4)]),
        family("a duct across failing nodes", &[failing], &[across(5e-7, 0..3)]),
        family("failing nodes and a weak terminal", &[failing, &waist], &[]),
        family(
            "a duct across many failing nodes",
            &[&bundle(7, 2, 10, 0.015, 0.015)],
            &[across(1e-11, 0..7)],
        ),
        family("a waist between ladders", &[ladders, &waist, ladders], &[]),
        family("short ladders behind long ones", &[ladders, &bundle(2, 2, 4, 0.008, 0.0)], &[]),
        family("twenty waists behind ladders", &waists, &[]),
        family("a narrow strip behind a wide one", &strips, &[]),
    ]
}

fn family(name: &'static str, bundles: &[&[Route]], ducts: &[Duct]) -> Family {
    Family { name, network: network(bundles, ducts), unreliability: unreliability(bundles, ducts) }
}

/// Bundle b runs from node b to node b + 1.
fn network(bundles: &[&[Route]], ducts: &[Duct]) -> Network {
    let (mut links, mut middles, mut model) = (Vec::new(), Vec::new(), Model::default());
    model.terminals = Some(vec![0, bundles.len()]);
    model.node_reliabilities = vec![1.0; bundles.len() + 1];
    for (start, &bundle) in bundles.iter().enumerate() {
        for &Route { lanes, length, link_failure, node_failure } in bundle {
            let first = model.node_reliabilities.len();
            model.node_reliabilities.resize(first + lanes * (length - 1), 1.0 - node_failure);
            let node = |step: usize, lane| match step {
                0 => start,
                _ if step == length => start + 1,
                _ => first + (step - 1) * lanes + lane,
            };
            let link = |one, other| Link::new(one, other, 1.0, 1.0 - link_failure);
            for step in 0..length {
                if step == length / 2 {
                    middles.push(links.len()..links.len() + lanes);
                }
                links.extend((0..lanes).map(|lane| link(node(step, lane), node(step + 1, lane))));
                let rungs = (1..lanes).filter(|_| step > 0);
                links.extend(rungs.map(|lane| link(node(step, lane - 1), node(step, lane))));
            }
        }
    }
    for (failure, routes) in ducts {
        let members = routes.iter().flat_map(|&route| middles[route].clone());
        model.risk_groups.push(RiskGroup::new(1.0 - failure, members.collect()));
    }
    Network::new(model.node_reliabilities.len(), links).unwrap().with_model(model).unwrap()
}

/// Sums over the ducts' states. Only single routes are left to exact evaluation.
fn unreliability(bundles: &[&[Route]], ducts: &[Duct]) -> f64 {
    let of_route = |&route: &Route| {
        Exact::default().reliability(&network(&[&[route]], &[])).unwrap().unreliability()
    };
    let of_routes: Vec<_> = bundles.iter().copied().flatten().map(of_route).collect();
    let of_state = |state: usize| {
        let (mut chance, mut failures) = (1.0, of_routes.clone());
        for (number, (failure, routes)) in ducts.iter().enumerate() {
            let (is_down, up) = (state >> number & 1 == 1, 1.0 - failure);
            chance *= if is_down { 1.0 - up } else { up };
            routes.iter().filter(|_| is_down).for_each(|&route| failures[route] = 1.0);
        }
        let mut failures = failures.into_iter();
        let of_bundles = bundles.iter().map(|it| failures.by_ref().take(it.len()).product::<f64>());
        chance * of_bundles.fold(0.0, |down, bundle| down + (1.0 - down) * bundle)
    };
    (0..1 << ducts.len()).map(of_state).sum()
}
