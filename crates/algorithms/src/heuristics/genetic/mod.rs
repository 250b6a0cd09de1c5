//! The two genetic algorithms of Dengiz, Altiparmak and Smith (1997), as section 4.4 tells them.

mod generations;
mod local_operators;
pub(crate) mod ls_nga;
pub(crate) mod nga;
mod selection;

use crate::feasibility::Screen;
use crate::network::Design;
use crate::{Network, Rng};

/// A uniformly random link that `design` lacks.
fn random_free_link(network: &Network, design: &Design, rng: &mut Rng) -> Option<usize> {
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
fn add_links_until_screened(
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
