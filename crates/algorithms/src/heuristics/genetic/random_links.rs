//! Adding links at random.

use crate::feasibility::Screen;
use crate::network::Design;
use crate::{Network, Rng};

/// A uniformly random link that `design` lacks.
pub(super) fn random_free_link(network: &Network, design: &Design, rng: &mut Rng) -> Option<usize> {
    let links = network.links().len();
    while design.links().len() < links {
        let link = rng.below(links);
        if !design.contains(link) {
            return Some(link);
        }
    }
    None
}

/// Adds random links until `design` passes the screens or has them all.
pub(super) fn add_links_until_screened(
    network: &Network,
    design: &mut Design,
    screen: &mut Screen,
    rng: &mut Rng,
) {
    while !screen.passes(design)
        && !screen.is_out_of_time(design)
        && let Some(link) = random_free_link(network, design, rng)
    {
        design.add(network, link);
    }
}
