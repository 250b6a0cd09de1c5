//! One random network.

use netrel_algorithms::{Link, Network, Problem, Rng};

const HIGHEST_COST: usize = 100;

/// A size that cannot be generated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Too few or too many nodes.
    #[error("nodes is {0}; it must be from 2 to {most}", most = Problem::MAX_NODES)]
    Nodes(usize),
    /// Too few links to connect the nodes, or more than there are pairs.
    #[error(
        "links is {links}; on {nodes} nodes it must be from {} to {}",
        nodes - 1,
        nodes * (nodes - 1) / 2
    )]
    Links {
        /// The nodes asked for.
        nodes: usize,
        /// The links asked for.
        links: usize,
    },
    /// A link reliability outside 0 to 1.
    #[error(transparent)]
    Network(#[from] netrel_algorithms::Error),
}

/// A complete network, or a sparse one if `links` is given. Costs do not depend on `reliability`.
///
/// A sparse network is a random ring through all the nodes, with further links at the nodes of
/// least degree: about the most reliable way to spend few links.
pub fn generate(
    nodes: usize,
    links: Option<usize>,
    reliability: f64,
    seed: u64,
) -> Result<Network, Error> {
    if !(2..=Problem::MAX_NODES).contains(&nodes) {
        return Err(Error::Nodes(nodes));
    }
    let (all_pairs, mut rng) = (nodes * (nodes - 1) / 2, Rng::new(seed));
    let joined = match links.unwrap_or(all_pairs) {
        links if links == all_pairs => vec![vec![true; nodes]; nodes],
        links if (nodes - 1..all_pairs).contains(&links) => sparse(nodes, links, &mut rng),
        links => return Err(Error::Links { nodes, links }),
    };
    let pairs =
        (0..nodes).flat_map(|source| (source + 1..nodes).map(move |target| (source, target)));
    let links = pairs.filter(|&(source, target)| joined[source][target]).map(|(source, target)| {
        Link::new(source, target, (1 + rng.below(HIGHEST_COST)) as f64, reliability)
    });
    Ok(Network::new(nodes, links.collect())?)
}

/// The adjacency matrix of a sparse graph.
fn sparse(nodes: usize, links: usize, rng: &mut Rng) -> Vec<Vec<bool>> {
    let (mut joined, mut degrees) = (vec![vec![false; nodes]; nodes], vec![0; nodes]);
    let mut ring: Vec<_> = (0..nodes).collect();
    rng.shuffle(&mut ring);
    for link in 0..links {
        let (source, target) = if link < nodes {
            (ring[link], ring[(link + 1) % nodes])
        } else {
            let source = least_linked(&degrees, |_| true, rng);
            (source, least_linked(&degrees, |other| other != source && !joined[source][other], rng))
        };
        (joined[source][target], joined[target][source]) = (true, true);
        degrees[source] += 1;
        degrees[target] += 1;
    }
    joined
}

/// A random node of least degree among the eligible ones, of which there must be one.
fn least_linked(degrees: &[usize], eligible: impl Fn(usize) -> bool, rng: &mut Rng) -> usize {
    let mut nodes: Vec<_> = (0..degrees.len()).filter(|&node| eligible(node)).collect();
    let least = nodes.iter().map(|&node| degrees[node]).min();
    nodes.retain(|&node| Some(degrees[node]) == least);
    nodes[rng.below(nodes.len())]
}

#[cfg(test)]
mod tests {
    use netrel_algorithms::reliability::Exact;

    use super::*;

    #[test]
    fn every_allowed_size_gives_a_connected_network_with_that_many_links() {
        for nodes in 2..=9 {
            for links in nodes - 1..=nodes * (nodes - 1) / 2 {
                let network = generate(nodes, Some(links), 0.5, links as u64).unwrap();
                assert_eq!(network.links().len(), links);
                assert!(Exact::default().reliability(&network).unwrap().value() > 0.0);
            }
        }
    }

    #[test]
    fn costs_are_the_whole_numbers_from_1_to_100() {
        let network = generate(80, None, 0.9, 1).unwrap();
        let mut costs: Vec<_> = network.links().iter().map(|link| link.cost).collect();
        costs.sort_by(f64::total_cmp);
        costs.dedup();
        assert!(costs.into_iter().eq((1..=100).map(f64::from)));
    }

    #[test]
    fn impossible_sizes_are_refused_with_the_range() {
        let refusal = |nodes, links| generate(nodes, links, 0.9, 1).unwrap_err().to_string();
        assert_eq!(refusal(1, None), "nodes is 1; it must be from 2 to 2000");
        assert_eq!(refusal(6, Some(16)), "links is 16; on 6 nodes it must be from 5 to 15");
    }
}
