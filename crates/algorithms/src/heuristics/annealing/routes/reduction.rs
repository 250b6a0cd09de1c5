//! Draws routes around a design, and makes a problem of them.

use crate::heuristics::annealing::landscape::Landscape;
use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign, Noise, ShortestPaths};
use crate::heuristics::annealing::part::{Numbers, Part};
use crate::network::{Design, Incidence};
use crate::{Link, Network, Problem, Rng};

/// A node at which the design branches or ends gets routes to so many of the nearest such nodes. So does
/// a random junction beside it, with the second number, which may then become a Steiner point.
const ROUTES_PER_NODE: usize = 5;
const ROUTES_PER_JUNCTION: usize = 3;

/// A route that keeps off the design may use one of its links at this many times the cost.
const SHARED_COST: f64 = 5.0;

/// With this probability, the links that the lower bound points to are added too, unless they are too many.
const PROMISING_CHANCE: f64 = 0.5;

pub(super) struct Routes {
    pub problem: Problem,
    /// The design that the routes were drawn around.
    pub start: Design,
    /// The links of the whole problem along each route.
    links: Vec<Vec<usize>>,
}

impl Routes {
    /// Returns `None` if the design leaves out a terminal.
    pub fn around(landscape: Landscape, design: &Design, rng: &mut Rng) -> Option<Self> {
        let (Landscape { problem, candidates, surrogate }, network) =
            (landscape, landscape.problem.network());
        let mut drawn = CurrentDesign::new(problem, design.clone());
        let further = draw_links(&drawn, candidates, rng);
        drawn.apply(&further.into_iter().map(|link| (link, true)).collect::<Vec<_>>());
        drawn.drop_dead_ends();

        let kind = |link: usize| (design.contains(link), network.links()[link].built);
        let passes_through = |node: usize| {
            matches!(drawn.around[node][..], [one, other] if kind(one.link) == kind(other.link))
                && !network.model().is_terminal(node)
        };
        let (mut part, mut numbers, mut links) =
            (Part::new(surrogate), Numbers::default(), Vec::new());
        let mut is_used = vec![false; network.links().len()];
        for source in (0..network.nodes()).filter(|&node| !passes_through(node)) {
            for &first in &drawn.around[source] {
                let onwards = |last: &Incidence| {
                    let next = drawn.around[last.neighbour].iter().find(|to| to.link != last.link);
                    next.filter(|_| passes_through(last.neighbour)).copied()
                };
                if is_used[first.link] {
                    continue;
                }
                let steps: Vec<_> = std::iter::successors(Some(first), onwards).collect();
                let path: Vec<_> = steps.iter().map(|step| step.link).collect();
                path.iter().for_each(|&link| is_used[link] = true);
                let target = steps[steps.len() - 1].neighbour;
                if source != target {
                    part.add(
                        in_series(network, [source, target].map(|it| numbers.of(it)), &path),
                        &path,
                    );
                    links.push(path);
                }
            }
        }
        let is_terminal: Vec<_> =
            numbers.nodes.iter().map(|&it| network.model().is_terminal(it)).collect();
        if is_terminal.iter().filter(|&&it| it).count() < network.terminal_count() {
            return None;
        }
        let mut reduced = part.into_problem(&is_terminal, surrogate.threshold)?;
        if let Some(budget) = problem.budget() {
            reduced = reduced.with_budget(budget).ok()?;
        }
        let problem = reduced;
        let start = Design::with_links(
            &problem,
            (0..links.len()).filter(|&it| design.contains(links[it][0])),
        );
        Some(Self { problem, start, links })
    }

    /// The design of the `whole` problem that takes these routes.
    pub fn lay(&self, whole: &Problem, routes: &Design) -> Design {
        Design::with_links(
            whole,
            routes.links().iter().flat_map(|&route| &self.links[route]).copied(),
        )
    }
}

/// The links of new routes, none of which is in the design.
fn draw_links(state: &CurrentDesign, candidates: &CandidateLists, rng: &mut Rng) -> Vec<usize> {
    let CurrentDesign { network, design, around } = state;
    let is_key: Vec<_> = (0..network.nodes())
        .map(|node| network.model().is_terminal(node) || around[node].len() > 2)
        .collect();
    let (mut paths, mut found) = (ShortestPaths::new(network), Vec::new());
    let mut draw_from = |source: usize, count: usize, shared_cost: f64, rng: &mut Rng| {
        let noise = Noise::draw(candidates, rng);
        let length = |link: usize| {
            let shared = if design.contains(link) {
                (shared_cost - 1.0) * network.links()[link].cost
            } else {
                0.0
            };
            noise.length(network, link) + shared
        };
        let (mut goals, mut passed) = (Vec::new(), Vec::new());
        let is_done = |node: usize| {
            passed.push(node);
            goals.extend((is_key[node] && node != source).then_some(node));
            goals.len() == count
        };
        paths.search(source, |node| network.incident(node).iter(), length, is_done);
        found
            .extend(goals.into_iter().flat_map(|goal| paths.back_from(goal)).map(|step| step.link));
        passed[rng.below(passed.len())]
    };
    for node in (0..network.nodes()).filter(|&node| is_key[node]) {
        let shared_cost = if rng.chance(0.5) { 1.0 } else { SHARED_COST };
        let junction = draw_from(node, ROUTES_PER_NODE, shared_cost, rng);
        draw_from(junction, ROUTES_PER_JUNCTION, 1.0, rng);
    }
    if candidates.promising.len() <= found.len() && rng.chance(PROMISING_CHANCE) {
        found.extend(&candidates.promising);
    }
    found.sort_unstable();
    found.dedup();
    found.retain(|&link| !design.contains(link));
    found
}

fn in_series(network: &Network, [source, target]: [usize; 2], path: &[usize]) -> Link {
    let reliability = network.select(path).map(|link| link.reliability).product();
    let link = Link::new(source, target, network.cost_of(path).min(Link::MAX_COST), reliability);
    Link { built: network.links()[path[0]].built, ..link }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::heuristics::annealing::risk::Surrogate;
    use crate::reliability::Exact;
    use crate::testing::{quick, roads};
    use crate::{Model, RiskGroup, Rng};

    proptest! {
        #![proptest_config(quick(60))]
        #[test]
        fn a_design_of_routes_has_the_cost_and_the_reliability_of_its_links(seed: u64) {
            let (network, mut rng) = (roads(7, seed, 0.99), Rng::new(seed));
            let mut model = Model { terminals: Some(vec![0, 6, 24, 42, 48]), ..Model::default() };
            model.node_reliabilities = (0..49).map(|node| if node % 6 == 0 { 1.0 } else { 0.999 }).collect();
            model.risk_groups.push(RiskGroup::new(0.98, (0..network.links().len()).filter(|_| rng.chance(0.1)).collect()));
            let problem = &Problem::new(network.with_model(model).unwrap(), 0.9).unwrap();
            let candidates = &CandidateLists::new(problem, &mut rng);
            let landscape = Landscape { problem, candidates, surrogate: &Surrogate::new(problem, candidates) };
            let tree = Design::with_links(problem, candidates.forests[0].iter().copied());
            let routes = Routes::around(landscape, &tree, &mut rng).unwrap();
            prop_assert_eq!(routes.lay(problem, &routes.start).sorted_links(), tree.sorted_links());

            let mut design = routes.start.clone();
            (0..routes.links.len()).filter(|_| rng.chance(0.5)).for_each(|it| design.add(routes.problem.network(), it));
            let laid = routes.lay(problem, &design);
            let down = |problem: &Problem, design: &Design| Exact::default().of_links(problem.network(), design.links()).unwrap().unreliability();
            prop_assert_eq!(laid.cost(), design.cost());
            prop_assert!((down(problem, &laid) / down(&routes.problem, &design) - 1.0).abs() < 1e-9);
        }
    }
}
