use proptest::prelude::*;
use rayon::prelude::*;

use super::*;
use crate::reliability::Exact;
use crate::testing::{any_modelled_network, any_uniform_network, complete, grid, quick};
use crate::{Link, Model, Network, RiskGroup, Rng};

fn unreliability(network: &Network) -> f64 {
    Exact::default().reliability(network).unwrap().unreliability()
}

proptest! {
    #![proptest_config(quick(300))]

    #[test]
    fn estimates_under_every_model_agree_with_the_exact_value(
        network in prop_oneof![any_modelled_network(), any_uniform_network()],
        seed: u64,
    ) {
        let (contraction, exact) = (Contraction::of_reduced(&System::of(&network)), unreliability(&network));
        let estimate = contraction.sample(seed, 2000);
        prop_assert!(contraction.floor <= exact * (1.0 + 1e-9));
        prop_assert!(estimate.unreliability_at_least(1e-7) <= exact * (1.0 + 1e-9), "{estimate:?}, {exact}");
        prop_assert!(estimate.unreliability_at_most(1e-7) >= exact * (1.0 - 1e-9), "{estimate:?}, {exact}");
        prop_assert_eq!(estimate.reliability().unreliability() > 0.0, exact > 0.0);
        let summed = Contraction::new(&System::of(&network)).sample(seed, 2).reliability().unreliability();
        prop_assert!(System::of(&network).is_all_terminal() || (summed - exact).abs() <= 1e-9 * exact);
    }
}

/// Even and lopsided networks, on all of which failure is rare.
fn hard_cases() -> Vec<Network> {
    let cliques = [0, 7].map(|shift| {
        let links = complete(7, 0.99, 0).links().to_vec();
        links.into_iter().map(move |link| Link { ends: link.ends.map(|end| end + shift), ..link })
    });
    let waist = (0..3).map(|node| Link::new(node, 7 + node, 1.0, 0.999));
    let barbell = Network::new(14, cliques.into_iter().flatten().chain(waist).collect()).unwrap();
    let (mut uneven, mut rng) = (complete(8, 0.9, 0).links().to_vec(), Rng::new(1));
    uneven.iter_mut().for_each(|link| link.reliability = 1.0 - libm::pow(10.0, -5.0 * rng.unit()));
    let square = Network::new(25, grid(5, 0.9999)).unwrap();
    let corners = Model { terminals: Some(vec![0, 24]), ..Model::default() };
    let mut inner = Model { terminals: Some(vec![6, 8, 17]), ..Model::default() };
    inner.node_reliabilities =
        (0..25).map(|node| if [6, 8, 17].contains(&node) { 1.0 } else { 0.999 }).collect();
    let ducts = [vec![0, 5, 21], vec![9, 10, 26, 27], vec![20, 21, 22, 23]];
    let ducts = Model {
        risk_groups: ducts.map(|links| RiskGroup::new(0.99, links)).into(),
        ..Model::default()
    };
    let modelled = [corners, inner, ducts].map(|model| square.clone().with_model(model).unwrap());
    [complete(9, 0.99, 0), barbell, Network::new(8, uneven).unwrap()]
        .into_iter()
        .chain(modelled)
        .collect()
}

#[test]
fn intervals_cover_and_the_estimate_is_unbiased_on_even_and_lopsided_networks() {
    for (case, network) in hard_cases().iter().enumerate() {
        let (contraction, exact) =
            (Contraction::of_reduced(&System::of(network)), unreliability(network));
        let estimates: Vec<_> =
            (0..100).into_par_iter().map(|seed| contraction.sample(seed, 256)).collect();
        let intervals = estimates.iter().map(|estimate| estimate.unreliability_interval());
        let covered = intervals.filter(|&[low, high]| (low..=high).contains(&exact)).count();
        assert!(covered >= 88, "{covered} of 100 cover in case {case}");
        let pooled = estimates.into_iter().reduce(Estimate::pooled_with).unwrap();
        let error = pooled.reliability().unreliability() / exact - 1.0;
        assert!(
            error.abs() < 4.0 * pooled.relative_error() && error.abs() < 0.08,
            "{error} in case {case}"
        );
    }
}

/// Blocks in a row, with a known unreliability: a few weak ones hidden among many strong.
fn lopsided_chain(blocks: usize) -> (Network, f64) {
    let block = |at: usize| match at % 40 {
        13 => complete(5, 0.99, 0),
        31 => complete(7, 0.95, 0),
        _ => complete(5, 0.998, 0),
    };
    let (mut links, mut joint, mut down) = (Vec::new(), 0, 0.0);
    for block in (0..blocks).map(block) {
        let shifted = |link: &Link| Link { ends: link.ends.map(|end| end + joint), ..*link };
        links.extend(block.links().iter().map(shifted));
        (joint, down) = (joint + block.nodes() - 1, down + (1.0 - down) * unreliability(&block));
    }
    (Network::new(joint + 1, links).unwrap(), down)
}

#[test]
fn intervals_cover_on_a_large_network_whose_risk_lies_in_a_few_places() {
    let (network, exact) = lopsided_chain(40);
    let contraction = Contraction::of_reduced(&System::of(&network));
    let covers = |&seed: &u64| {
        let [low, high] = contraction.sample(seed, 256).unreliability_interval();
        (low..=high).contains(&exact)
    };
    let covered = (0..40).into_par_iter().filter(covers).count();
    assert!(covered >= 34, "{covered} of 40 cover");
}

/// Certificates take the upper limit at error rates far below an interval's.
#[test]
fn the_upper_limit_holds_in_the_far_tail() {
    const RUNS: u64 = 200;
    for (case, network) in hard_cases().iter().enumerate() {
        let (contraction, exact) =
            (Contraction::of_reduced(&System::of(network)), unreliability(network));
        let is_wrong =
            |&seed: &u64| contraction.sample(seed, 256).unreliability_at_most(1e-4) < exact;
        assert_eq!((0..RUNS).into_par_iter().filter(is_wrong).count(), 0, "case {case}");
    }
}
