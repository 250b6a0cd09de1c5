//! The two instance sets of the study, and three more.

use netrel_algorithms::reliability::Exact;
use netrel_algorithms::{Network, Problem};

use crate::{generate, generate_sites, with_terminals};

/// The paper's pairs of link reliability and target.
const SETTINGS: [(f64, f64); 3] = [(0.9, 0.9), (0.9, 0.95), (0.95, 0.95)];

/// Links as reliable as real ones, with targets that allow about fifty cuts of two links, and about ten.
const GEOGRAPHIC_SETTINGS: [(f64, f64); 2] = [(0.99, 0.995), (0.999, 0.99999)];

/// Nodes, links and setting of the three sparse instances.
const SPARSE: [(usize, usize, (f64, f64)); 3] =
    [(14, 21, (0.9, 0.9)), (16, 24, (0.9, 0.95)), (20, 30, (0.95, 0.9))];

/// In the sets with junctions, this share of the nodes are terminals.
const TERMINAL_SHARE: f64 = 0.5;

/// A budget is this many times the cost of the cheapest tree among the terminals.
const BUDGET_OVER_TREE: f64 = 2.0;

/// A named problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// A name such as `complete-8-3_r0.9_t0.95`.
    pub name: String,
    /// The name of its cost matrix, which instances at other settings share.
    pub matrix: String,
    /// The problem itself.
    pub problem: Problem,
}

/// A set of instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Set {
    /// 79 instances: complete graphs of 6 to 11 nodes, and three sparse ones of 14 to 20.
    Small,
    /// 18 instances: complete graphs of 15, 20 and 25 nodes.
    Moderate,
    /// 20 instances: every pair of 15 to 40 random sites, with distances as costs. Not in the paper.
    Geographic,
    /// 30 instances: complete graphs of 8, 12 and 16 nodes, half of them terminals. Not in the paper.
    Terminals,
    /// 30 instances with a budget: complete graphs of 8, 10 and 12 nodes, all or half of them terminals.
    /// Not in the paper.
    Budget,
}

/// The kinds of candidate network.
#[derive(Clone, Copy)]
enum Graph {
    Complete,
    Sparse { links: usize },
    Sites,
}

impl Set {
    /// The set called `small`, `moderate`, `geographic`, `terminals` or `budget`.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "small" => Some(Self::Small),
            "moderate" => Some(Self::Moderate),
            "geographic" => Some(Self::Geographic),
            "terminals" => Some(Self::Terminals),
            "budget" => Some(Self::Budget),
            _ => None,
        }
    }

    /// The instances, in the order of the paper's tables.
    pub fn instances(self) -> Vec<Instance> {
        self.drawn(0)
    }

    /// The same sizes and settings with other costs and sparse graphs for each `draw`. Draw 0 is
    /// the study's own.
    pub fn drawn(self, draw: u32) -> Vec<Instance> {
        let (graph, sizes, settings, matrices): (_, &[usize], &[_], u64) = match self {
            Self::Small => (Graph::Complete, &[6, 7, 8, 9, 10], &SETTINGS, 5),
            Self::Moderate => (Graph::Complete, &[15, 20, 25], &SETTINGS, 2),
            Self::Geographic => (Graph::Sites, &[15, 20, 25, 30, 40], &GEOGRAPHIC_SETTINGS, 2),
            Self::Terminals => (Graph::Complete, &[8, 12, 16], &SETTINGS[..2], 5),
            Self::Budget => (Graph::Complete, &[8, 10, 12], &SETTINGS[..1], 5),
        };
        let mut instances = Vec::new();
        for &nodes in sizes {
            for &setting in settings {
                instances.extend(
                    (1..=matrices).map(|matrix| instance(nodes, graph, (draw, matrix), setting)),
                );
            }
        }
        if self == Self::Small {
            instances.push(instance(11, graph, (draw, 1), SETTINGS[0]));
            instances.extend(
                SPARSE.map(|(nodes, links, setting)| first_feasible(nodes, links, draw, setting)),
            );
        }
        match self {
            Self::Terminals => instances.iter().map(with_junctions).collect(),
            Self::Budget => {
                let of_size = |all: &[Instance]| {
                    [all.to_vec(), all.iter().map(with_junctions).collect()].concat()
                };
                instances.chunks(matrices as usize).flat_map(of_size).map(with_budget).collect()
            }
            _ => instances,
        }
    }
}

fn with_junctions(Instance { name, matrix, problem }: &Instance) -> Instance {
    let network =
        with_terminals(problem.network().clone(), TERMINAL_SHARE).expect("the share is valid");
    let name = name.replacen("_r", &format!("_k{}_r", network.terminals().len()), 1);
    let problem = Problem::new(network, problem.target()).expect("the target is as it was");
    Instance { name, matrix: matrix.clone(), problem }
}

fn with_budget(Instance { name, matrix, problem }: Instance) -> Instance {
    let budget = BUDGET_OVER_TREE * cheapest_tree(problem.network());
    let name = name.replacen(&format!("_t{}", problem.target()), &format!("_b{budget}"), 1);
    let problem =
        Problem::connecting(problem.network().clone()).and_then(|it| it.with_budget(budget));
    Instance { name, matrix, problem: problem.expect("a sum of costs is a budget") }
}

/// The cost of the cheapest tree of links between terminals, by Prim's method.
fn cheapest_tree(network: &Network) -> f64 {
    let mut outside = network.terminals();
    let (mut inside, mut cost) = (vec![outside.swap_remove(0)], 0.0);
    while let Some((link, node)) = (network.links().iter())
        .flat_map(|link| [(link, link.ends), (link, [link.ends[1], link.ends[0]])])
        .filter(|(_, [from, to])| inside.contains(from) && outside.contains(to))
        .map(|(link, [_, to])| (link, to))
        .min_by(|one, other| one.0.cost.total_cmp(&other.0.cost))
    {
        outside.retain(|&other| other != node);
        inside.push(node);
        cost += link.cost;
    }
    cost
}

/// Matrix k on n nodes in draw d has the seed 1,000,000 d + 1000 n + k.
fn instance(
    nodes: usize,
    graph: Graph,
    (draw, number): (u32, u64),
    (reliability, target): (f64, f64),
) -> Instance {
    let seed = 1_000_000 * u64::from(draw) + 1000 * nodes as u64 + number;
    let (kind, network) = match graph {
        Graph::Complete => ("complete", generate(nodes, None, reliability, seed)),
        Graph::Sparse { links } => ("sparse", generate(nodes, Some(links), reliability, seed)),
        Graph::Sites => ("sites", generate_sites(nodes, reliability, seed)),
    };
    let problem = network.and_then(|network| Ok(Problem::new(network, target)?));
    let suffix = if draw > 0 { format!("-draw{draw}") } else { String::new() };
    let matrix = format!("{kind}-{nodes}-{number}{suffix}");
    let name = format!("{matrix}_r{reliability}_t{target}");
    Instance { name, matrix, problem: problem.expect("the sets' sizes and settings are valid") }
}

fn first_feasible(nodes: usize, links: usize, draw: u32, setting: (f64, f64)) -> Instance {
    let is_feasible = |Instance { problem, .. }: &Instance| {
        Exact::default()
            .reliability(problem.network())
            .is_ok_and(|whole| problem.is_met_by(whole.value()))
    };
    let mut graphs =
        (1..1000).map(|number| instance(nodes, Graph::Sparse { links }, (draw, number), setting));
    graphs.find(is_feasible).expect("most graphs of these sizes are feasible")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_draw_has_the_same_design_and_no_instance_of_another() {
        let draws = [0, 1, 2].map(|draw| Set::Small.drawn(draw));
        for (one, other) in [(0, 1), (1, 2)] {
            assert_eq!(draws[other].len(), 79);
            for (one, other) in draws[one].iter().zip(&draws[other]) {
                let [links, other_links] = [one, other].map(|it| it.problem.network().links());
                assert!(one.name != other.name && links != other_links);
                assert_eq!(
                    (links.len(), one.problem.target()),
                    (other_links.len(), other.problem.target())
                );
            }
        }
    }
}
