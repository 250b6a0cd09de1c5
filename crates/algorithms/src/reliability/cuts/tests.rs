use proptest::prelude::*;

use super::*;
use crate::testing::{
    any_modelled_network, close, complete, components, enumerate_model, failure_states, quick,
    works_without,
};
use crate::{Link, Model};

fn listed(network: &Network, wanted: usize) -> LikelyCuts {
    LikelyCuts::listed(network, &System::of(network), wanted, Deadline::default())
}

proptest! {
    #![proptest_config(quick(400))]

    #[test]
    fn the_list_is_that_of_the_likeliest_minimal_cuts_and_the_floor_holds(
        network in any_modelled_network(),
        wanted in 1..12usize,
    ) {
        let all = components(&network);
        let dead: Vec<_> = all.iter().filter(|it| it.1 == 0.0).map(|it| it.0).collect();
        let works = |down: &[Component]| works_without(&network, &[down, &dead].concat());
        let unreliability = enumerate_model(&network, None).unreliability();
        prop_assert!(floor(&System::of(&network)) <= unreliability * (1.0 + 1e-13));
        prop_assume!(works(&[]));
        let is_minimal = |down: &[Component]| {
            !works(down) && (0..down.len()).all(|at| works(&[&down[..at], &down[at + 1..]].concat()))
        };
        let chance = |down: &[Component]| all.iter().filter(|it| down.contains(&it.0)).map(|it| 1.0 - it.1).product::<f64>();
        let states = failure_states(&network).into_iter().map(|(down, _)| down);
        let mut expected: Vec<_> = states.filter(|down| is_minimal(down)).map(|down| chance(&down)).collect();
        expected.retain(|&probability| probability > 0.0);
        sort_by_number(&mut expected, |probability| -probability);
        expected.truncate(wanted);
        let found = listed(&network, wanted);
        prop_assert!(found.is_complete && found.cuts.len() == expected.len(), "{found:?}, {expected:?}");
        for (Cut { components, probability }, expected) in found.cuts.iter().zip(expected) {
            prop_assert!(is_minimal(components) && close(*probability, chance(components)));
            // A flow takes a capacity of a billionth for none.
            prop_assert!((probability / expected - 1.0).abs() < 1e-7 && found.floor >= probability * (1.0 - 1e-7));
        }
    }
}

#[test]
fn a_bridge_between_the_terminals_is_found_among_thousands_of_weaker_ones_that_are_not() {
    let spurs = (3..5000).map(|leaf| Link::new(leaf % 3, leaf, 1.0, 0.5));
    let links = [(0, 1), (0, 1), (1, 2)].map(|(one, other)| Link::new(one, other, 1.0, 0.99));
    let network = Network::new(5000, links.into_iter().chain(spurs).collect()).unwrap();
    let model = Model { terminals: Some(vec![0, 2]), ..Model::default() };
    let found = listed(&network.with_model(model).unwrap(), 3);
    let cuts: Vec<_> = found.cuts.iter().map(|cut| &cut.components[..]).collect();
    assert_eq!(cuts, [&[Component::Link(2)][..], &[0, 1].map(Component::Link)]);
    assert!(found.is_complete);
}

#[test]
fn a_search_that_runs_out_of_effort_says_so_and_still_has_true_cuts() {
    let system = System::of(&complete(30, 0.5, 0));
    let scope =
        Scope { wanted: 2, strength: f64::INFINITY, effort: 10_000, deadline: Deadline::default() };
    let found = LikelyCuts::search(&system, &scope);
    assert!(!found.is_complete && found.cuts[0].probability == 0.5f64.powi(29));
}
