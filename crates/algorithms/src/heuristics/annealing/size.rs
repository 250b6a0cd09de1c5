//! Which networks are too large for one chain.

use crate::Network;

/// A chain takes on so many nodes as they are. A larger network with junctions is first reduced to its routes,
/// and one that is still larger is cut into windows.
pub(super) const MOST_NODES_FOR_CHAINS: usize = 150;

/// A network that is reduced to its routes counts as this many nodes for each terminal.
const NODES_PER_TERMINAL: usize = 4;

pub(super) fn needs_routes(network: &Network) -> bool {
    network.nodes() > MOST_NODES_FOR_CHAINS && network.model().has_junctions()
}

pub(super) fn needs_windows(network: &Network) -> bool {
    nodes_to_anneal(network) > MOST_NODES_FOR_CHAINS
}

/// About how many nodes the moves have to work through.
pub(super) fn nodes_to_anneal(network: &Network) -> usize {
    let on_routes = NODES_PER_TERMINAL * network.terminal_count();
    if needs_routes(network) { on_routes.min(network.nodes()) } else { network.nodes() }
}
