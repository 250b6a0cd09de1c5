use proptest::prelude::*;

use super::*;
use crate::testing::{
    any_modelled_network, any_network, any_served_network, any_uniform_network, close, complete,
    enumerate, enumerate_model, enumerate_sites, grid, quick,
};
use crate::{Link, Model, RiskGroup, Rng};

pub(super) fn agree(left: Reliability, right: Reliability) -> bool {
    close(left.up, right.up) && close(left.down, right.down)
}

proptest! {
    #![proptest_config(quick(400))]

    #[test]
    fn both_tails_match_enumeration(network in prop_oneof![any_network(), any_uniform_network()]) {
        let (up, down) = enumerate(network.nodes(), network.links());
        let exact = Exact::default().reliability(&network).unwrap();
        prop_assert!(agree(exact, Reliability { up, down }), "{exact:?} against {up}, {down}");
    }

    #[test]
    fn every_model_matches_enumeration_with_and_without_each_link(network in any_modelled_network()) {
        let exact = Exact::default().reliability(&network).unwrap();
        prop_assert!(agree(exact, enumerate_model(&network, None)), "{exact:?}");
        let without = Exact::default().without_each_link(&System::of(&network)).unwrap();
        prop_assert_eq!(without.len(), network.links().len());
        for (link, remaining) in without.into_iter().enumerate() {
            prop_assert!(agree(remaining, enumerate_model(&network, Some(link))), "link {link}");
        }
    }

    #[test]
    fn overlapping_groups_match_enumeration_for_terminals_and_for_sites(
        network in prop_oneof![any_modelled_network(), any_served_network(6)],
        seed: u64,
    ) {
        let (mut model, mut rng, links) = (network.model().clone(), Rng::new(seed), network.links().len());
        prop_assume!(links > 0);
        for _ in 0..3 {
            let members = (0..links).filter(|&link| link == seed as usize % links || rng.chance(0.3)).collect();
            model.risk_groups.push(RiskGroup::new(0.99 * rng.unit(), members));
        }
        let (network, limits) = (network.with_model(model).unwrap(), Exact::default().planner.limits);
        let service = network.model().service.as_ref();
        let all: Vec<_> = (0..links).collect();
        let system = service.map_or_else(|| System::of(&network), |it| System::serving(&network, &all, it));
        // The planner has settled the others before it asks for a decomposition.
        let is_whole = System::all_terminal(system.nodes(), system.connections.clone()).is_joined_by(|_| true);
        let Some(chain) = decomposition::Decomposition::for_overlaps(&system, &limits).filter(|_| is_whole) else { return Ok(()) };
        if let Some(service) = service {
            let served = chain.served(&limits).unwrap();
            for (site, truth) in service.sites.iter().zip(enumerate_sites(&network, None)) {
                prop_assert!(agree(served.of_site(site, &network, service), truth));
            }
        } else {
            let found = system.terminals_work.and(chain.reliability(&limits).unwrap());
            prop_assert!(agree(found, enumerate_model(&network, None)), "{found:?}");
            for (link, rest) in chain.without_each_link(&limits).unwrap().into_iter().enumerate() {
                prop_assert!(agree(system.terminals_work.and(rest), enumerate_model(&network, Some(link))), "link {link}");
            }
        }
    }

    #[test]
    fn failing_junctions_side_by_side_match_enumeration(network in any_uniform_network(), seed: u64) {
        let (nodes, mut rng) = (network.nodes().min(5), Rng::new(seed));
        let inside = network.links().iter().filter(|link| link.ends.iter().all(|&end| end < nodes));
        let node_reliabilities = (0..nodes).map(|node| if node < 2 { 1.0 } else { rng.unit() }).collect();
        let model = Model { terminals: Some(vec![0, 1]), node_reliabilities, ..Model::default() };
        let network = Network::new(nodes, inside.take(7).copied().collect()).unwrap().with_model(model).unwrap();
        prop_assert!(agree(Exact::default().reliability(&network).unwrap(), enumerate_model(&network, None)));
    }

    /// The networks are too large to enumerate, so that the reductions leave something.
    #[test]
    fn reductions_keep_the_reliability_under_any_model(nodes in 8..=22usize, seed: u64) {
        let mut rng = Rng::new(seed);
        let mut links = complete(nodes, 0.9, seed).links().to_vec();
        rng.shuffle(&mut links);
        links.truncate(nodes + rng.below(nodes + 4));
        links.extend_from_within(..rng.below(3));
        links.iter_mut().for_each(|link| link.reliability = [1.0, 0.0, 0.9, 0.6][rng.below(20).min(2) + rng.below(2)]);
        let mut model = Model::default();
        let mut terminals: Vec<_> = (0..nodes).collect();
        rng.shuffle(&mut terminals);
        model.terminals = Some(terminals[..[2, 3, 5, nodes][rng.below(4)]].to_vec());
        if rng.chance(0.3) {
            model.node_reliabilities = (0..nodes).map(|_| if rng.chance(0.2) { 0.8 } else { 1.0 }).collect();
            model.risk_groups = vec![RiskGroup::new(0.7, vec![rng.below(nodes), rng.below(nodes)])];
        }
        let network = Network::new(nodes, links).unwrap().with_model(model).unwrap();
        let (system, mut exact) = (System::of(&network), Exact::default());
        let reduced = exact.reliability(&network).unwrap();
        if system.can_work() {
            let limits = &exact.planner.limits;
            let whole = decomposition::Decomposition::new(&system, 0.0, limits).unwrap();
            prop_assert!(agree(reduced, system.terminals_work.and(whole.reliability(limits).unwrap())));
        } else {
            prop_assert_eq!(reduced.value(), 0.0);
        }
    }
}

#[test]
fn the_gates_of_junctions_that_were_merged_keep_all_their_links() {
    // Each terminal has two links to a junction of its own. A bound then merges the junctions.
    let links = [(0, 2), (0, 2), (1, 3), (1, 3)]
        .map(|(source, target)| Link::new(source, target, 1.0, 1.0));
    let node_reliabilities = vec![1.0, 1.0, 0.5, 0.5];
    let model = Model { terminals: Some(vec![0, 1]), node_reliabilities, ..Model::default() };
    let network = Network::new(4, links.into()).unwrap().with_model(model).unwrap();
    let mut system = System::of(&network);
    system.connections.iter_mut().for_each(|link| link.ends = link.ends.map(|end| end.min(2)));
    assert_eq!(Exact::default().of_system(&system).unwrap().value(), 0.25);
}

#[test]
fn published_values_are_reproduced() {
    let mut exact = Exact::default();
    assert!(
        (exact.reliability(&complete(6, 0.9, 0)).unwrap().value() - 0.99993987108648).abs() < 1e-14
    );
    // From graphillion 2.1.
    let grid = Network::new(64, grid(8, 0.9)).unwrap();
    assert!(close(exact.reliability(&grid).unwrap().value(), 0.9250282165299377));
}

#[test]
fn a_tiny_unreliability_keeps_its_digits() {
    let unreliability = Exact::default().reliability(&complete(12, 0.999, 0)).unwrap().down;
    assert!((unreliability / 12e-33 - 1.0).abs() < 1e-9, "{unreliability}");
}

#[test]
fn precise_unreliabilities_count_for_some_links_as_for_all() {
    let model = Model { link_unreliabilities: vec![1e-20, 3e-12], ..Model::default() };
    let links = vec![Link::new(0, 1, 1.0, 1.0), Link::new(0, 1, 1.0, 1.0 - 3e-12)];
    let network = Network::new(2, links).unwrap().with_model(model).unwrap();
    let mut exact = Exact::default();
    assert_eq!(exact.reliability(&network).unwrap().down, 1e-20 * 3e-12);
    assert_eq!(exact.of_links(&network, &[0]).unwrap().down, 1e-20);
    assert_eq!(exact.of_links(&network, &[1]).unwrap().down, 3e-12);
}

#[test]
fn an_unreliable_dense_network_keeps_its_digits() {
    // All but spanning trees are negligible, and Cayley counts those.
    let reliability = Exact::default().reliability(&complete(10, 1e-12, 0)).unwrap().value();
    assert!((reliability / 1e-100 - 1.0).abs() < 1e-9, "{reliability}");
}

#[test]
fn blocks_multiply() {
    let block = complete(12, 0.6, 0);
    let shifted = |by: usize| {
        block.links().iter().map(move |link| Link { ends: link.ends.map(|end| end + by), ..*link })
    };
    let links =
        shifted(0).chain(shifted(11)).chain(shifted(23)).chain([Link::new(3, 30, 1.0, 0.5)]);
    let mut exact = Exact::default();
    let one = exact.reliability(&block).unwrap().value();
    let chain = exact.reliability(&Network::new(35, links.collect()).unwrap()).unwrap();
    assert!(close(chain.value(), one.powi(3) * 0.5));
}

#[test]
fn limits_are_kept() {
    let grid = Network::new(100, grid(10, 0.9)).unwrap();
    assert_eq!(Exact::with_memory_limit(20_000).reliability(&grid), Err(OutOfReach));
    assert_eq!(Exact::with_work_limit(1e5).reliability(&grid), Err(OutOfReach));
    assert_eq!(Exact::default().reliability(&complete(40, 0.9, 0)), Err(OutOfReach));
}

/// Most of these groups are the same as others, so a few that stand for them give the value too.
#[test]
fn hundreds_of_overlapping_groups_are_within_reach() {
    let (links, mut rng) = (grid(5, 0.99), Rng::new(27));
    let regions = [0..14, 6..20, 12..26, 18..32, 26..40].map(Vec::from_iter);
    let (mut many, mut few) = (Model::default(), Model::default());
    few.risk_groups = regions.iter().map(|links| RiskGroup::new(1.0, links.clone())).collect();
    for _ in 0..200 {
        let (region, reliability) = (rng.below(regions.len()), 1.0 - 1e-3 * rng.unit());
        many.risk_groups.push(RiskGroup::new(reliability, regions[region].clone()));
        few.risk_groups[region].reliability *= reliability;
    }
    let network = |model| Network::new(25, links.clone()).unwrap().with_model(model).unwrap();
    let (system, mut exact) = (System::of(&network(few)), Exact::with_work_limit(1e7));
    let plain =
        decomposition::Decomposition::branching(&system, 0.0, &exact.planner.limits).unwrap();
    let expected = plain.reliability(&exact.planner.limits).unwrap();
    assert!(agree(exact.reliability(&network(many)).unwrap(), expected));
}
