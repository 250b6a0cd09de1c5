//! Which networks are too large for one chain.

use crate::Network;

/// A chain takes on up to so many nodes. A larger network is cut into windows.
pub(super) const MOST_NODES_FOR_CHAINS: usize = 150;

/// A network with junctions is reduced to its routes, and then counts as this many nodes for each terminal.
const NODES_PER_TERMINAL: usize = 4;

pub(super) fn needs_windows(network: &Network) -> bool {
    nodes_to_anneal(network) > MOST_NODES_FOR_CHAINS
}

/// About how many nodes the moves have to work through.
pub(super) fn nodes_to_anneal(network: &Network) -> usize {
    network.nodes().min(NODES_PER_TERMINAL * network.terminal_count())
}
