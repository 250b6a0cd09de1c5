//! The links that moves mostly draw from, and the scales that a problem's costs and links set.

use crate::network::{Components, Incidence};
use crate::{Problem, Rng};

const FEWEST_CANDIDATES: usize = 12;

const NO_LINK: u32 = u32::MAX;

pub(super) struct Candidates {
    /// For each node its promising links, the best bargains first.
    pub at: Vec<Vec<Incidence>>,
    /// Link-disjoint minimum spanning forests. They reach between clusters, where no node's own
    /// cheapest links do.
    pub forests: Vec<Vec<usize>>,
    /// How much a node's cheapest links differ in cost.
    pub cost_spread: f64,
    /// The unreliability of a typical candidate.
    pub unreliability: f64,
    between: Vec<u32>,
}

impl Candidates {
    pub fn new(problem: &Problem, rng: &mut Rng) -> Self {
        let (network, limit) = (problem.network(), problem.risk_limit());
        let (nodes, links) = (network.nodes(), network.links());
        // Cost for each unit of -ln(unreliability), of which more than the target needs is no use.
        let enough = libm::log(nodes as f64 / limit).max(1.0);
        let strength = |link: usize| (-libm::log(links[link].unreliability())).min(enough);
        let usable =
            (0..links.len()).filter(|&link| links[link].reliability > 0.0 && !links[link].built);
        let mut ranked: Vec<_> = usable
            .map(|link| ((links[link].cost / strength(link)).to_bits(), rng.bits(), link))
            .collect();
        ranked.sort_unstable();
        let ranked: Vec<_> = ranked.into_iter().map(|(.., link)| link).collect();

        let cheap = &ranked[..ranked.len().min(3 * nodes)];
        let mean = |of: &dyn Fn(usize) -> f64| {
            cheap.iter().map(|&link| of(link)).sum::<f64>() / cheap.len().max(1) as f64
        };
        let degree = ((enough / mean(&strength).max(0.01)).ceil() as usize).min(nodes);
        let forests = spanning_forests(problem, &ranked, degree.max(2) + 1);
        let mut in_forest = vec![false; links.len()];
        forests.iter().flatten().for_each(|&link| in_forest[link] = true);

        let (mut at, mut between) = (vec![Vec::new(); nodes], vec![NO_LINK; nodes * nodes]);
        let most = (2 * degree).max(FEWEST_CANDIDATES);
        for &link in &ranked {
            for node in links[link].ends {
                let neighbour = links[link].other_end(node);
                if at[node].len() < most || in_forest[link] {
                    at[node].push(Incidence { neighbour, link });
                }
                if between[node * nodes + neighbour] == NO_LINK {
                    between[node * nodes + neighbour] = link as u32;
                }
            }
        }
        let spread = |at: &Vec<Incidence>| {
            let costs = at.iter().take(5).map(|to| links[to.link].cost);
            costs
                .clone()
                .reduce(f64::max)
                .zip(costs.reduce(f64::min))
                .map_or(0.0, |(most, least)| (most - least) / 2.0)
        };
        let cost_spread = at.iter().map(spread).sum::<f64>() / nodes as f64;
        let cost_spread = cost_spread.max(mean(&|link| links[link].cost) / 20.0);
        Self {
            cost_spread: if cost_spread > 0.0 { cost_spread } else { 1.0 },
            unreliability: mean(&|link| links[link].unreliability()),
            at,
            forests,
            between,
        }
    }

    /// The best bargain among the links between two nodes.
    #[inline]
    pub fn between(&self, source: usize, target: usize) -> Option<usize> {
        let link = self.between[source * self.at.len() + target];
        (link != NO_LINK).then_some(link as usize)
    }
}

/// The first forest completes the built links; each later one avoids all before it.
fn spanning_forests(problem: &Problem, ranked: &[usize], count: usize) -> Vec<Vec<usize>> {
    let network = problem.network();
    let mut layers = vec![(Components::new(network.nodes()), Vec::new()); count];
    let built = network.select(problem.built()).filter(|link| link.reliability > 0.0);
    layers[0].0.connect(network.nodes(), built);
    for &link in ranked {
        for (components, forest) in &mut layers {
            if components.count() > 1 && components.join(network.links()[link].ends) {
                forest.push(link);
                break;
            }
        }
    }
    layers.into_iter().map(|(_, forest)| forest).collect()
}
