use proptest::prelude::*;

use super::*;
use crate::deadline::Deadline;
use crate::heuristics::annealing::moves::CandidateLists;
use crate::heuristics::annealing::risk::Surrogate;
use crate::network::Design;
use crate::reliability::Exact;
use crate::testing::{quick, sites};
use crate::{Model, Problem, RiskGroup, Rng};

const NODES: usize = 30;

proptest! {
    #![proptest_config(quick(150))]

    /// A ring with chords has cuts that pair a window's links with distant ones.
    #[test]
    fn a_window_sees_what_its_change_does_to_the_whole_design(seed: u64, has_junctions: bool, has_groups: bool) {
        let (network, mut rng, mut model) = (sites(NODES, seed, 0.999), Rng::new(seed), Model::default());
        let is_on_ring = |link: usize| [1, NODES - 1].contains(&network.links()[link].ends[0].abs_diff(network.links()[link].ends[1]));
        let taken: Vec<_> = (0..network.links().len()).filter(|&link| is_on_ring(link) || rng.chance(0.015)).collect();
        if has_junctions {
            model.terminals = Some((0..NODES).filter(|&node| node % 10 == 0 || rng.chance(0.3)).collect());
        }
        for _ in 0..if has_groups { 3 } else { 0 } {
            let members = (0..network.links().len()).filter(|_| rng.chance(0.04)).collect();
            model.risk_groups.push(RiskGroup::new(0.99999, members));
        }
        let problem = &Problem::new(network.with_model(model).unwrap(), 0.9999).unwrap();
        let candidates = &CandidateLists::new(problem, &mut rng);
        let landscape = Landscape { problem, candidates, surrogate: &Surrogate::new(problem, candidates) };
        let mut whole = WholeDesign::new(landscape, Design::with_links(problem, taken), NODES);
        let risk = |design: &Design| Exact::default().of_links(problem.network(), design.links()).unwrap().risk();

        let window = (0..NODES).filter(|&node| node < 2 || rng.chance(0.3)).collect();
        let deadline = &Deadline::default();
        let walk = Walk { moves: 2000, moves_per_node: 200, temperatures: [0.2; 2], price: 2e7, deadline };
        let (before, mut told) = (risk(&whole.state.design), None);
        whole.anneal(vec![window], walk, false, &mut rng, |design, in_risk| told = Some((risk(design), in_risk)));
        let Some((after, in_risk)) = told else { return Err(TestCaseError::reject("no change")) };
        prop_assert!((after - before - in_risk).abs() <= 0.03 * before.max(after), "{before} {after} {in_risk}");
    }
}
