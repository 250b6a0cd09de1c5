//! Slow, obvious answers and random cases for the property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::network::Components;
use crate::reliability::{Component, Reliability};
use crate::{Link, Model, Network, Problem, RiskGroup, Rng, Service, Site};

/// A seeded run of `cases` cases that leaves no files behind.
pub fn quick(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(2009);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Reliability and unreliability, each summed over every state of the links.
pub fn enumerate(nodes: usize, links: &[Link]) -> (f64, f64) {
    let (mut up, mut down) = (0.0, 0.0);
    for state in 0..1usize << links.len() {
        let mut components = Components::new(nodes);
        let mut probability = 1.0;
        for (index, link) in links.iter().enumerate() {
            if state >> index & 1 == 1 {
                components.join(link.ends);
                probability *= link.reliability;
            } else {
                probability *= 1.0 - link.reliability;
            }
        }
        *(if components.count() == 1 { &mut up } else { &mut down }) += probability;
    }
    (up, down)
}

/// Everything that can fail, with its reliability.
pub fn components(network: &Network) -> Vec<(Component, f64)> {
    let (links, model) = (network.links().iter().enumerate(), network.model());
    let nodes = model.node_reliabilities.iter().enumerate().filter(|(_, up)| **up < 1.0);
    let groups = model.risk_groups.iter().enumerate();
    (links.map(|(index, link)| (Component::Link(index), link.reliability)))
        .chain(nodes.map(|(node, &up)| (Component::Node(node), up)))
        .chain(groups.map(|(index, group)| (Component::RiskGroup(index), group.reliability)))
        .collect()
}

/// The nodes that working links join.
fn joined_without(network: &Network, down: &[Component]) -> Components {
    let is_up = |component| !down.contains(&component);
    let mut joined = Components::new(network.nodes());
    for (index, link) in network.links().iter().enumerate() {
        let mut groups = network.model().risk_groups.iter().enumerate();
        if is_up(Component::Link(index))
            && link.ends.iter().all(|&end| is_up(Component::Node(end)))
            && groups
                .all(|(at, group)| !group.links.contains(&index) || is_up(Component::RiskGroup(at)))
        {
            joined.join(link.ends);
        }
    }
    joined
}

/// The model, straight from its definition.
pub fn works_without(network: &Network, down: &[Component]) -> bool {
    let (mut joined, terminals) = (joined_without(network, down), network.terminals());
    let is_up = |component| !down.contains(&component);
    terminals
        .iter()
        .all(|&it| is_up(Component::Node(it)) && joined.root(it) == joined.root(terminals[0]))
}

/// Each set of components, with the chance that just those fail.
pub fn failure_states(network: &Network) -> Vec<(Vec<Component>, f64)> {
    states_of(components(network).into_iter())
}

fn states_of(components: impl Iterator<Item = (Component, f64)>) -> Vec<(Vec<Component>, f64)> {
    components.fold(vec![(Vec::new(), 1.0)], |states, (component, up)| {
        let both = |(down, chance): (Vec<_>, f64)| {
            [([&down[..], &[component]].concat(), chance * (1.0 - up)), (down, chance * up)]
        };
        states.into_iter().flat_map(both).collect()
    })
}

/// Summed over every state of every component, with one link `lost` for good.
pub fn enumerate_model(network: &Network, lost: Option<usize>) -> Reliability {
    let mut sum = Reliability { up: 0.0, down: 0.0 };
    for (mut down, chance) in failure_states(network) {
        down.extend(lost.map(Component::Link));
        *(if works_without(network, &down) { &mut sum.up } else { &mut sum.down }) += chance;
    }
    sum
}

/// The reliability of every design, indexed by one bit a link.
pub fn reliability_of_every_design(network: &Network) -> Vec<f64> {
    let links = network.links();
    let absent = |design: usize| (0..links.len()).filter(move |link| design >> link & 1 == 0);
    let mut total = vec![0.0; 1 << links.len()];
    // For each state of the nodes and groups, whether each set of working links is enough.
    for (down, chance) in states_of(components(network).into_iter().skip(links.len())) {
        for (design, sum) in total.iter_mut().enumerate() {
            let down: Vec<_> = absent(design).map(Component::Link).chain(down.clone()).collect();
            *sum += if works_without(network, &down) { chance } else { 0.0 };
        }
    }
    with_links_failing(total, links)
}

/// Turns a value for each set of working links into one for each design, by letting the links fail one at a time.
fn with_links_failing(mut total: Vec<f64>, links: &[Link]) -> Vec<f64> {
    for (index, link) in links.iter().enumerate() {
        for design in (0..total.len()).filter(|design| design >> index & 1 == 1) {
            total[design] = link.reliability * total[design]
                + (1.0 - link.reliability) * total[design ^ 1 << index];
        }
    }
    total
}

/// Every feasible design, as its links.
pub fn feasible_designs(problem: &Problem) -> Vec<Vec<usize>> {
    let count = problem.network().links().len();
    (reliability_of_every_design(problem.network()).into_iter().enumerate())
        .filter(|&(_, reliability)| problem.is_met_by(reliability))
        .map(|(design, _)| (0..count).filter(|link| design >> link & 1 == 1).collect::<Vec<_>>())
        .filter(|links| problem.built().iter().all(|built| links.contains(built)))
        .collect()
}

/// The cost and the reliability of every design.
pub fn every_design(problem: &Problem) -> Vec<(f64, f64)> {
    let network = problem.network();
    let links =
        |design: usize| (0..network.links().len()).filter(move |link| design >> link & 1 == 1);
    (reliability_of_every_design(network).into_iter().enumerate())
        .filter(|&(design, _)| problem.built().iter().all(|built| design >> built & 1 == 1))
        .map(|(design, it)| (network.cost_of(&links(design).collect::<Vec<_>>()), it))
        .collect()
}

/// The least cost of any feasible design.
pub fn optimum(problem: &Problem) -> Option<f64> {
    feasible_designs(problem).iter().map(|links| problem.network().cost_of(links)).reduce(f64::min)
}

pub fn close(left: f64, right: f64) -> bool {
    (left - right).abs() <= 1e-10 * left.abs().max(right.abs())
}

pub fn complete(nodes: usize, reliability: f64, seed: u64) -> Network {
    let mut rng = Rng::new(seed);
    let pairs = (0..nodes).flat_map(|source| (source + 1..nodes).map(move |to| (source, to)));
    let links = pairs.map(|(u, v)| Link::new(u, v, 1.0 + rng.below(100) as f64, reliability));
    Network::new(nodes, links.collect()).unwrap()
}

/// Every pair of random sites in a square of side 1000. With a reliability of 0, longer links fail more.
pub fn sites(nodes: usize, seed: u64, reliability: f64) -> Network {
    let mut rng = Rng::new(seed);
    let places: Vec<_> = (0..nodes).map(|_| [rng.unit(), rng.unit()]).collect();
    let link = |link: &Link| {
        let [[x1, y1], [x2, y2]] = link.ends.map(|end| places[end]);
        let cost = (1000.0 * libm::hypot(x1 - x2, y1 - y2)).round();
        let reliability = if reliability > 0.0 { reliability } else { 1.0 - 6e-6 * cost };
        Link { cost, reliability, ..*link }
    };
    Network::new(nodes, complete(nodes, 1.0, seed).links().iter().map(link).collect()).unwrap()
}

pub fn grid(side: usize, reliability: f64) -> Vec<Link> {
    let right = (0..side * side).filter(|node| (node + 1) % side != 0).map(|node| (node, node + 1));
    let below = (0..side * (side - 1)).map(|node| (node, node + side));
    right.chain(below).map(|(source, target)| Link::new(source, target, 1.0, reliability)).collect()
}

/// A square grid of roads with random whole costs.
pub fn roads(side: usize, seed: u64, reliability: f64) -> Network {
    let mut rng = Rng::new(seed);
    let with_cost = |link| Link { cost: 5.0 + rng.below(10) as f64, ..link };
    Network::new(side * side, grid(side, reliability).into_iter().map(with_cost).collect()).unwrap()
}

pub fn complete_problem(nodes: usize, reliability: f64, target: f64, seed: u64) -> Problem {
    Problem::new(complete(nodes, reliability, seed), target).unwrap()
}

pub fn with_costs(problem: &Problem, cost: impl Fn(f64) -> f64) -> Problem {
    let links =
        problem.network().links().iter().map(|link| Link { cost: cost(link.cost), ..*link });
    let network = Network::new(problem.network().nodes(), links.collect()).unwrap();
    Problem::new(network, problem.target()).unwrap()
}

/// Multigraphs of up to 7 nodes and 13 links, with every awkward cost and reliability.
pub fn any_network() -> impl Strategy<Value = Network> {
    let palettes: [&[f64]; 6] = [
        &[1e-17, 1e-9],
        &[0.9],
        &[0.7, 0.9, 0.99],
        &[0.0, 0.3, 0.8, 0.95, 1.0],
        &[0.999, 0.999_999_9],
        &[0.05, 0.5],
    ];
    (2..=7usize, 0..=13usize, 0..palettes.len(), any::<u64>()).prop_map(
        move |(nodes, count, palette, seed)| {
            let mut rng = Rng::new(seed);
            let links = (0..count).map(|index| {
                // The first links form a path, or few cases would be connected.
                let source = if index + 1 < nodes { index } else { rng.below(nodes) };
                let step = if index + 1 < nodes { 1 } else { 1 + rng.below(nodes - 1) };
                let cost = rng.below(40) as f64 / if seed % 2 == 0 { 1.0 } else { 4.0 };
                let cost = if seed % 10 == 0 { Link::MAX_COST - cost } else { cost };
                let reliability = rng.choose(palettes[palette]).unwrap();
                let link = Link::new(source, (source + step) % nodes, cost, reliability);
                Link { built: seed % 3 == 0 && rng.chance(0.2), ..link }
            });
            Network::new(nodes, links.collect()).unwrap()
        },
    )
}

/// A network of up to 8 links. It may have terminals, two failing nodes and two risk groups.
pub fn any_modelled_network() -> impl Strategy<Value = Network> {
    modelled(any_network(), 8)
}

fn modelled(
    networks: impl Strategy<Value = Network>,
    most: usize,
) -> impl Strategy<Value = Network> {
    (networks, any::<u64>()).prop_map(move |(network, seed)| {
        let (nodes, mut rng) = (network.nodes(), Rng::new(seed));
        let links = network.links()[..network.links().len().min(most)].to_vec();
        let reliability =
            |rng: &mut Rng| rng.choose(&[0.0, 0.6, 0.9, 0.9, 0.999, 0.999_999, 1.0]).unwrap();
        let mut model = Model::default();
        if rng.chance(0.7) {
            let mut terminals: Vec<_> = (0..nodes).collect();
            rng.shuffle(&mut terminals);
            terminals.truncate(2 + rng.below(3));
            model.terminals = Some(terminals);
        }
        model.node_reliabilities = vec![1.0; nodes];
        for _ in 0..rng.below(3) {
            model.node_reliabilities[rng.below(nodes)] = reliability(&mut rng);
        }
        for _ in 0..rng.below(3) {
            let members = (0..links.len()).filter(|_| rng.chance(0.4)).collect();
            model.risk_groups.push(RiskGroup::new(reliability(&mut rng), members));
        }
        Network::new(nodes, links).unwrap().with_model(model).unwrap()
    })
}

/// Simple graphs of up to 8 nodes and 14 links, all equally reliable.
pub fn any_uniform_network() -> impl Strategy<Value = Network> {
    let reliability = prop::sample::select(vec![0.3, 0.8, 0.9, 0.95, 0.999]);
    (3..=8usize, 8..=14usize, reliability, any::<u64>()).prop_map(|(nodes, count, r, seed)| {
        let mut links = complete(nodes, r, seed).links().to_vec();
        Rng::new(seed).shuffle(&mut links);
        links.truncate(count);
        Network::new(nodes, links).unwrap()
    })
}

/// Problems whose target is mostly the reliability of one of their designs, so that it binds.
pub fn any_problem() -> impl Strategy<Value = Problem> {
    (prop_oneof![any_network(), any_uniform_network()], any::<u64>()).prop_map(|(network, seed)| {
        let mut rng = Rng::new(seed);
        let links: Vec<Link> =
            network.links().iter().copied().filter(|_| rng.chance(0.8)).collect();
        let reached = enumerate(network.nodes(), &links).0.min(1.0);
        let target = if reached > 0.0 { reached } else { rng.choose(&[0.5, 0.9, 1.0]).unwrap() };
        Problem::new(network, target).unwrap()
    })
}

/// The same under any model, with up to 11 links.
pub fn any_modelled_problem() -> impl Strategy<Value = Problem> {
    let networks = modelled(prop_oneof![any_network(), any_uniform_network()], 11);
    (networks, any::<u64>()).prop_map(|(network, seed)| {
        let (mut rng, links) = (Rng::new(seed), network.links().len());
        let design: usize = (0..links).filter(|_| rng.chance(0.8)).map(|link| 1 << link).sum();
        let reached = reliability_of_every_design(&network)[design].min(1.0);
        Problem::new(network, if reached > 0.0 { reached } else { 0.5 }).unwrap()
    })
}

/// A network of up to `links` links with a service, and perhaps junctions, failing nodes and risk groups.
pub fn any_served_network(links: usize) -> impl Strategy<Value = Network> {
    let networks = modelled(prop_oneof![any_network(), any_uniform_network()], links);
    (networks, any::<u64>()).prop_map(|(network, seed)| {
        let (mut rng, nodes) = (Rng::new(seed), network.nodes());
        let sources: Vec<_> = (0..1 + rng.below(2)).map(|_| rng.below(nodes)).collect();
        let (other, has_junctions) = ((sources[0] + 1) % nodes, rng.chance(0.4));
        let mut sites = vec![Site::new(other)];
        for node in (0..nodes).filter(|&node| node != other) {
            let weight = rng.choose(&[0.0, 1.0, 1.0, 3.0, 500.0]).unwrap();
            sites.extend(
                (!has_junctions || rng.chance(0.5)).then_some(Site { weight, ..Site::new(node) }),
            );
        }
        let mut model = network.model().clone();
        for group in &mut model.risk_groups {
            let node = if rng.chance(0.5) { sources[0] } else { rng.below(nodes) };
            group.nodes.extend(rng.chance(0.5).then_some(node));
        }
        model.service = Some(Service::new(sources, sites));
        network.with_model(model).unwrap()
    })
}

/// Whether each site is served, straight from the definition.
fn served_without(network: &Network, down: &[Component]) -> Vec<bool> {
    let (mut joined, service) =
        (joined_without(network, down), network.model().service.as_ref().unwrap());
    let works = |node| {
        let mut groups = network.model().risk_groups.iter().enumerate();
        !down.contains(&Component::Node(node))
            && !groups.any(|(at, it)| {
                it.nodes.contains(&node) && down.contains(&Component::RiskGroup(at))
            })
    };
    let is_served = |site: &Site| {
        let mut sources = service.sources.iter().filter(|&&source| works(source));
        works(site.node) && sources.any(|&source| joined.root(source) == joined.root(site.node))
    };
    service.sites.iter().map(is_served).collect()
}

/// Each site's availability, summed over every state of every component. One may be known to work or to fail.
pub fn enumerate_sites(network: &Network, known: Option<(Component, bool)>) -> Vec<Reliability> {
    let mut sums = vec![Reliability::ZERO; network.model().service.as_ref().unwrap().sites.len()];
    for (mut down, chance) in failure_states(network) {
        if let Some((component, works)) = known {
            down.retain(|&it| it != component);
            down.extend((!works).then_some(component));
        }
        for (sum, is_served) in sums.iter_mut().zip(served_without(network, &down)) {
            *(if is_served { &mut sum.up } else { &mut sum.down }) += chance;
        }
    }
    sums
}

/// The mean of one value for each site.
pub fn mean_by_weight(network: &Network, values: impl Iterator<Item = f64>) -> f64 {
    let service = network.model().service.as_ref().unwrap();
    service.sites.iter().zip(values).map(|(site, it)| site.weight * it).sum::<f64>()
        / service.total_weight()
}

/// A design of a service: its cost, and each site's availability.
pub type ServedDesign = (f64, Vec<f64>);

/// Every design of a network with a service. Those that lack a built link are `None`.
pub fn every_served_design(network: &Network) -> Vec<Option<ServedDesign>> {
    let links = network.links();
    let sites = &network.model().service.as_ref().unwrap().sites;
    let of_site = |place: usize| {
        let mut total = vec![0.0; 1 << links.len()];
        for (down, chance) in states_of(components(network).into_iter().skip(links.len())) {
            for (design, sum) in total.iter_mut().enumerate() {
                let absent = (0..links.len()).filter(|link| design >> link & 1 == 0);
                let down: Vec<_> = absent.map(Component::Link).chain(down.clone()).collect();
                *sum += if served_without(network, &down)[place] { chance } else { 0.0 };
            }
        }
        with_links_failing(total, links)
    };
    let of_sites: Vec<_> = (0..sites.len()).map(of_site).collect();
    let design = |design: usize| {
        let has = |link: &usize| design >> link & 1 == 1;
        let cost = network.cost_of(&(0..links.len()).filter(has).collect::<Vec<_>>());
        let is_whole = (0..links.len()).all(|link| has(&link) || !links[link].built);
        is_whole.then(|| (cost, of_sites.iter().map(|it| it[design]).collect()))
    };
    (0..1 << links.len()).map(design).collect()
}

/// A problem of service whose targets are mostly those that one of its designs just reaches, and its optimum.
pub fn any_service_problem() -> impl Strategy<Value = (Problem, Option<f64>)> {
    (any_served_network(9), any::<u64>()).prop_map(|(network, seed)| {
        let (mut rng, mut model) = (Rng::new(seed), network.model().clone());
        let designs: Vec<_> = every_served_design(&network).into_iter().flatten().collect();
        let reached = &designs[(0..3).map(|_| rng.below(designs.len())).max().unwrap()].1;
        let usable = |target: f64| if target > 1e-9 { target.min(1.0) } else { 0.5 };
        let (is_mean, mut common) = (rng.chance(0.4), 1.0f64);
        for (site, &availability) in model.service.as_mut().unwrap().sites.iter_mut().zip(reached) {
            site.target = rng.chance(0.5).then_some(usable(availability));
            common = common.min(site.target.map_or(availability, |_| 1.0));
        }
        let mean = |sites: &[f64]| mean_by_weight(&network, sites.iter().copied());
        let target = usable(if is_mean { mean(reached) } else { common });
        let problem = Problem::new(network.clone().with_model(model).unwrap(), target).unwrap();
        let is_feasible = |(_, sites): &&ServedDesign| match is_mean {
            true => problem.is_met_by(mean(sites)),
            false => problem
                .sites()
                .iter()
                .zip(sites)
                .all(|(site, &it)| it >= problem.least_availability(site)),
        };
        let optimum = designs.iter().filter(is_feasible).map(|it| it.0).reduce(f64::min);
        (if is_mean { problem.for_mean() } else { problem }, optimum)
    })
}
