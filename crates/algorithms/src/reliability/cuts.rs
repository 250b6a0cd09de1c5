//! The likeliest ways for a network to fail, as far as a randomised search finds them.

use std::collections::BTreeMap;

use super::{Component, GateTable, Reliability, System};
use crate::deadline::Deadline;
use crate::network::strength;
use crate::sort::sort_by_number;
use crate::{Network, Rng};

/// The search makes this many trials, as far as they fit this many links in all.
const MOST_TRIALS: usize = 1000;
const EFFORT: usize = 1_000_000;

/// An estimate may take all the time there is, and should still come with its likeliest cuts.
const LATE_TRIALS: usize = 6;

/// Components whose failure brings the network down, and of which none can be left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// Links first, then nodes, then risk groups.
    pub components: Vec<Component>,
    /// The chance that they all fail.
    pub probability: f64,
}

/// All the cuts that were found, the likeliest first. The search makes sure of the `wanted`
/// likeliest among the bridges and the cuts around one terminal, and of the first few even when time
/// has run out.
pub(super) fn likeliest(
    network: &Network,
    system: &System,
    wanted: usize,
    seed: u64,
    deadline: &Deadline,
) -> Vec<Cut> {
    let mut search = CutSearch::new(system);
    if !search.can_work() {
        return Vec::new();
    }
    let (mut rng, all) = (Rng::new(seed), search.uncertain());
    let trials = (EFFORT / search.reliabilities.len().max(1)).clamp(2, MOST_TRIALS);
    let mut found = BTreeMap::new();
    let mut starts = search.likely_starts(network, wanted.min(trials)).into_iter();
    // On a few nodes it is quicker to try every side than to draw at random, and it misses nothing.
    let sides = 1usize.checked_shl(system.nodes() as u32 - 1).filter(|&sides| sides <= trials);
    let sides = sides.filter(|_| system.gates.is_empty());
    for trial in 0..starts.len() + sides.unwrap_or(trials) {
        if trial >= LATE_TRIALS && deadline.check().is_err() {
            break;
        }
        let across = || sides.map(|sides| search.links_across(trial % sides));
        let order = starts.next().or_else(across).unwrap_or_else(|| {
            // As if each were repaired at a rate that is its strength.
            let mut timed: Vec<_> = all
                .iter()
                .map(|&it| ((rng.exponential() / search.strength(it)).to_bits(), it))
                .collect();
            timed.sort_unstable();
            timed.into_iter().map(|(_, element)| element).collect()
        });
        if let Some(mut cut) = search.shrink(&order) {
            cut.sort_unstable();
            let probability =
                cut.iter().map(|&element| search.reliabilities[element].down).product();
            found.insert(cut.into_iter().map(|it| search.component(it)).collect(), probability);
        }
    }
    let of_nodes = network.model().node_reliabilities.iter().enumerate();
    let of_terminals = of_nodes.filter(|&(node, &up)| system.is_terminal[node] && up < 1.0);
    found.extend(of_terminals.map(|(node, up)| (vec![Component::Node(node)], 1.0 - up)));
    let mut cuts: Vec<_> = found
        .into_iter()
        .map(|(components, probability)| Cut { components, probability })
        .collect();
    sort_by_number(&mut cuts, |cut| -cut.probability);
    cuts
}

/// An element is a link, or past the links a gate.
struct CutSearch<'a> {
    system: &'a System,
    reliabilities: Vec<Reliability>,
    gates_of: Vec<Vec<usize>>,
    /// How many of the elements that each link needs are down.
    blocked: Vec<u32>,
    components: UndoableComponents,
}

impl<'a> CutSearch<'a> {
    fn new(system: &'a System) -> Self {
        let of_links = system.connections.iter().map(|link| link.reliability);
        let reliabilities =
            of_links.chain(system.gates.iter().map(|gate| gate.reliability)).collect();
        Self {
            system,
            reliabilities,
            gates_of: GateTable::new(system).of_links,
            blocked: Vec::new(),
            components: UndoableComponents::default(),
        }
    }

    fn strength(&self, element: usize) -> f64 {
        strength(self.reliabilities[element].down)
    }

    fn component(&self, element: usize) -> Component {
        let gate = element.checked_sub(self.system.connections.len());
        gate.map_or(Component::Link(element), |gate| self.system.gates[gate].component)
    }

    fn links_of(&self, element: usize) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let gate = element.checked_sub(self.system.connections.len());
        let of_gate = gate.map_or(&[][..], |gate| &self.system.gates[gate].links);
        of_gate.iter().copied().chain(gate.is_none().then_some(element))
    }

    fn is_uncertain(&self, element: usize) -> bool {
        self.reliabilities[element].up > 0.0 && self.reliabilities[element].down > 0.0
    }

    fn uncertain(&self) -> Vec<usize> {
        (0..self.reliabilities.len()).filter(|&element| self.is_uncertain(element)).collect()
    }

    /// The links that can fail between the nodes in a bit mask and the others.
    fn links_across(&self, side: usize) -> Vec<usize> {
        let crosses = |[one, other]: [usize; 2]| (side >> one ^ side >> other) & 1 == 1;
        let links =
            self.system.connections.iter().enumerate().filter(|(_, link)| crosses(link.ends));
        links.map(|(link, _)| link).filter(|&link| self.is_uncertain(link)).collect()
    }

    fn can_work(&mut self) -> bool {
        self.shrink(&[]).is_none()
    }

    /// Sets of elements that probably hold a likely cut, each with its strongest first.
    fn likely_starts(&self, network: &Network, wanted: usize) -> Vec<Vec<usize>> {
        let links = self.system.connections.len();
        let needs =
            |link: usize| self.gates_of[link].iter().map(move |gate| links + gate).chain([link]);
        let weakest = |link| needs(link).map(|it| self.strength(it)).fold(f64::INFINITY, f64::min);
        let bridges = self.system.bridges().into_iter().map(|bridge| vec![bridge]);
        let stars = self
            .system
            .terminals()
            .map(|node| network.incident(node).iter().map(|to| to.link).collect());
        let mut starts: Vec<_> = (bridges.chain(stars))
            .map(|cut: Vec<usize>| (cut.iter().map(|&link| weakest(link)).sum::<f64>(), cut))
            .collect();
        sort_by_number(&mut starts, |it| it.0);
        let elements = |(_, cut): (f64, Vec<usize>)| {
            let mut elements: Vec<_> =
                cut.into_iter().flat_map(needs).filter(|&it| self.is_uncertain(it)).collect();
            elements.sort_unstable();
            sort_by_number(&mut elements, |&it| -self.strength(it));
            elements.dedup();
            elements
        };
        // A leaf's link is both a bridge and a star.
        starts.into_iter().take(2 * wanted).map(elements).collect()
    }

    /// Starts with these elements down, and repairs each in turn unless that joins the terminals.
    /// `None` if they are joined from the start.
    fn shrink(&mut self, down: &[usize]) -> Option<Vec<usize>> {
        let connections = &self.system.connections;
        self.blocked.clear();
        self.blocked.resize(connections.len(), 0);
        let dead = (0..self.reliabilities.len()).filter(|&it| self.reliabilities[it].up == 0.0);
        for element in dead.chain(down.iter().copied()) {
            self.links_of(element).for_each(|link| self.blocked[link] += 1);
        }
        self.components.reset(&self.system.is_terminal);
        let working = (0..connections.len()).filter(|&link| self.blocked[link] == 0);
        working.for_each(|link| self.components.join(connections[link].ends));
        if self.components.with_terminals == 1 {
            return None;
        }
        let is_needed = |&element: &usize| {
            let (links, before) = (self.links_of(element), self.components.history.len());
            links
                .clone()
                .filter(|&it| self.blocked[it] == 1)
                .for_each(|it| self.components.join(connections[it].ends));
            let is_needed = self.components.with_terminals == 1;
            if is_needed {
                self.components.undo_to(before);
            } else {
                links.for_each(|link| self.blocked[link] -= 1);
            }
            is_needed
        };
        Some(down.iter().copied().filter(is_needed).collect())
    }
}

/// Union-find that can be undone, so its paths are kept short by size and not by compression.
#[derive(Default)]
struct UndoableComponents {
    parents: Vec<usize>,
    /// The number of nodes and the number of terminals under each root.
    sizes: Vec<[usize; 2]>,
    with_terminals: usize,
    /// The roots that were put under another.
    history: Vec<usize>,
}

impl UndoableComponents {
    fn reset(&mut self, is_terminal: &[bool]) {
        self.parents = (0..is_terminal.len()).collect();
        self.sizes = is_terminal.iter().map(|&is| [1, usize::from(is)]).collect();
        self.with_terminals = is_terminal.iter().filter(|&&is| is).count();
        self.history.clear();
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    fn join(&mut self, ends: [usize; 2]) {
        let [one, other] = ends.map(|end| self.root(end));
        let (small, large) =
            if self.sizes[one] < self.sizes[other] { (one, other) } else { (other, one) };
        if small != large {
            self.with_terminals -=
                usize::from(self.sizes[small][1] > 0 && self.sizes[large][1] > 0);
            self.sizes[large] =
                [0, 1].map(|kind| self.sizes[large][kind] + self.sizes[small][kind]);
            self.parents[small] = large;
            self.history.push(small);
        }
    }

    fn undo_to(&mut self, length: usize) {
        for small in self.history.split_off(length).into_iter().rev() {
            let large = std::mem::replace(&mut self.parents[small], small);
            self.sizes[large] =
                [0, 1].map(|kind| self.sizes[large][kind] - self.sizes[small][kind]);
            self.with_terminals +=
                usize::from(self.sizes[small][1] > 0 && self.sizes[large][1] > 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{
        any_modelled_network, close, components, failure_states, quick, works_without,
    };

    proptest! {
        #![proptest_config(quick(200))]

        #[test]
        fn each_cut_is_minimal_and_the_likeliest_of_all_comes_first(network in any_modelled_network()) {
            let all = components(&network);
            let dead: Vec<_> = all.iter().filter(|it| it.1 == 0.0).map(|it| it.0).collect();
            let works = |down: &[Component]| works_without(&network, &[down, &dead].concat());
            prop_assume!(works(&[]));
            let chance = |down: &[Component]| all.iter().filter(|it| down.contains(&it.0)).map(|it| 1.0 - it.1).product::<f64>();
            let cuts = likeliest(&network, &System::of(&network), 3, 1, &Deadline::default());
            for Cut { components, probability } in &cuts {
                prop_assert!(!works(components) && close(*probability, chance(components)));
                for spared in 0..components.len() {
                    prop_assert!(works(&[&components[..spared], &components[spared + 1..]].concat()));
                }
            }
            let failures = failure_states(&network).into_iter().filter(|(down, _)| !works(down));
            let likeliest = failures.map(|(down, _)| chance(&down)).fold(0.0, f64::max);
            prop_assert!(close(cuts.first().map_or(0.0, |cut| cut.probability), likeliest));
        }
    }
}
