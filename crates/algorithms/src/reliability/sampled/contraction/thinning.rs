//! Chooses how many copies of each minor go on to the next stage.
//!
//! Any choice keeps the estimate unbiased, since a copy's weight makes up for it. But a poor choice can
//! hide a cut. Many long routes side by side have countless strong cuts, and in the early stages one of
//! those nearly always stands. A duct behind them stands far less often then, though in the end it is the
//! likelier to fail. So some of the copies are kept for the minors whose weakest cut is weakest.

use super::minor::Minor;
use crate::Rng;
use crate::network::flow::{Flow, Graph};
use crate::reliability::{Component, Cut, Gate};

/// The copies are shared equally among these powers of the weakest cut's probability. Power 0 serves
/// cuts that are many and strong, power 1 a single weak one, and the others what lies between.
const POWERS: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];

/// More minors than this would lower the variance by less than they cost.
const MOST_MINORS: f64 = 64.0;

/// A gate that is not known to work yet.
#[derive(Clone, Copy)]
pub struct PendingGate {
    pub gate: usize,
    pub strength: f64,
    /// Its strength, shared among its links.
    pub share: f64,
}

/// How many links share the gate's strength in a flow. Only the gates of `likely` cuts are shared at all,
/// since the cheap links of the others would draw the flows away from those cuts.
pub fn crossings(gate: &Gate, likely: &[Cut]) -> f64 {
    let is_likely = likely.iter().any(|cut| cut.components.contains(&gate.component));
    let links = match gate.component {
        _ if !is_likely => 1,
        // A cut passes on one side of a junction.
        Component::Node(_) => gate.links.len() / 2,
        _ => gate.links.len(),
    };
    links.max(1) as f64
}

/// The expected copies of each minor, which together have up to `size` links. `cuts` has the strength
/// of each minor's weakest cut.
pub fn copies(minors: &[Minor], cuts: &[f64], size: usize) -> Vec<f64> {
    let mut copies = vec![0.0; minors.len()];
    for power in POWERS {
        let logarithm =
            |(minor, cut): (&Minor, &f64)| libm::log(minor.weight) - power * cut.min(f64::MAX);
        let mut worths: Vec<_> = minors.iter().zip(cuts).map(logarithm).collect();
        let highest = worths.iter().copied().fold(f64::MIN, f64::max);
        worths.iter_mut().for_each(|worth| *worth = libm::exp(*worth - highest));
        let sizes =
            minors.iter().zip(&worths).map(|(it, worth)| worth * (1 + it.links.len()) as f64);
        let by_count = MOST_MINORS / worths.iter().sum::<f64>();
        let scale = by_count.min(size as f64 / sizes.sum::<f64>()) / POWERS.len() as f64;
        copies.iter_mut().zip(worths).for_each(|(copies, worth)| *copies += scale * worth);
    }
    copies
}

/// The strength of a weak cut between the terminals, or `limit` if none weaker is found. `gates` has a
/// gate of each link that waits for any. The flows let a link cost its share of that gate.
pub fn weakest_cut(minor: &Minor, gates: &[Option<PendingGate>], limit: f64, rng: &mut Rng) -> f64 {
    let nodes = minor.is_terminal.len();
    let edges = minor.links.iter().zip(gates).map(|(link, gate)| {
        let capacity = gate.map_or(link.strength, |gate| gate.share.min(link.strength));
        (link.ends.map(|end| end as usize), capacity)
    });
    let edges: Vec<_> = edges.collect();
    let graph = Graph::new(nodes, &edges);
    let (mut flow, mut weakest) = (Flow::new(&graph), limit);
    let mut terminals: Vec<_> = (0..nodes).filter(|&node| minor.is_terminal[node]).collect();
    rng.shuffle(&mut terminals);
    for terminal in terminals {
        if flow.sinks > 0 && flow.is_below(weakest, [terminal; 2]) {
            weakest = weakest.min(strength_of_cut(minor, gates, flow.cut_edges()));
        }
        flow.place(terminal);
    }
    weakest
}

/// Each gate counts in place of its links if it is weaker than they are together.
fn strength_of_cut(
    minor: &Minor,
    gates: &[Option<PendingGate>],
    links: impl Iterator<Item = usize>,
) -> f64 {
    let (mut ungated, mut by_gate) = (0.0, Vec::<(PendingGate, f64)>::new());
    for link in links {
        let own = minor.links[link].strength;
        match gates[link] {
            None => ungated += own,
            Some(gate) => match by_gate.iter_mut().find(|(other, _)| other.gate == gate.gate) {
                Some((_, links)) => *links += own,
                None => by_gate.push((gate, own)),
            },
        }
    }
    ungated + by_gate.iter().map(|(gate, links)| gate.strength.min(*links)).sum::<f64>()
}
