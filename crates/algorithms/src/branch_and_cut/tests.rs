use proptest::prelude::*;

use super::cut_sum::{Credits, Pairs};
use super::cuts::partitions::Partitions;
use super::lp::piecewise_risk::Reserve;
use super::lp::reduced_network::ReducedNetwork;
use super::lp::relaxation::Relaxation;
use super::lp::underestimator::Chosen;
use super::lp::zero_half_cut::Literal;
use super::tolerances::risk_of;
use super::*;
use crate::network::Side;
use crate::reliability::{Connection, Exact, Kernel};
use crate::testing::{
    any_modelled_problem, any_problem, close, enumerate, feasible_designs, optimum, quick,
    with_costs,
};
use crate::{Link, Model, Network, RiskGroup, Rng, Unlisted};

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

fn dive(context: &Context, state: DiveState, count: u64, max_bound: f64) -> DiveState {
    let (pseudocosts, deadline, scratch) =
        (&Default::default(), &Default::default(), &mut Default::default());
    Dive { context, pseudocosts, deadline, scratch, state }.run(count, max_bound)
}

/// The cost of the best design that a complete search finds.
fn proven_cost(problem: &Problem) -> Option<f64> {
    let settings = Settings::new(0);
    let mut search = BranchAndCut::new(problem, &settings);
    search.explore(u64::MAX, &Deadline::default());
    search.found.map(|found| found.cost)
}

/// Feasible designs with no link that never works and is not built.
fn sensible_designs(problem: &Problem) -> Vec<Vec<usize>> {
    let mut designs = feasible_designs(problem);
    designs.retain(|links| {
        problem.network().select(links).all(|link| link.built || link.reliability > 0.0)
    });
    designs
}

/// Whether `design` is among the subproblem's.
fn holds(problem: &Problem, subproblem: &Subproblem, design: &[usize]) -> bool {
    let (network, is_free) = (problem.network(), |link: &usize| subproblem.free.contains(link));
    let free_at = |node| {
        let links = network.incident(node).iter().map(|to| to.link);
        links.filter(|link| design.contains(link) && is_free(link)).count() as isize
    };
    let across = |side: &Side| {
        network.select(design).filter(|it| it.reliability > 0.0 && side.separates(it.ends)).count()
    };
    subproblem.chosen.iter().all(|link| design.contains(link))
        && design.iter().all(|link| subproblem.chosen.contains(link) || is_free(link))
        && subproblem.more.iter().enumerate().all(|(node, more)| more.contains(&free_at(node)))
        && subproblem.cut_limits.iter().all(|it| (across(&it.side) > it.count) == it.takes_more)
}

/// Straight from its definition.
fn credit(credits: &Credits, side: &Side, links: Chosen) -> f64 {
    let shares = if side.size() == 1 { credits.of_stars } else { credits.of_others };
    shares.get(links.count).map_or(0.0, |share| share * libm::exp(-links.strength))
}

/// Up to 11 nodes: a ring or a link, and then chords, ears and leaves. Long series and cuts of three
/// overlap in them in every way.
fn any_sparse_design() -> impl Strategy<Value = Network> {
    let palettes: [&[f64]; 6] =
        [&[0.8], &[0.9], &[0.9], &[0.97], &[0.999], &[0.9, 0.95, 0.99, 1.0]];
    (3..=11usize, 0..palettes.len(), any::<u64>()).prop_map(move |(nodes, palette, seed)| {
        let (mut rng, mut pairs) = (Rng::new(seed), vec![[0, 1]; 2 + seed as usize % 2]);
        let (mut placed, has_leaves) = (2, rng.chance(0.2));
        while placed < nodes {
            if has_leaves && rng.chance(0.3) {
                pairs.push([rng.below(placed), placed]);
            } else {
                let split = rng.below(pairs.len());
                let end = std::mem::replace(&mut pairs[split][1], placed);
                pairs.push([placed, end]);
            }
            if rng.chance(0.35) {
                pairs.push([placed, placed - 1 - rng.below(placed) * rng.below(2)]);
            }
            placed += 1;
        }
        let link = |[source, target]: [usize; 2]| {
            Link::new(source, target, 1.0, rng.choose(palettes[palette]).unwrap())
        };
        Network::new(nodes, pairs.into_iter().map(link).collect()).unwrap()
    })
}

proptest! {
    #![proptest_config(quick(600))]

    #[test]
    fn the_search_alone_proves_the_enumerated_optimum_and_its_bounds_never_pass_it(
        problem in prop_oneof![any_problem(), any_modelled_problem()],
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
        let (cost, optimum) = (proven_cost(&problem), optimum(&problem));
        prop_assert!(cost == optimum || close(cost.unwrap(), optimum.unwrap()));
    }

    #[test]
    fn no_feasible_design_has_fewer_links_or_costs_less_than_counting_allows(
        problem in any_problem(),
    ) {
        let context = Context::new(&problem);
        let fewest = context.counting.fewest_links;
        let bound = counting::greedy_bound(&problem, context.unit, fewest);
        for design in feasible_designs(&problem) {
            prop_assert!(design.len() >= fewest && context.cost_of(&design) >= bound);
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
        let reduced = ReducedNetwork::new(network, &subproblem, &mut Kernel::listing());
        let added = subproblem.free.iter().filter(|link| design.contains(link));
        let added = added.map(|&link| Connection::from(&network.links()[link]));
        let connections: Vec<_> = reduced.connections.iter().copied().chain(added).collect();

        let left: Vec<_> = reduced.nodes().collect();
        let as_link = |each: &Connection| {
            let [source, target] = each.ends.map(|end| left.binary_search(&end).unwrap());
            Link::new(source, target, 0.0, each.reliability.up)
        };
        let rest = enumerate(left.len(), &connections.iter().map(as_link).collect::<Vec<_>>()).0;
        let whole =
            enumerate(network.nodes(), &network.select(design).copied().collect::<Vec<_>>()).0;
        prop_assert!(close(whole, rest * libm::exp(-reduced.reduced_away)));

        let isolated = |node| {
            connections
                .iter()
                .filter(|each| each.ends.contains(&node))
                .map(|each| each.reliability.down)
                .product()
        };
        let mut terms: Vec<_> = left
            .iter()
            .filter(|&&node| reduced.is_open[node])
            .map(|&node| risk_of(isolated(node)))
            .collect();
        terms.sort_by(f64::total_cmp);
        if !terms.is_empty() {
            let bound =
                reduced.closed_risk(&mut Exact::default()) + terms[1..].iter().sum::<f64>();
            prop_assert!(bound <= -libm::log(rest) + 1e-12);
        }
    }

    /// Any partition and any point will do to make a row, and every feasible design must meet it.
    #[test]
    fn rows_for_cuts_and_partitions_hold_for_every_feasible_design(
        problem in any_problem(),
        seed: u64,
    ) {
        let (network, mut rng, context) = (problem.network(), Rng::new(seed), Context::new(&problem));
        let designs = sensible_designs(&problem);
        for _ in 0..designs.len().min(20) {
            let design = &designs[rng.below(designs.len())];
            let subproblem = subproblem_around(&problem, design, &mut rng);
            let reduced = ReducedNetwork::new(network, &subproblem, &mut Kernel::listing());
            if subproblem.free.is_empty() {
                continue;
            }
            let limit = context.limit - reduced.reduced_away;
            let limits = [limit, limit - reduced.closed_risk(&mut Exact::default())];
            let relaxation =
                Relaxation::new(&context, &subproblem, &reduced, limits, Reserve::NONE).unwrap();
            let is_taken = subproblem.free.iter().map(|link| design.contains(link));
            let mut x: Vec<_> = is_taken.map(f64::from).collect();
            for open in &relaxation.open {
                let further = open.risk.taken(&x) as usize - open.risk.least;
                x.extend((0..open.risk.gains().count()).map(|step| f64::from(step < further)));
            }
            let point: Vec<_> = subproblem.free.iter().map(|_| rng.unit().powi(2)).collect();
            let mut rows: Vec<_> = relaxation.node_rows().chain(relaxation.limit_rows()).collect();
            rows.extend(relaxation.count_row());
            rows.extend(context.credits.iter().map(|it| relaxation.budget_row(it, it.budget)));
            for clusters in 2..=network.nodes() {
                let parts: Vec<_> = (0..network.nodes()).map(|_| rng.below(clusters)).collect();
                let partitions = Partitions::new(&relaxation, &point);
                rows.extend(partitions.and_then(|partitions| partitions.violated_row(&parts)));
                let side = Side::of(parts.len(), (0..parts.len()).filter(|&it| parts[it] % 2 == 0));
                let (links, least) = relaxation.links_needed(&side);
                rows.push(lp::simplex::Row::at_least(0, &links, least));
            }
            prop_assert!(rows.iter().all(|row| row.violation(&x) <= 1e-9));
        }
    }

    #[test]
    fn a_line_made_at_any_point_lies_under_the_credit_of_every_set_of_links(
        problem in any_problem(),
        seed: u64,
    ) {
        let Some(credits) = Context::new(&problem).credits else { return Ok(()) };
        let (mut rng, side) = (Rng::new(seed), Side::of(9, 0..1 + seed as usize % 2));
        let strengths = problem.network().links().iter().map(Link::strength).filter(|&it| it > 0.0);
        let strengths: Vec<_> = strengths.take(7).collect();
        let (chosen, free) = strengths.split_at(rng.below(3).min(strengths.len()));
        let chosen = chosen.iter().copied().fold(Chosen::default(), Chosen::with);
        let point: Vec<_> = free.iter().map(|&strength| (strength, rng.unit().powi(2))).collect();
        let short = rng.unit() * rng.below(2) as f64;
        let Some((contact, _)) = credits.touch(&side, chosen, &point, short) else { return Ok(()) };
        // A later subproblem has chosen more links.
        let (later, free) = free.split_at(rng.below(2).min(free.len()));
        let chosen = later.iter().copied().fold(chosen, Chosen::with);
        let Some(line) = credits.line(&side, chosen, contact) else { return Ok(()) };
        for set in 0..1 << free.len() {
            let taken = (0..free.len()).filter(|at| set >> at & 1 == 1).map(|at| free[at]);
            let height = line.intercept - taken.clone().map(|it| line.coefficient(it)).sum::<f64>();
            let links = taken.fold(chosen, Chosen::with);
            let raised = if links.count >= 2 * credits.min_size { line.per_split } else { 0.0 };
            let tolerance = 1e-12 * (line.intercept + raised);
            prop_assert!(height + raised <= credit(&credits, &side, links) + tolerance);
        }
    }

    /// Covers every row, the cuts, propagation, probing and reduced-cost fixing at once.
    #[test]
    fn splitting_a_subproblem_never_loses_a_design_that_beats_the_best(
        problem in any_problem(),
        seed: u64,
    ) {
        let (mut rng, context) = (Rng::new(seed), Context::new(&problem));
        let designs = sensible_designs(&problem);
        for _ in 0..designs.len().min(10) {
            let design = &designs[rng.below(designs.len())];
            let cost = context.cost_of(design);
            let state = DiveState::new(subproblem_around(&problem, design, &mut rng), cost + 1.0);
            let state = dive(&context, state, 1 + rng.below(4) as u64, f64::INFINITY);
            let survives = state.open.iter().any(|it| it.bound <= cost && holds(&problem, it, design));
            prop_assert!(survives || state.best_cost <= cost);
        }
    }

    /// The target is the design's own reliability, which leaves the least room.
    #[test]
    fn the_credits_of_all_its_cuts_never_pass_the_budget_of_a_design(design in any_sparse_design()) {
        let reliability = Exact::default().reliability(&design).unwrap().value();
        let problem = Problem::new(design, reliability).unwrap();
        let Some(credits) = Context::new(&problem).credits else { return Ok(()) };
        let (nodes, links) = (problem.network().nodes(), problem.network().links());
        let of_cut = |set: usize| {
            let side = Side::of(nodes, (0..nodes).filter(|node| set >> node & 1 == 1));
            let across = links.iter().filter(|link| side.separates(link.ends)).map(Link::strength);
            credit(&credits, &side, across.fold(Chosen::default(), Chosen::with))
        };
        let total: f64 = (1..1 << (nodes - 1)).map(of_cut).sum();
        prop_assert!(total <= credits.budget * (1.0 + 1e-9), "{total} against {credits:?}");
    }
}

proptest! {
    #![proptest_config(quick(60))]

    /// More links than the root's core takes, and a cutoff that leaves some of them out of the tree.
    #[test]
    fn pricing_loses_no_design_among_many_parallel_links(seed: u64, palette in 0..3usize) {
        let reliabilities = [[0.9; 3], [0.999; 3], [0.8, 0.95, 0.99]][palette];
        let mut rng = Rng::new(seed);
        let links = (0..18).map(|link| {
            let (cost, reliability) = (1 + rng.below(60), reliabilities[rng.below(3)]);
            Link::new(link % 3, (link + 1) % 3, cost as f64, reliability)
        });
        let network = Network::new(3, links.collect()).unwrap();
        let problem = Problem::new(network, 1.0 - libm::exp10(-1.0 - 5.0 * rng.unit())).unwrap();
        let (settings, optimum) = (Settings::new(0), optimum(&problem).unwrap());
        let mut search = BranchAndCut::new(&problem, &settings);
        search.best_units = (optimum / search.context.unit.lower_bound(1.0)).round() + 1.0;
        search.explore(u64::MAX, &Deadline::default());
        prop_assert_eq!(search.found.map(|found| found.cost), Some(optimum));
    }

    /// Sites in a plane, where cuts around clusters carry the bound.
    #[test]
    fn pricing_loses_no_design_with_a_junction_or_a_risk_group(seed: u64, kind in 1..4usize) {
        let mut rng = Rng::new(seed);
        // Two nodes have so many links that the first core leaves some out.
        let links = (0..14).map(|link| {
            let (cost, reliability) = (1 + rng.below(60), [0.8, 0.95, 0.99][rng.below(3)]);
            Link::new(0, if link < 11 { 1 } else { 2 }, cost as f64, reliability)
        });
        let mut links: Vec<_> = links.collect();
        links[13].ends = [1, 2];
        let mut model = Model { terminals: (kind & 1 == 1).then(|| vec![0, 1]), ..Model::default() };
        let cheap = (0..links.len()).filter(|&link| links[link].cost < 45.0);
        model.risk_groups.extend((kind & 2 == 2).then(|| RiskGroup::new(0.9, cheap.collect())));
        let network = Network::new(3, links).unwrap().with_model(model).unwrap();
        let problem = Problem::new(network, 1.0 - libm::exp10(-1.0 - 4.0 * rng.unit())).unwrap();
        let (settings, optimum) = (Settings::new(0), optimum(&problem));
        let mut search = BranchAndCut::new(&problem, &settings);
        search.stay_within(optimum.unwrap_or(1e3));
        search.explore(u64::MAX, &Deadline::default());
        prop_assert_eq!(search.found.map(|found| found.cost), optimum);
    }

    #[test]
    fn the_search_alone_proves_the_optimum_among_sites(seed: u64, kind in 0..3usize) {
        let mut rng = Rng::new(seed);
        let mut links = crate::testing::sites(8, seed, [0.9, 0.999, 0.0][kind]).links().to_vec();
        links.sort_by_cached_key(|link| (link.cost * (1.0 + rng.unit())) as u64);
        links.truncate(17);
        let network = Network::new(8, links).unwrap();
        let whole = Exact::default().reliability(&network).unwrap();
        prop_assume!(whole.value() > 0.5);
        let allowed = [0.1, 1e-6 * (1.0 + 8.0 * rng.unit()), 5e-5 * rng.unit()][kind];
        let problem = Problem::new(network, whole.value() - allowed).unwrap();
        prop_assert_eq!(proven_cost(&problem), optimum(&problem));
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

/// Links that a problem has, but does not list.
#[derive(Debug)]
struct Hidden(Vec<Link>);

impl Unlisted for Hidden {
    fn links_at(&self, node: usize, cost: f64) -> Vec<Link> {
        self.0.iter().filter(|it| it.ends.contains(&node) && it.cost <= cost).copied().collect()
    }
}

proptest! {
    #![proptest_config(quick(60))]

    /// The hidden links are drawn at random, so the best design often needs some.
    #[test]
    fn the_bound_allows_for_links_that_are_not_listed(seed: u64, is_reliable: bool) {
        let (reliability, target) = if is_reliable { (0.999, 0.99997) } else { (0.9, 0.85) };
        let (all, mut rng) = (crate::testing::sites(6, seed, reliability), Rng::new(seed));
        let is_on_ring = |link: &Link| [1, 5].contains(&link.ends[0].abs_diff(link.ends[1]));
        let (listed, hidden) = all.links().iter().partition(|it| is_on_ring(it) || rng.chance(0.5));
        let problem = Problem::new(Network::new(6, listed).unwrap(), target).unwrap();
        let problem = problem.with_unlisted(std::sync::Arc::new(Hidden(hidden)));
        let settings = Settings::new(0);
        let mut search = BranchAndCut::new(&problem, &settings);
        search.explore(u64::MAX, &Deadline::default());
        let (bound, has_design) = (search.lower_bound(), optimum(&problem).is_some());
        let optimum = optimum(&Problem::new(all, target).unwrap()).unwrap();
        prop_assert!(bound <= optimum && (bound > 0.0 || !has_design), "{bound} {optimum}");
    }
}

/// A problem of up to 17 links among 8 sites. Its target allows a whole number of two-link cuts, or
/// half a cut more.
fn with_whole_pairs(seed: u64) -> Problem {
    let mut rng = Rng::new(seed);
    let reliability = rng.choose(&[0.99, 0.999]).unwrap();
    let mut links = crate::testing::sites(8, seed, reliability).links().to_vec();
    links.sort_by_cached_key(|link| (link.cost * (1.0 + 2.0 * rng.unit())) as u64);
    links.truncate(17);
    let allowed = (2 + rng.below(14)) as f64 / 2.0 * (1.0 - reliability).powi(2);
    Problem::new(Network::new(8, links).unwrap(), 1.0 - allowed).unwrap()
}

#[test]
fn zero_half_cuts_hold_for_every_feasible_design_and_proofs_with_them_are_right() {
    let mut cuts = 0;
    for problem in (0..80).map(with_whole_pairs) {
        let (network, context) = (problem.network(), Context::new(&problem));
        let state =
            dive(&context, DiveState::new(Subproblem::root(&problem), f64::INFINITY), 1, 0.0);
        let (designs, zero_half_cuts) =
            (feasible_designs(&problem), state.open.first().map(|it| &it.pool.zero_half_cuts));
        for cut in zero_half_cuts.into_iter().flatten() {
            for design in &designs {
                let count = |holds: &dyn Fn([usize; 2]) -> bool| {
                    network.select(design).filter(|it| holds(it.ends)).count()
                };
                let is_true = |literal: &Literal| match literal {
                    Literal::HasLink(link) => design.contains(link),
                    Literal::Exceeds(node, degree) => count(&|ends| ends.contains(node)) > *degree,
                    Literal::IsPair(side) => count(&|ends| side.separates(ends)) == 2,
                };
                assert!(
                    cut.terms.iter().filter(|it| is_true(&it.0)).map(|it| it.1).sum::<i32>()
                        >= cut.least
                );
            }
            cuts += 1;
        }
        let optimum = designs.iter().map(|links| network.cost_of(links)).reduce(f64::min);
        assert_eq!(proven_cost(&problem), optimum);
    }
    assert!(cuts > 20, "{cuts}");
}

#[test]
fn a_design_that_uses_up_a_budget_of_whole_pairs_has_the_links_that_counting_asks_for() {
    let mut used_up = 0;
    for problem in (0..60).map(with_whole_pairs) {
        let Some(credits) = Context::new(&problem).credits else { continue };
        let Some(Pairs { credit, links_at_budget: Some(fewest) }) = credits.pairs else { continue };
        for design in feasible_designs(&problem) {
            let across = |set: usize| {
                let crosses = |link: &&Link| (set >> link.ends[0] ^ set >> link.ends[1]) & 1 == 1;
                problem.network().select(&design).filter(crosses).count()
            };
            let pairs = (1..1 << 7).filter(|&set| across(set) == 2).count();
            if (pairs + 1) as f64 * credit > credits.budget {
                assert!(design.len() >= fewest);
                used_up += 1;
            }
        }
    }
    assert!(used_up > 0);
}

#[test]
fn a_bridge_as_reliable_as_the_target_is_kept_if_the_rest_fails_less_than_rounding() {
    let links =
        [(0, 1), (1, 2), (1, 2)].map(|(source, target)| Link::new(source, target, 1.0, 0.9999999));
    let problem = Problem::new(Network::new(3, links.into()).unwrap(), 0.9999999).unwrap();
    assert_eq!(proven_cost(&problem), Some(3.0));
}
