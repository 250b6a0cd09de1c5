//! What `Search` promises to an algorithm from outside.

use proptest::prelude::*;

use super::*;
use crate::reliability::{Component, Exact, System};
use crate::testing::{
    any_modelled_network, any_network, any_problem, close, complete, complete_problem, enumerate,
    quick,
};
use crate::{Acceptance, Calls, Link, Problem, Stop};

fn budgeted(seed: u64, acceptance: Acceptance, evaluations: u64) -> Settings {
    Settings { acceptance, evaluations: Some(evaluations), ..Settings::new(seed) }
}

proptest! {
    #![proptest_config(quick(150))]

    #[test]
    fn an_evaluation_agrees_with_enumeration_and_the_cheapest_feasible_one_is_kept(
        problem in any_problem(),
        seed: u64,
        acceptance in prop::sample::select(Acceptance::ALL),
    ) {
        let (network, mut seen) = (problem.network(), Vec::new());
        let outcome = Search::run(&problem, &budgeted(seed, acceptance, 12), |search, rng| loop {
            let links: Vec<_> = (0..network.links().len()).filter(|_| rng.chance(0.85)).collect();
            seen.push((search.evaluate(&[&links[..], &links[..]].concat())?, links));
        });
        prop_assert_eq!((seen.len(), outcome.stop), (12, Stop::Budget));
        for (evaluation, chosen) in &seen {
            let kept = |(at, link): &(usize, &Link)| link.built || chosen.contains(at);
            let links: Vec<Link> =
                network.links().iter().enumerate().filter(kept).map(|(_, link)| *link).collect();
            let truth = enumerate(network.nodes(), &links).0;
            prop_assert_eq!(evaluation.cost, links.iter().map(|link| link.cost).sum::<f64>());
            prop_assert!((evaluation.reliability - truth).abs() < 0.06);
            prop_assert!(close(evaluation.reliability, truth) || !evaluation.is_exact);
            let is_right = evaluation.feasible == problem.is_met_by(truth);
            let keeps_the_rule = match acceptance {
                Acceptance::Exact => is_right && evaluation.is_exact,
                Acceptance::Confirmed => is_right || !evaluation.feasible,
                Acceptance::MonteCarlo => !evaluation.is_exact,
            };
            prop_assert!(keeps_the_rule);
        }
        let feasible = seen.iter().filter(|(each, _)| each.feasible).map(|(each, _)| each.cost);
        prop_assert_eq!(outcome.best.map(|best| best.cost), feasible.reduce(f64::min));
    }
}

#[test]
fn a_dear_design_just_below_the_target_is_never_called_feasible_on_a_lucky_estimate() {
    let mut links = complete(4, 0.7, 1).links().to_vec();
    let target = enumerate(4, &links).0 + 1e-4;
    links.extend((1..4).map(|node| Link::new(0, node, 0.0, 1.0)));
    let problem = Problem::new(crate::Network::new(4, links).unwrap(), target).unwrap();
    let called_feasible = [Acceptance::MonteCarlo, Acceptance::Confirmed].map(|acceptance| {
        let mut count = 0;
        Search::run(&problem, &budgeted(1, acceptance, 100), |search, _| {
            assert!(search.evaluate(&[6, 7, 8])?.feasible);
            loop {
                count += u32::from(search.evaluate(&[0, 1, 2, 3, 4, 5])?.feasible);
            }
        });
        count
    });
    assert!(matches!(called_feasible, [30..70, 0]), "{called_feasible:?}");
}

#[test]
fn the_reason_for_stopping_is_the_true_one_whatever_the_algorithm_says() {
    let (problem, all) = (complete_problem(4, 0.9, 0.9, 1), [0, 1, 2, 3, 4, 5]);
    let mut settings = budgeted(1, Acceptance::Exact, 5);
    let ending = |settings: &Settings, calls| {
        let outcome = Search::run(&problem, settings, |search, _| {
            (0..calls).for_each(|_| _ = search.evaluate(&all));
            Err(Stop::Interrupted)
        });
        (outcome.stop, outcome.evaluations)
    };
    assert_eq!(ending(&settings, 2), (Stop::Finished, 2));
    assert_eq!(ending(&settings, 9), (Stop::Budget, 5));
    settings.known_optimum = Some(problem.network().cost_of(&all));
    assert_eq!(ending(&settings, 9), (Stop::Reference, 1));
}

proptest! {
    #![proptest_config(quick(150))]

    #[test]
    fn the_tools_agree_with_enumeration_and_are_counted_but_spend_nothing(
        network in prop_oneof![any_network(), any_modelled_network()],
        seed: u64,
    ) {
        let problem = Problem::new(network.clone(), 0.6).unwrap();
        let truth = |links: &[usize]| Exact::default().of_links(&network, links).unwrap().value();
        let outcome = Search::run(&problem, &budgeted(seed, Acceptance::MonteCarlo, 1), |search, rng| {
            let is_taken = |link: &usize| network.links()[*link].built || rng.chance(0.8);
            let links: Vec<_> = (0..network.links().len()).filter(is_taken).collect();
            let (system, reliability) = (System::of_links(&network, &links), truth(&links));
            assert_eq!(search.is_connected(&links)?, system.is_joined_by(|_| true));
            assert!(search.upper_bound(&links)? >= reliability - 1e-12);
            let checked = search.check_exactly(&links)?;
            assert!(checked.is_exact && close(checked.reliability, reliability));
            assert_eq!(checked.feasible, problem.is_met_by(reliability));
            for cut in search.likeliest_cuts(&links, 3)? {
                let is_up = |link: &&usize| !cut.components.contains(&Component::Link(**link));
                let rest: Vec<_> = links.iter().filter(is_up).copied().collect();
                let has_only_links = rest.len() + cut.components.len() == links.len();
                assert!(if has_only_links { truth(&rest) == 0.0 } else { !network.model().is_all_terminal() });
            }
            Ok(())
        });
        let once = Calls { connectivity_tests: 1, bounds: 1, cut_searches: 1, estimates: 0, exact_checks: 1 };
        prop_assert_eq!((outcome.evaluations, outcome.calls, outcome.best), (0, once, None));
    }
}

#[test]
fn asking_again_after_each_refusal_on_an_estimate_never_loses_a_feasible_design() {
    let (network, all) = (complete(4, 0.7, 1), [0, 1, 2, 3, 4, 5]);
    let reliability = enumerate(4, network.links()).0;
    let tries = |target: f64, links: &[usize], seed| {
        let problem = Problem::new(network.clone(), target).unwrap();
        let outcome =
            Search::run(&problem, &budgeted(seed, Acceptance::Confirmed, 99), |search, _| {
                while search.evaluate(links)?.refused_on_estimate {}
                Ok(())
            });
        (outcome.evaluations, outcome.best.is_some())
    };
    let just_feasible: Vec<_> = (0..40).map(|seed| tries(reliability - 1e-4, &all, seed)).collect();
    assert!(just_feasible.iter().all(|run| run.1) && just_feasible.iter().any(|run| run.0 > 1));
    assert!((0..40).all(|seed| tries(reliability + 1e-4, &all, seed) == (1, false)));
}

#[test]
#[should_panic(expected = "there is no link 6; the 6 links are numbered from 0")]
fn a_link_that_does_not_exist_is_named() {
    Search::run(&complete_problem(4, 0.9, 0.9, 1), &Settings::new(1), |search, _| {
        search.evaluate(&[0, 6]).map(drop)
    });
}
