//! How much the loss of each link hurts.

use rayon::prelude::*;

use super::{Connection, Exact, Reliability, Sampler};
use crate::Network;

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
/// from `samples` samples for each link.
pub fn link_losses(
    network: &Network,
    memory_limit: Option<usize>,
    samples: u64,
    seed: u64,
) -> Vec<LinkLoss> {
    let share = memory_limit.map(|bytes| bytes / rayon::current_num_threads());
    let loss = |link| {
        // A dead link still takes its draws, so that all losses see the same samples.
        let connections = network.links().iter().map(Connection::from).enumerate();
        let without = |reliability| {
            (connections.clone()).map(move |(index, whole)| {
                if index == link { Connection { reliability, ..whole } } else { whole }
            })
        };
        let exact = share.and_then(|bytes| {
            Exact::with_memory_limit(bytes)
                .evaluate(network.nodes(), without(Reliability::NONE))
                .ok()
        });
        let remaining = exact.unwrap_or_else(|| {
            let all_but_dead = Reliability { up: f64::MIN_POSITIVE, down: 1.0 };
            Sampler::new(seed).sample(network.nodes(), without(all_but_dead), samples).reliability()
        });
        LinkLoss { link, remaining, exact: exact.is_some() }
    };
    let mut losses: Vec<_> = (0..network.links().len()).into_par_iter().map(loss).collect();
    losses.sort_by(|left, right| right.remaining.risk().total_cmp(&left.remaining.risk()));
    losses
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Link;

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
