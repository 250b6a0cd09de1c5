//! The likeliest ways for a network to fail, and the unreliability that they prove.

mod elements;
mod search;
#[cfg(test)]
mod tests;

use elements::Elements;
use search::Scope;

use super::{Component, System};
use crate::Network;
use crate::deadline::Deadline;
use crate::network::strength;
use crate::sort::sort_by_number;

/// Effort is counted in arcs that a flow looks at. A list of cuts may take about a second's worth.
const EFFORT_FOR_A_LIST: usize = 200_000_000;

/// A floor may take a few hundredths of what sampling does, and a quarter of a second at most.
const FLOOR_EFFORT_PER_LINK: usize = 500;
const FLOOR_EFFORT: [usize; 2] = [200_000, 50_000_000];

/// A floor rests on this many cuts.
const CUTS_IN_A_FLOOR: usize = 16;

/// A floor stays this share below what it proves, so that rounding cannot lift it above the truth.
const ROUNDING: f64 = 1e-12;

/// Components whose failure brings the network down, and of which none can be left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// Links first, then nodes, then risk groups.
    pub components: Vec<Component>,
    /// The chance that they all fail.
    pub probability: f64,
}

/// What a search for cuts has found.
#[derive(Debug)]
pub(crate) struct LikelyCuts {
    /// The likeliest comes first.
    pub cuts: Vec<Cut>,
    /// The unreliability is proven to be at least this.
    pub floor: f64,
    /// Whether no cut that is left out can be likelier than the last.
    pub is_complete: bool,
}

impl LikelyCuts {
    pub const NONE: Self = Self { cuts: Vec::new(), floor: 0.0, is_complete: true };

    /// The `wanted` likeliest cuts. A terminal that can fail is one on its own.
    pub fn listed(network: &Network, system: &System, wanted: usize, deadline: Deadline) -> Self {
        let scope = Scope { wanted, strength: f64::INFINITY, effort: EFFORT_FOR_A_LIST, deadline };
        let mut found = Self::search(system, &scope);
        let of_nodes = network.model().node_reliabilities.iter().enumerate();
        let of_terminals = of_nodes.filter(|&(node, &up)| system.is_terminal[node] && up < 1.0);
        let cut =
            |(node, up)| Cut { components: vec![Component::Node(node)], probability: 1.0 - up };
        if found.floor < 1.0 {
            found.cuts.extend(of_terminals.map(cut));
        }
        sort_by_number(&mut found.cuts, |cut| -cut.probability);
        found.cuts.truncate(wanted);
        found
    }

    /// A quick search for the floor. It leaves out the cuts that could not together lift it to
    /// `of_interest`, and the terminals' own failures count only in the floor.
    pub fn for_floor(system: &System, of_interest: f64) -> Self {
        Self::for_floor_until(system, of_interest, Deadline::default())
    }

    fn for_floor_until(system: &System, of_interest: f64, deadline: Deadline) -> Self {
        let [least, most] = FLOOR_EFFORT;
        let scope = Scope {
            wanted: CUTS_IN_A_FLOOR,
            strength: strength(of_interest / CUTS_IN_A_FLOOR as f64),
            effort: (FLOOR_EFFORT_PER_LINK * system.connections.len()).clamp(least, most),
            deadline,
        };
        Self::search(system, &scope)
    }

    fn search(system: &System, scope: &Scope) -> Self {
        let mut elements = Elements::new(system);
        if elements.shrink(&[]).is_some() {
            return Self { floor: 1.0, ..Self::NONE };
        }
        let (cuts, is_complete) = search::likeliest(&mut elements, scope);
        let union = union_at_least(&cuts[..cuts.len().min(CUTS_IN_A_FLOOR)], &elements);
        let terminals = system.terminals_work;
        let floor = (terminals.down + terminals.up * union) * (1.0 - ROUNDING);
        let cut = |cut: &Vec<usize>| Cut {
            components: cut.iter().map(|&element| elements.component(element)).collect(),
            probability: elements.probability(cut.iter().copied()),
        };
        let mut cuts: Vec<_> = cuts.iter().map(cut).collect();
        sort_by_number(&mut cuts, |cut| -cut.probability);
        Self { cuts, floor, is_complete }
    }
}

/// A proven bound from below on the system's unreliability.
pub(crate) fn floor(system: &System) -> f64 {
    LikelyCuts::for_floor(system, 0.0).floor
}

/// The same, from the cuts that are found by the deadline.
pub(crate) fn floor_until(system: &System, deadline: Deadline) -> f64 {
    LikelyCuts::for_floor_until(system, 0.0, deadline).floor
}

/// A bound from below on the chance that any of the cuts is down: de Caen's, or the likeliest cut's own.
fn union_at_least(cuts: &[Vec<usize>], elements: &Elements) -> f64 {
    let (mut sum, mut likeliest) = (0.0, 0.0f64);
    for cut in cuts {
        let given_cut = |other: &Vec<usize>| {
            elements.probability(other.iter().copied().filter(|it| cut.binary_search(it).is_err()))
        };
        let probability = elements.probability(cut.iter().copied());
        sum += probability / cuts.iter().map(given_cut).sum::<f64>();
        likeliest = likeliest.max(probability);
    }
    likeliest.max(sum)
}
