//! Which networks are annealed in parts.

use crate::Network;

/// A chain takes on up to so many nodes. A larger network is cut into windows.
pub(super) const MOST_NODES_FOR_CHAINS: usize = 150;

/// A network with junctions is reduced to its routes, and then counts as this many nodes for each terminal.
const NODES_PER_TERMINAL: usize = 4;

/// A site's risk depends on its whole way to the sources, which no part would show. So a service is never
/// annealed in parts.
pub(super) fn needs_routes(network: &Network) -> bool {
    network.model().has_junctions() && network.model().service.is_none()
}

pub(super) fn needs_windows(network: &Network) -> bool {
    nodes_to_anneal(network) > MOST_NODES_FOR_CHAINS && network.model().service.is_none()
}

/// About how many nodes the moves have to work through.
pub(super) fn nodes_to_anneal(network: &Network) -> usize {
    network.nodes().min(NODES_PER_TERMINAL * network.terminal_count())
}
