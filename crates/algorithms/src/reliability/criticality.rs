//! How much the loss of each link hurts.

use super::{Component, Cut, Estimate, Exact, GateTable, Reliability, Sampler, System};
use crate::Network;
use crate::network::strength;
use crate::parallel;
use crate::sort::sort_by_number;

/// The reliability of a network that has lost one link.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LinkLoss {
    /// The index of the lost link.
    pub link: usize,
    /// What remains without it.
    pub remaining: Reliability,
    /// Whether `remaining` is exact rather than sampled.
    pub exact: bool,
}

/// The loss of every link, worst first: exact within `memory_limit` bytes if one is given, else
/// from `samples` samples for each link. It asks whether the terminals are joined to each other. For a
/// service, use [`evaluate`](super::evaluate).
pub fn link_losses(
    network: &Network,
    memory_limit: Option<usize>,
    samples: u64,
    seed: u64,
) -> Vec<LinkLoss> {
    let system = System::of(network);
    let at_once =
        memory_limit.and_then(|bytes| all_at_once(&system, Exact::with_memory_limit(bytes)));
    at_once.unwrap_or_else(|| {
        let share = memory_limit.map(|bytes| bytes / rayon::current_num_threads());
        let loss = |link| {
            let exact = share.map(Exact::with_memory_limit);
            loss_of(link, &system, exact, |without| Sampler::new(seed).of_system(without, samples))
        };
        worst_first(&system, parallel::map(0..network.links().len(), true, loss))
    })
}

/// The exact loss of every link, worst first.
pub(super) fn all_at_once(system: &System, mut exact: Exact) -> Option<Vec<LinkLoss>> {
    let remaining = exact.without_each_link(system).ok()?.into_iter().enumerate();
    Some(worst_first(
        system,
        remaining.map(|(link, remaining)| LinkLoss { link, remaining, exact: true }).collect(),
    ))
}

/// Evaluates the loss with `exact` if that is in reach, and else with `sample`.
pub(super) fn loss_of(
    link: usize,
    system: &System,
    exact: Option<Exact>,
    sample: impl Fn(&System) -> Estimate,
) -> LinkLoss {
    let exact = exact
        .and_then(|mut exact| exact.of_system(&system.with_link(link, Reliability::NONE)).ok());
    // A dead link still takes its draws, so that all losses see the same crude samples.
    let all_but_dead = Reliability { up: f64::MIN_POSITIVE, down: 1.0 };
    let remaining =
        exact.unwrap_or_else(|| sample(&system.with_link(link, all_but_dead)).reliability());
    LinkLoss { link, remaining, exact: exact.is_some() }
}

/// Of losses that only rounding parts, such as those of bridges, the likeliest to happen comes first.
pub(super) fn worst_first(system: &System, mut losses: Vec<LinkLoss>) -> Vec<LinkLoss> {
    const ROUNDED_BITS: u32 = 16;
    let marginals = GateTable::new(system).marginals;
    losses.sort_by_cached_key(|loss| loss.link as u64);
    losses.sort_by_cached_key(|loss| {
        (!(loss.remaining.risk().abs().to_bits() >> ROUNDED_BITS), !marginals[loss.link].to_bits())
    });
    losses
}

/// The `count` links that seem to matter most: those that leave the likeliest cuts when they are
/// lost. The cuts are those given, the bridges, and those around each terminal.
pub(super) fn shortlist(
    network: &Network,
    system: &System,
    cuts: &[Cut],
    count: usize,
) -> Vec<usize> {
    let down = |link: usize| system.connections[link].reliability.down;
    let (mut of_cuts, mut of_stars) =
        (vec![0.0; network.links().len()], vec![0.0; network.links().len()]);
    for cut in cuts {
        for component in &cut.components {
            if let &Component::Link(link) = component {
                let is_bridge = cut.components.len() == 1;
                of_cuts[link] +=
                    if is_bridge { f64::INFINITY } else { cut.probability / down(link) };
            }
        }
    }
    for star in system.terminals().map(|terminal| network.incident(terminal)) {
        // Without a floor, a perfect link would hide the strength of the others.
        let own = |link| strength(down(link).max(f64::MIN_POSITIVE));
        let whole: f64 = star.iter().map(|to| own(to.link)).sum();
        star.iter().for_each(|to| of_stars[to.link] += libm::exp(own(to.link) - whole));
    }
    if system.terminals().count() == system.nodes() {
        system.bridges().into_iter().for_each(|bridge| of_cuts[bridge] = f64::INFINITY);
    }
    let mut links: Vec<_> = (0..of_cuts.len()).collect();
    sort_by_number(&mut links, |&link| -down(link));
    sort_by_number(&mut links, |&link| -f64::max(of_cuts[link], of_stars[link]));
    links.truncate(count);
    links
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Link;

    #[test]
    fn bridges_rank_by_their_own_chance_of_failing() {
        let links =
            [0.99, 0.7, 0.999, 0.9].into_iter().zip(0..).map(|(r, u)| Link::new(u, u + 1, 1.0, r));
        let network = Network::new(5, links.collect()).unwrap();
        for memory_limit in [Some(1 << 20), None] {
            let losses = link_losses(&network, memory_limit, 1000, 1);
            assert_eq!(losses.iter().map(|loss| loss.link).collect::<Vec<_>>(), [1, 3, 0, 2]);
        }
        assert_eq!(shortlist(&network, &System::of(&network), &[], 2), [1, 3]);
    }

    #[test]
    fn the_bridge_comes_first_then_the_strongest_link_of_the_ring() {
        let links = [(0, 1, 0.9), (1, 2, 0.99), (2, 0, 0.8), (2, 3, 0.9)];
        let network =
            Network::new(4, links.map(|(u, v, r)| Link::new(u, v, 1.0, r)).into()).unwrap();
        for (memory_limit, tolerance) in [(Some(1 << 20), 1e-12), (None, 0.01)] {
            let losses = link_losses(&network, memory_limit, 100_000, 1);
            assert_eq!(losses.iter().map(|loss| loss.link).collect::<Vec<_>>(), [3, 1, 0, 2]);
            assert_eq!(losses[0].remaining.value(), 0.0);
            assert!((losses[1].remaining.value() - 0.9 * 0.8 * 0.9).abs() < tolerance);
            assert_eq!(losses[1].exact, memory_limit.is_some());
        }
    }
}
