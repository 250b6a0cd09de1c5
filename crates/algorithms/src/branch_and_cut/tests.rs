use proptest::prelude::*;

use super::residual::Residual;
use super::rounding::{generous_limit, risk_of};
use super::*;
use crate::reliability::{Connection, Exact};
use crate::testing::{any_problem, close, enumerate, feasible_designs, optimum, quick, with_costs};
use crate::{Link, Network, Rng};

/// A random subproblem that `design` belongs to.
fn subproblem_around(problem: &Problem, design: &[usize], rng: &mut Rng) -> Subproblem {
    let network = problem.network();
    let mut subproblem = Subproblem::root(problem);
    let share = rng.unit();
    let decided: Vec<_> = network.links().iter().map(|_| rng.chance(share)).collect();
    subproblem.fix(network, |_, link| decided[link].then_some(design.contains(&link)));
    for node in 0..network.nodes() {
        let taken = network
            .incident(node)
            .iter()
            .filter(|to| design.contains(&to.link) && subproblem.free.contains(&to.link));
        let taken = taken.count() as isize;
        if rng.chance(0.3) {
            subproblem.more[node] =
                (taken - rng.below(2) as isize).max(0)..=taken + rng.below(2) as isize;
        }
    }
    subproblem
}

/// Feasible designs with no link that never works and is not built.
fn sensible_designs(problem: &Problem) -> Vec<Vec<usize>> {
    let mut designs = feasible_designs(problem);
    designs.retain(|links| {
        problem.network().select(links).all(|link| link.built || link.reliability > 0.0)
    });
    designs
}

proptest! {
    #![proptest_config(quick(600))]

    #[test]
    fn the_search_alone_proves_the_enumerated_optimum_and_its_bounds_never_pass_it(
        problem in any_problem(),
    ) {
        let (settings, optimum) = (Settings::new(0), optimum(&problem).unwrap_or(f64::INFINITY));
        let mut search = BranchAndCut::new(&problem, &settings);
        for limit in [0, 1, 2, 5, 20] {
            search.explore(limit, &Deadline::default());
            prop_assert!(search.lower_bound() <= optimum);
        }
        search.explore(u64::MAX, &Deadline::default());
        prop_assert_eq!(search.lower_bound(), optimum);
        prop_assert_eq!(search.found.map_or(f64::INFINITY, |found| found.cost), optimum);
    }

    #[test]
    fn a_proof_takes_the_same_steps_in_any_unit_of_cost(
        problem in any_problem(),
        scale in prop::sample::select(&[0.001, 1e-16, 1.0 / 3.0, 1000.0]),
    ) {
        prop_assume!(problem.network().links().iter().all(|link| link.cost < 100.0));
        let prove = |problem: &Problem| {
            let settings = Settings::new(0);
            let mut search = BranchAndCut::new(problem, &settings);
            search.explore(2, &Deadline::default());
            let early_bound = search.lower_bound();
            search.explore(u64::MAX, &Deadline::default());
            (early_bound, (search.explored, search.found.map(|found| found.links)))
        };
        let (plain, scaled) = (prove(&problem), prove(&with_costs(&problem, |cost| cost * scale)));
        prop_assert!(plain.0 * scale == scaled.0 || close(plain.0 * scale, scaled.0));
        prop_assert_eq!(plain.1, scaled.1);
    }

    #[test]
    fn costs_with_no_common_unit_are_proven_too(problem in any_problem(), tiny: bool) {
        let scale = if tiny { 1e-16 } else { 1.0 };
        let problem = with_costs(&problem, |cost| cost.sqrt() * scale);
        let (settings, optimum) = (Settings::new(0), optimum(&problem));
        let mut search = BranchAndCut::new(&problem, &settings);
        search.explore(u64::MAX, &Deadline::default());
        let cost = search.found.map(|found| found.cost);
        prop_assert!(cost == optimum || close(cost.unwrap(), optimum.unwrap()));
    }

    #[test]
    fn no_feasible_design_has_fewer_links_or_costs_less_than_counting_allows(
        problem in any_problem(),
    ) {
        let fewest = Counting::new(&problem).fewest_links;
        let unit = CostUnit::of(problem.network());
        let bound = counting::greedy_bound(&problem, unit, fewest);
        for design in feasible_designs(&problem) {
            prop_assert!(design.len() >= fewest && unit.total(problem.network(), &design) >= bound);
        }
    }

    #[test]
    fn reductions_keep_the_risk_and_the_chain_rule_stays_below_it(
        problem in any_problem(),
        seed: u64,
    ) {
        let (network, mut rng) = (problem.network(), Rng::new(seed));
        let designs = sensible_designs(&problem);
        let Some(design) = designs.get(rng.below(designs.len())) else { return Ok(()) };
        let subproblem = subproblem_around(&problem, design, &mut rng);
        let residual = Residual::new(network, &subproblem);
        let added = subproblem.free.iter().filter(|link| design.contains(link));
        let added = added.map(|&link| Connection::from(&network.links()[link]));
        let connections: Vec<_> = residual.connections.iter().copied().chain(added).collect();

        let left: Vec<_> = residual.nodes().collect();
        let as_link = |each: &Connection| {
            let [source, target] = each.ends.map(|end| left.binary_search(&end).unwrap());
            Link::new(source, target, 0.0, each.reliability.up)
        };
        let rest = enumerate(left.len(), &connections.iter().map(as_link).collect::<Vec<_>>()).0;
        let whole =
            enumerate(network.nodes(), &network.select(design).copied().collect::<Vec<_>>()).0;
        prop_assert!(close(whole, rest * libm::exp(-residual.reduced_away)));

        let isolated = |node| {
            connections
                .iter()
                .filter(|each| each.ends.contains(&node))
                .map(|each| each.reliability.down)
                .product()
        };
        let mut terms: Vec<_> = left
            .iter()
            .filter(|&&node| residual.is_open[node])
            .map(|&node| risk_of(isolated(node)))
            .collect();
        terms.sort_by(f64::total_cmp);
        if !terms.is_empty() {
            let bound =
                residual.closed_risk(&mut Exact::default()) + terms[1..].iter().sum::<f64>();
            prop_assert!(bound <= -libm::log(rest) + 1e-12);
        }
    }

    /// Any partition and any point will do to make a row, and every feasible design must meet it.
    #[test]
    fn rows_for_cuts_and_partitions_hold_for_every_feasible_design(
        problem in any_problem(),
        seed: u64,
    ) {
        let (network, mut rng, counting) =
            (problem.network(), Rng::new(seed), Counting::new(&problem));
        let designs = sensible_designs(&problem);
        for _ in 0..designs.len().min(20) {
            let design = &designs[rng.below(designs.len())];
            let subproblem = subproblem_around(&problem, design, &mut rng);
            let residual = Residual::new(network, &subproblem);
            let limit = generous_limit(&problem) - residual.reduced_away;
            if subproblem.free.is_empty() {
                continue;
            }
            let open_limit = limit - residual.closed_risk(&mut Exact::default());
            let relaxation =
                relaxation::Relaxation::new(network, &subproblem, &residual, limit, open_limit)
                    .unwrap();
            let mut x: Vec<_> = subproblem
                .free
                .iter()
                .map(|link| f64::from(u8::from(design.contains(link))))
                .collect();
            for open in &relaxation.open {
                let further = open.risk.taken(&x) as usize - open.risk.least;
                x.extend(
                    (0..open.risk.gains().count())
                        .map(|step| f64::from(u8::from(step < further))),
                );
            }
            let point: Vec<_> = subproblem.free.iter().map(|_| rng.unit().powi(2)).collect();
            let mut rows = relaxation.rows(counting.fewest_links);
            for clusters in 2..=network.nodes() {
                let parts: Vec<_> = (0..network.nodes()).map(|_| rng.below(clusters)).collect();
                let partitions = partitions::Partitions::new(&relaxation, &point, &counting);
                rows.extend(partitions.and_then(|partitions| partitions.violated_row(&parts)));
                rows.extend(cuts::violated_row(
                    &relaxation,
                    &parts.iter().map(|part| part % 2).collect::<Vec<_>>(),
                    &point,
                ));
            }
            for row in rows {
                prop_assert!(
                    row.terms.iter().map(|&(column, a)| a * x[column]).sum::<f64>()
                        >= row.least - 1e-12
                );
            }
        }
    }

    /// Covers every row, the cuts, propagation and reduced-cost fixing at once.
    #[test]
    fn examining_a_subproblem_never_loses_a_design_that_beats_the_best(
        problem in any_problem(),
        seed: u64,
    ) {
        let (network, mut rng, counting) =
            (problem.network(), Rng::new(seed), Counting::new(&problem));
        let designs = sensible_designs(&problem);
        for _ in 0..designs.len().min(10) {
            let design = &designs[rng.below(designs.len())];
            let unit = CostUnit::of(network);
            let (cost, mut subproblem) =
                (unit.total(network, design), subproblem_around(&problem, design, &mut rng));
            let mut search = Worker::new(&problem, unit);
            search.best_cost = cost + 1.0;
            let branching = search.examine(&mut subproblem, &counting, &Deadline::default());
            let survives = branching.is_some()
                && subproblem.bound <= cost
                && subproblem.chosen.iter().all(|link| design.contains(link))
                && design
                    .iter()
                    .all(|link| subproblem.chosen.contains(link) || subproblem.free.contains(link));
            prop_assert!(survives || search.best_cost <= cost);
        }
    }
}

#[test]
fn the_five_node_case_has_its_known_optima() {
    let pairs = (0..5).flat_map(|source| (source + 1..5).map(move |target| (source, target)));
    let costs = [32.0, 54.0, 62.0, 25.0, 34.0, 58.0, 45.0, 36.0, 52.0, 29.0];
    for (reliability, target, optimum) in [(0.8, 0.9, 255.0), (0.9, 0.95, 201.0)] {
        let links =
            pairs.clone().zip(costs).map(|((u, v), cost)| Link::new(u, v, cost, reliability));
        let problem = Problem::new(Network::new(5, links.collect()).unwrap(), target).unwrap();
        let settings = Settings::new(0);
        let mut search = BranchAndCut::new(&problem, &settings);
        search.explore(u64::MAX, &Deadline::default());
        assert_eq!((search.lower_bound(), search.best_cost), (optimum, optimum));
    }
}
