//! One random network.

use netrel_algorithms::{Link, Model, Network, Rng};

const HIGHEST_COST: usize = 100;

/// Sites have whole coordinates below this.
const SIDE: usize = 1000;

/// The pairs of any more would be too many links for a network.
const MAX_NODES: usize = 2_000;

/// A size that cannot be generated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Too few or too many nodes.
    #[error("nodes is {0}; it must be from 2 to {MAX_NODES}")]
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
    /// A share of the nodes that is none.
    #[error("the share of terminals is {0}; it must be above 0 and at most 1, such as 0.5")]
    Share(f64),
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
    check_size(nodes)?;
    let (all_pairs, mut rng) = (nodes * (nodes - 1) / 2, Rng::new(seed));
    let joined = match links.unwrap_or(all_pairs) {
        links if links == all_pairs => vec![vec![true; nodes]; nodes],
        links if (nodes - 1..all_pairs).contains(&links) => sparse(nodes, links, &mut rng),
        links => return Err(Error::Links { nodes, links }),
    };
    let links =
        pairs(nodes).filter(|&(source, target)| joined[source][target]).map(|(source, target)| {
            Link::new(source, target, (1 + rng.below(HIGHEST_COST)) as f64, reliability)
        });
    Ok(Network::new(nodes, links.collect())?)
}

/// Every pair of random sites in a square of side 1000. A link costs its length, rounded, and at least 1.
pub fn generate_sites(nodes: usize, reliability: f64, seed: u64) -> Result<Network, Error> {
    check_size(nodes)?;
    let mut rng = Rng::new(seed);
    let sites: Vec<_> = (0..nodes).map(|_| [rng.below(SIDE), rng.below(SIDE)]).collect();
    let links = pairs(nodes).map(|(source, target)| {
        let square = |axis: usize| sites[source][axis].abs_diff(sites[target][axis]).pow(2);
        let length = ((square(0) + square(1)) as f64).sqrt();
        Link::new(source, target, length.round().max(1.0), reliability)
    });
    Ok(Network::new(nodes, links.collect())?)
}

/// The same network with this share of its nodes as terminals, rounded, and at least two. They are its first
/// nodes, which in a generated network are as good as a random choice.
pub fn with_terminals(network: Network, share: f64) -> Result<Network, Error> {
    if !(share > 0.0 && share <= 1.0) {
        return Err(Error::Share(share));
    }
    let count = ((share * network.nodes() as f64).round() as usize).max(2);
    let mut model = Model::default();
    model.terminals = Some((0..count).collect());
    Ok(network.with_model(model)?)
}

fn check_size(nodes: usize) -> Result<(), Error> {
    if (2..=MAX_NODES).contains(&nodes) { Ok(()) } else { Err(Error::Nodes(nodes)) }
}

fn pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..nodes).flat_map(move |source| (source + 1..nodes).map(move |target| (source, target)))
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
    fn the_costs_between_sites_obey_the_triangle_inequality_but_for_rounding() {
        let network = generate_sites(12, 0.9, 1).unwrap();
        let mut costs = [[0.0; 12]; 12];
        for &Link { ends: [source, target], cost, .. } in network.links() {
            (costs[source][target], costs[target][source]) = (cost, cost);
        }
        for (source, target) in pairs(12) {
            let detour = |via: usize| costs[source][via] + costs[via][target];
            assert!((0..12).all(|via| (1.0..=detour(via) + 1.0).contains(&costs[source][target])));
        }
    }

    #[test]
    fn impossible_sizes_are_refused_with_the_range() {
        let refusal = |nodes, links| generate(nodes, links, 0.9, 1).unwrap_err().to_string();
        assert_eq!(refusal(1, None), "nodes is 1; it must be from 2 to 2000");
        assert_eq!(refusal(6, Some(16)), "links is 16; on 6 nodes it must be from 5 to 15");
    }
}
