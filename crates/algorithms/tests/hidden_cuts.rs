//! One run on each family of the coverage benchmark, and the answers that rest on such estimates.

#[path = "../benches/coverage/families.rs"]
mod families;

use netrel_algorithms::reliability::{Component, Request, Technique, evaluate};
use netrel_algorithms::{Culprit, Link, Network, Obstacle, Problem};

/// One 95% interval in twenty misses, but not by this much.
const SLACK: f64 = 0.2;

#[test]
fn estimates_are_right_on_networks_built_to_mislead() {
    for family in families::all() {
        let estimate = family.estimate(1, 0.25);
        assert!(family.is_covered_by(estimate, SLACK), "{}: {estimate:?}", family.name);
    }
}

#[test]
fn two_ducts_head_the_list_bound_every_estimate_and_rule_out_a_target() {
    let network = families::all().remove(1).network;
    let ducts = vec![Component::RiskGroup(0), Component::RiskGroup(1)];
    let mut request = Request::default();
    (request.technique, request.samples, request.cuts) =
        (Some(Technique::MonteCarlo), Some(1000), 1);
    let found = evaluate(&network, &request).unwrap();
    assert!(found.are_cuts_proven && found.cuts[0].components == ducts);
    assert!(found.evidence.estimate().unwrap().unreliability_interval()[0] > 0.999e-10);
    let obstacle = Obstacle::find(&Problem::new(network, 1.0 - 5e-11).unwrap()).unwrap();
    assert!(obstacle.is_proven() && obstacle.culprit == Some(Culprit::Cut(ducts)));
}

#[test]
fn a_value_that_underflows_is_0_and_says_so() {
    let path = (0..20_000).map(|node| Link::new(node, node + 1, 1.0, 0.9)).collect();
    let found = evaluate(&Network::new(20_001, path).unwrap(), &Request::default()).unwrap();
    assert!(found.underflows && found.evidence.value() == 0.0);
    let bundle = Network::new(2, vec![Link::new(0, 1, 1.0, 0.9); 400]).unwrap();
    assert!(evaluate(&bundle, &Request::default()).unwrap().underflows);
    let apart = Network::new(3, vec![Link::new(0, 1, 1.0, 0.9)]).unwrap();
    assert!(!evaluate(&apart, &Request::default()).unwrap().underflows);
}
