//! Linear decompositions, which take the nodes in order. The search for a good tree starts from them.

use super::tree::{HOPELESS_WIDTH, PER_FAILING_NODE};
use crate::reliability::exact::order::{self, NodeOrder};
use crate::reliability::exact::steps::Terminals;
use crate::reliability::reduce::Kernel;
use crate::reliability::{Component, Reliability, System};

const BEAM_WIDTH: usize = 16;

/// Orders of the leaves that follow the nodes: a narrow one, and where nodes fail, one with few
/// open links too, since a node with only one needs no gate.
pub fn linear_orders(system: &System, work_in_view: f64) -> Vec<Vec<usize>> {
    // Only the shape counts, and a link that never works would be dropped.
    let mut shape = system.clone();
    shape.connections.iter_mut().for_each(|link| link.reliability = Reliability::PERFECT);
    let (kernel, mut greedy) = (Kernel::unreduced(&shape), NodeOrder::default());
    if greedy.greedy(&kernel, Terminals::All, HOPELESS_WIDTH) != Ok(true) {
        return Vec::new();
    }
    greedy.improve(&kernel, work_in_view);
    let nodes_fail = system.gates.iter().any(|gate| matches!(gate.component, Component::Node(_)));
    let is_worth_it = nodes_fail && order::beam_effort(&kernel, BEAM_WIDTH) < work_in_view;
    let other = is_worth_it.then(|| order::beam(&kernel, BEAM_WIDTH, PER_FAILING_NODE)).flatten();
    [greedy].iter().chain(&other).map(|order| leaves_along(order, system)).collect()
}

/// Each gate comes after its first link.
fn leaves_along(order: &NodeOrder, system: &System) -> Vec<usize> {
    let mut places = vec![0; system.nodes()];
    order.nodes().iter().enumerate().for_each(|(place, &node)| places[node as usize] = place);
    let turn = |link: usize| {
        let [source, target] = system.connections[link].ends.map(|end| places[end]);
        (source.max(target), source.min(target))
    };
    let of_gates =
        system.gates.iter().filter_map(|gate| gate.links.iter().map(|&it| turn(it)).min());
    let turns: Vec<_> = (0..system.connections.len()).map(turn).chain(of_gates).collect();
    let mut leaves: Vec<_> = (0..turns.len()).collect();
    leaves.sort_by_key(|&leaf| turns[leaf]);
    leaves
}
