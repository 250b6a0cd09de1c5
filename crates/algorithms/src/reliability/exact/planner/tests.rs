use proptest::prelude::*;

use super::*;
use crate::reliability::exact::tests::agree;
use crate::reliability::exact::{Exact, order};
use crate::testing::{any_uniform_network, close, complete, enumerate_model, grid, quick};
use crate::{Link, Model, Network, Rng};

fn uneven(nodes: usize, mut links: Vec<Link>, rng: &mut Rng) -> Network {
    links.iter_mut().for_each(|link| link.reliability = 1.0 - 0.6 * rng.unit().powi(3));
    Network::new(nodes, links).unwrap()
}

proptest! {
    #![proptest_config(quick(400))]

    #[test]
    fn a_matrix_with_terminals_matches_enumeration_with_and_without_each_link(
        network in any_uniform_network(),
        seed: u64,
    ) {
        let (mut rng, nodes) = (Rng::new(seed), network.nodes());
        let links = network.links().iter().take(9).copied().collect();
        let mut terminals: Vec<_> = (0..nodes).collect();
        rng.shuffle(&mut terminals);
        terminals.truncate(2 + rng.below(3));
        let model = Model { terminals: Some(terminals), ..Model::default() };
        let network = uneven(nodes, links, &mut rng).with_model(model).unwrap();
        let (system, mut planner) = (System::of(&network), Exact::default().planner);
        prop_assume!(system.can_work());
        let matrix = planner.greedy_matrix(&Kernel::unreduced(&system), 1.0);
        prop_assume!(matrix.is_some());
        let matrix = matrix.unwrap();
        prop_assert!(agree(matrix.reliability(&planner.limits).unwrap(), enumerate_model(&network, None)));
        for (link, remaining) in planner.losses_by_matrix(&matrix, &system).unwrap().into_iter().enumerate() {
            prop_assert!(close(remaining.down, enumerate_model(&network, Some(link)).down), "link {link}");
        }
    }

    #[test]
    fn every_method_and_order_gives_the_same_value(nodes in 5..=9usize, seed: u64) {
        let mut rng = Rng::new(seed);
        let mut links = complete(nodes, 0.9, seed).links().to_vec();
        links.retain(|_| rng.chance(0.8));
        let system = System::of(&uneven(nodes, links, &mut rng));
        let mut exact = Exact::default();
        let expected = exact.of_system(&system).unwrap();

        let Exact { kernel, planner: Planner { limits, order, steps, tabled, .. } } = &mut exact;
        prop_assume!(kernel.terminals() > 1 && order.greedy(kernel, Terminals::All, nodes) == Ok(true));
        let is_right = |of_kernel| agree(kernel.factor().and(of_kernel), expected);
        for order in [order.clone(), order::beam(kernel, 3, 1.0).unwrap()] {
            let steps = steps.along(kernel, order.nodes());
            prop_assert!(is_right(hashed::run(steps, limits).unwrap()));
            prop_assert!(is_right(tabled.run(steps, Terminals::All)));
            if let Some(matrix) = TransferMatrix::new(steps, Terminals::All) {
                prop_assert!(is_right(matrix.reliability(limits).unwrap()));
            }
        }
        if let Some(by_subsets) = subsets::reliability(nodes, &system.connections, 1 << 20) {
            prop_assert!(agree(by_subsets, expected));
        }
    }
}

#[test]
fn a_matrix_and_a_decomposition_agree_with_the_hashed_frontier_on_an_uneven_grid() {
    let system = System::of(&uneven(81, grid(9, 0.9), &mut Rng::new(1)));
    let expected = Exact::with_work_limit(1e9).of_system(&system).unwrap();
    let limits = Exact::default().planner.limits;
    let tree = Decomposition::new(&system, f64::INFINITY, &limits).unwrap();
    assert!(agree(tree.reliability(&limits).unwrap(), expected));

    // With so little memory, the pass back has to compute stretches again.
    let mut cramped = Exact::with_memory_limit(500_000).planner;
    let matrix = cramped.greedy_matrix(&Kernel::unreduced(&system), 1.0).unwrap();
    assert!(agree(matrix.reliability(&limits).unwrap(), expected));
    let by_tree = tree.without_each_link(&limits).unwrap();
    let by_matrix = cramped.losses_by_matrix(&matrix, &system).unwrap();
    assert_eq!(by_matrix.len(), by_tree.len());
    assert!(by_matrix.iter().zip(by_tree).all(|(one, other)| close(one.down, other.down)));
}

#[test]
fn terminals_on_the_rim_of_a_grid_get_a_matrix_that_agrees_with_the_decomposition() {
    let whole = System::of(&uneven(49, grid(7, 0.9), &mut Rng::new(1)));
    for terminals in [&[0, 48][..], &[6, 42], &[3, 21, 27, 45]] {
        let is_terminal = (0..49).map(|node| terminals.contains(&node)).collect();
        let (system, mut exact) = (System { is_terminal, ..whole.clone() }, Exact::default());
        let (chosen, limits) = (exact.of_system(&system).unwrap(), exact.planner.limits.clone());
        let tree = Decomposition::new(&system, f64::INFINITY, &limits).unwrap();
        let matrix = exact.planner.greedy_matrix(&exact.kernel, 1.0).unwrap();
        let by_matrix = exact.kernel.factor().and(matrix.reliability(&limits).unwrap());
        let expected = tree.reliability(&limits).unwrap();
        assert!(agree(by_matrix, expected) && agree(chosen, expected), "{terminals:?}");
    }
}
