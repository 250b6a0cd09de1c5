//! The rest of a design as a window's nodes see it: a few links, with the same small cuts.
//!
//! A cut that parts the window's nodes is kept if it has at most two links outside the window, however
//! far away they are. Links in no such cut are contracted, and links in series become one.

use rustc_hash::FxHashMap;

use super::whole::WholeDesign;
use crate::heuristics::annealing::moves::CurrentDesign;
use crate::heuristics::annealing::risk::{Label, LabelledForest};
use crate::network::Components;
use crate::reliability::{Connection, Reliability};

pub(super) struct Outside {
    /// The node that each node of the design has become. The window's nodes come first, in order.
    /// A junction that the design does not reach has none.
    pub numbers: Vec<usize>,
    pub nodes: usize,
    /// Each comes with the first link in it. The gates of that link are not counted in it.
    pub connections: Vec<(Connection, usize)>,
}

impl Outside {
    /// Reduces the links for which `is_fixed` holds. Those at a node of the `window`
    /// stay, and so do those between nodes whose `sides` differ.
    pub fn new(
        whole: &WholeDesign,
        window: &[usize],
        is_fixed: impl Fn([usize; 2], usize) -> bool,
        sides: &[u64],
    ) -> Self {
        let (CurrentDesign { network, around, .. }, surrogate) =
            (&whole.state, whole.landscape.surrogate);
        let mut numbers = vec![usize::MAX; around.len()];
        window.iter().enumerate().for_each(|(number, &node)| numbers[node] = number);
        let mut forest = LabelledForest::default();
        forest.grow(around, window, is_fixed);
        let links: Vec<_> = forest.labelled_links().collect();
        let stays = |[one, other]: [usize; 2]| {
            numbers[one].min(numbers[other]) < window.len() || sides[one] != sides[other]
        };
        let connection = |link: usize| Connection::from(&network.links()[link]);
        let (mut connections, mut series) = (Vec::new(), FxHashMap::default());
        for &(_, link, label) in links.iter().filter(|it| stays(it.0)) {
            series.entry(label).or_insert(connections.len());
            connections.push((connection(link), link));
        }
        // These lead to no node of the window, and are in series with nothing.
        series.remove(&Label::default());
        let (parting, mut components) = (parting_cycles(&links), Components::new(around.len()));
        for &(ends, link, label) in links.iter().filter(|it| !stays(it.0)) {
            if let Some(&first) = series.get(&label) {
                let through: &mut Reliability = &mut connections[first].0.reliability;
                let gates =
                    surrogate.gates_of(link).iter().map(|&it| surrogate.unreliability_of_gate(it));
                let own = gates.fold(connection(link).reliability, |all, down| {
                    all.and(Reliability::of(1.0 - down))
                });
                *through = through.in_series(own).1;
            } else if label != Label::default() && parting.get(&label.cycles) == Some(&None) {
                series.insert(label, connections.len());
                connections.push((connection(link), link));
                continue;
            }
            components.join(ends);
        }
        let mut nodes = window.len();
        for node in (0..around.len()).filter(|&node| forest.has_reached(node)) {
            // A component's root is its lowest node, so it has its number already.
            let root = components.root(node);
            if numbers[root] == usize::MAX {
                (numbers[root], nodes) = (nodes, nodes + 1);
            }
            numbers[node] = numbers[root];
        }
        connections.retain_mut(|(connection, _)| {
            connection.ends = connection.ends.map(|end| numbers[end]);
            connection.ends[0] != connection.ends[1]
        });
        Self { numbers, nodes, connections }
    }
}

/// Maps each value of `cycles` to the one value of `paths` that its links share. It maps to `None`
/// if a cut of one or two such links parts the window.
fn parting_cycles(links: &[([usize; 2], usize, Label)]) -> FxHashMap<u64, Option<u64>> {
    let labels = || links.iter().map(|&(.., label)| label);
    let on_paths = labels().filter(|label| label.paths != 0);
    let mut parting: FxHashMap<_, _> = on_paths.map(|it| (it.cycles, Some(it.paths))).collect();
    for Label { cycles, paths } in labels() {
        if let Some(shared) = parting.get_mut(&cycles) {
            *shared = shared.filter(|&shared| shared == paths && cycles != 0);
        }
    }
    parting
}
