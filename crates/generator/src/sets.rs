//! The two instance sets of the study.

use netrel_algorithms::Problem;
use netrel_algorithms::reliability::Exact;

use crate::generate;

/// The paper's pairs of link reliability and target.
const SETTINGS: [(f64, f64); 3] = [(0.9, 0.9), (0.9, 0.95), (0.95, 0.95)];

/// Nodes, links and setting of the three sparse instances.
const SPARSE: [(usize, usize, (f64, f64)); 3] =
    [(14, 21, (0.9, 0.9)), (16, 24, (0.9, 0.95)), (20, 30, (0.95, 0.9))];

/// A named problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// For instance `complete-8-3_r0.9_t0.95`.
    pub name: String,
    /// The name of its cost matrix, which instances at other settings share.
    pub matrix: String,
    /// The problem itself.
    pub problem: Problem,
}

/// One of the study's sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Set {
    /// 79 instances: complete graphs of 6 to 11 nodes, and three sparse ones of 14 to 20.
    Small,
    /// 18 instances: complete graphs of 15, 20 and 25 nodes.
    Moderate,
}

impl Set {
    /// The set called `small` or `moderate`.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "small" => Some(Self::Small),
            "moderate" => Some(Self::Moderate),
            _ => None,
        }
    }

    /// The instances, in the order of the paper's tables.
    pub fn instances(self) -> Vec<Instance> {
        let (sizes, matrices): (&[usize], u64) = match self {
            Self::Small => (&[6, 7, 8, 9, 10], 5),
            Self::Moderate => (&[15, 20, 25], 2),
        };
        let mut instances = Vec::new();
        for &nodes in sizes {
            for setting in SETTINGS {
                instances.extend((1..=matrices).map(|matrix| draw(nodes, None, matrix, setting)));
            }
        }
        if self == Self::Small {
            instances.push(draw(11, None, 1, SETTINGS[0]));
            instances.extend(
                SPARSE.map(|(nodes, links, setting)| first_feasible(nodes, links, setting)),
            );
        }
        instances
    }
}

/// Matrix k on n nodes has the seed 1000 n + k.
fn draw(
    nodes: usize,
    links: Option<usize>,
    number: u64,
    (reliability, target): (f64, f64),
) -> Instance {
    let network = generate(nodes, links, reliability, 1000 * nodes as u64 + number);
    let problem = network.and_then(|network| Ok(Problem::new(network, target)?));
    let matrix =
        format!("{}-{nodes}-{number}", if links.is_some() { "sparse" } else { "complete" });
    let name = format!("{matrix}_r{reliability}_t{target}");
    Instance { name, matrix, problem: problem.expect("the sets' sizes and settings are valid") }
}

fn first_feasible(nodes: usize, links: usize, setting: (f64, f64)) -> Instance {
    let is_feasible = |Instance { problem, .. }: &Instance| {
        Exact::default()
            .reliability(problem.network())
            .is_ok_and(|whole| problem.is_met_by(whole.value()))
    };
    let mut draws = (1..1000).map(|number| draw(nodes, Some(links), number, setting));
    draws.find(is_feasible).expect("most draws of these sizes are feasible")
}
