//! The links that moves mostly draw from, and the scales that a problem's costs and links set.

use super::shortest_paths::ShortestPaths;
use crate::network::{Components, Incidence};
use crate::{Network, Problem, Rng};

/// A node's list has this many links for each that the node needs, and never fewer than the least.
const CANDIDATES_PER_DEGREE: usize = 2;
const FEWEST_CANDIDATES: usize = 12;

/// The best links, this many for each node, stand for those that good designs take.
const TYPICAL_LINKS_PER_NODE: usize = 3;

/// Keeps the degree that a node needs finite when links almost never work.
const LEAST_STRENGTH: f64 = 0.01;

/// The spread of costs is taken over this many links at each node.
const LINKS_IN_SPREAD: usize = 5;

/// Where costs are nearly equal, a typical cost over this stands in for their spread.
const COST_OVER_LEAST_SPREAD: f64 = 20.0;

/// With junctions, the spread of costs is taken to be a terminal's share of a Steiner tree divided
/// by this.
const SHARE_OVER_SPREAD: f64 = 2.0;

/// A design is a full mesh once its series are down to this many links.
const FULL_MESH: f64 = 4.0;

const MOST_NODES_FOR_PAIRS: usize = 150;

const NO_LINK: u32 = u32::MAX;

pub struct CandidateLists {
    /// Each node's promising links, in ascending order of cost for their strength.
    pub at: Vec<Vec<Incidence>>,
    /// Link-disjoint minimum spanning forests. They reach between clusters, where no node's own
    /// cheapest links do. With junctions or risk groups, Steiner trees take their place.
    pub forests: Vec<Vec<usize>>,
    /// How much a node's cheapest links differ in cost.
    pub cost_spread: f64,
    /// The unreliability of a typical candidate.
    pub unreliability: f64,
    /// The sum of the unreliabilities along one tree that joins the terminals.
    pub tree_risk: f64,
    /// About how far good designs are from a plain ring, from near 0 to 1 for a full mesh or for a tree.
    pub meshing: f64,
    /// The links that a lower bound points to, in ascending order.
    pub promising: Vec<usize>,
    /// The link between each pair of nodes. The table is empty if the pairs are many.
    between: Vec<u32>,
}

impl CandidateLists {
    pub fn new(problem: &Problem, rng: &mut Rng) -> Self {
        Self::with_trees(problem, !problem.network().model().is_plain(), rng)
    }

    /// The lists for a part of a larger problem. A part has few links, and needs no Steiner trees to find the
    /// long ones. With junctions it takes the scales that those trees gave the `whole`.
    pub fn of_part(problem: &Problem, whole: &Self, rng: &mut Rng) -> Self {
        let own = Self::with_trees(problem, false, rng);
        match problem.network().model().has_junctions() {
            true => Self { cost_spread: whole.cost_spread, meshing: whole.meshing, ..own },
            false => own,
        }
    }

    fn with_trees(problem: &Problem, has_steiner_trees: bool, rng: &mut Rng) -> Self {
        let (network, limit) = (problem.network(), problem.tightest_risk_limit());
        let (nodes, links) = (network.nodes(), network.links());
        // A node whose links have this strength in all is safe, so more is worth nothing.
        let enough = libm::log(nodes as f64 / limit).max(1.0);
        let strength = |link: usize| links[link].strength().min(enough);
        let ranked = rank_by(problem, |link| links[link].cost / strength(link), rng);

        let typical = &ranked[..ranked.len().min(TYPICAL_LINKS_PER_NODE * nodes)];
        let mean = |of: &dyn Fn(usize) -> f64| {
            typical.iter().map(|&link| of(link)).sum::<f64>() / typical.len().max(1) as f64
        };
        let degree = (enough / mean(&strength).max(LEAST_STRENGTH)).ceil() as usize;
        let degree = degree.min(nodes.max(2 * links.len() / nodes));
        let mut forests = spanning_forests(problem, &ranked, degree.max(2) + 1);
        let mut in_forest = vec![false; links.len()];
        forests.iter().flatten().for_each(|&link| in_forest[link] = true);
        if has_steiner_trees {
            let trees = ShortestPaths::new(network).steiner_trees(network, forests.len());
            trees.iter().flatten().for_each(|&link| in_forest[link] = true);
            forests.truncate(usize::from(!network.model().has_junctions()));
            forests.extend(trees);
        }

        let pairs = if nodes > MOST_NODES_FOR_PAIRS { 0 } else { nodes * nodes };
        let (mut at, mut between) = (vec![Vec::new(); nodes], vec![NO_LINK; pairs]);
        let most = (CANDIDATES_PER_DEGREE * degree).max(FEWEST_CANDIDATES);
        for &link in &ranked {
            for node in links[link].ends {
                let neighbour = links[link].other_end(node);
                if at[node].len() < most || in_forest[link] {
                    at[node].push(Incidence { neighbour, link });
                }
                if let Some(best @ &mut NO_LINK) = between.get_mut(node * nodes + neighbour) {
                    *best = link as u32;
                }
            }
        }
        let cost_spread = at.iter().map(|at| half_range(network, at)).sum::<f64>() / nodes as f64;
        let mut cost_spread =
            cost_spread.max(mean(&|link| links[link].cost) / COST_OVER_LEAST_SPREAD);
        if let Some(terminals) = &network.model().terminals {
            let share = network.cost_of(&forests[0]) / (terminals.len() - 1) as f64;
            cost_spread = cost_spread.max(share / SHARE_OVER_SPREAD);
        }
        let tree = network.select(&forests[0]).chain(network.select(problem.built()));
        let tree_risk: f64 = tree.map(|link| link.unreliability()).sum();
        // A ring's risk falls with the number of series that it is cut into, and a tree's with its bridges.
        let series = (tree_risk * tree_risk / 2.0 / limit).max(1.0);
        let (of_series, of_bridges) = (series / network.terminal_count() as f64, limit / tree_risk);
        Self {
            tree_risk,
            promising: Vec::new(),
            meshing: (FULL_MESH * of_series.max(of_bridges)).min(1.0),
            cost_spread: if cost_spread > 0.0 { cost_spread } else { 1.0 },
            unreliability: mean(&|link| links[link].unreliability()),
            at,
            forests,
            between,
        }
    }

    /// The link of least cost for its strength between two nodes.
    #[inline]
    pub fn between(&self, source: usize, target: usize) -> Option<usize> {
        let Some(&link) = self.between.get(source * self.at.len() + target) else {
            return self.at[source].iter().find(|to| to.neighbour == target).map(|to| to.link);
        };
        (link != NO_LINK).then_some(link as usize)
    }
}

/// The links that a move may add, by ascending `key`, with ties in random order.
fn rank_by(problem: &Problem, key: impl Fn(usize) -> f64, rng: &mut Rng) -> Vec<usize> {
    let links = problem.network().links();
    let usable = (0..links.len()).filter(|&link| links[link].is_choice());
    let mut ranked: Vec<_> = usable.map(|link| (key(link).to_bits(), rng.bits(), link)).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., link)| link).collect()
}

/// Half the range of the costs at the head of a node's list.
fn half_range(network: &Network, list: &[Incidence]) -> f64 {
    let costs = list.iter().take(LINKS_IN_SPREAD).map(|to| network.links()[to.link].cost);
    let extremes = costs.clone().reduce(f64::max).zip(costs.reduce(f64::min));
    extremes.map_or(0.0, |(most, least)| (most - least) / 2.0)
}

/// The first forest completes the built links; each later one avoids all before it.
fn spanning_forests(problem: &Problem, ranked: &[usize], count: usize) -> Vec<Vec<usize>> {
    let network = problem.network();
    let mut layers = vec![(Components::new(network.nodes()), Vec::new()); count];
    let built = network.select(problem.built()).filter(|link| link.reliability > 0.0);
    layers[0].0.connect(network.nodes(), built);
    layers.iter_mut().for_each(|layer| layer.0.join_all(network.model().sources()));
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
