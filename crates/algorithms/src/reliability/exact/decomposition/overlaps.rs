//! A decomposition for risk groups that overlap, as regional hazards do.
//!
//! Dozens of such groups may cross any border, which is too many to keep the state of each. But they take down
//! the same few links. So this chain takes each group just before its first link, and keeps only which of the
//! links ahead some group has taken down.

use rustc_hash::FxHashSet;

use super::linear::linear_orders;
use super::table::GATE_FLAGS;
use super::tree::{Tree, Variable};
use crate::reliability::exact::partition::SLOTS;
use crate::reliability::{Component, GateTable, System};

/// Groups count as overlapping once a link is in this many.
const LEAST_OVERLAP: usize = 3;

/// The chain is given up if the groups can take down more sets of the links ahead than this.
const MOST_SETS: usize = 1 << 19;

/// Counting one such set takes about as long as visiting this many states.
const WORK_PER_SET: f64 = 6.0;

fn is_group(system: &System, gate: usize) -> bool {
    matches!(system.gates[gate].component, Component::RiskGroup(_))
}

/// The variable that says whether any group has taken the link down.
fn taken_down(system: &System, link: usize) -> Variable {
    system.nodes() + system.gates.len() + link
}

/// The chain with the least work, if the groups overlap and counting its states takes less than `most_work`.
pub fn chain(system: &System, most_work: f64) -> Option<Tree> {
    if system.gates.len() < LEAST_OVERLAP || system.gates.iter().any(|it| it.links.is_empty()) {
        return None;
    }
    let split = |gates: Vec<usize>| gates.into_iter().partition(|&gate| is_group(system, gate));
    let (groups, others): (Vec<Vec<_>>, Vec<Vec<_>>) =
        GateTable::new(system).of_links.into_iter().map(split).unzip();
    if groups.iter().all(|of_link| of_link.len() < LEAST_OVERLAP) {
        return None;
    }
    let of_link = |(link, others): (usize, &Vec<usize>)| {
        let own = others.iter().map(|gate| system.nodes() + gate);
        own.chain(groups[link].first().map(|_| taken_down(system, link))).collect()
    };
    let of_gate = |gate: usize| match is_group(system, gate) {
        true => {
            let mut variables: Vec<_> =
                system.gates[gate].links.iter().map(|&it| taken_down(system, it)).collect();
            variables.sort_unstable();
            variables.dedup();
            variables
        }
        false => vec![system.nodes() + gate],
    };
    let of_links = others.iter().enumerate().map(of_link);
    let leaves = Tree::with_variables(system, of_links, (0..system.gates.len()).map(of_gate));
    let along = |order: &[usize]| {
        let order = with_groups_first(order, &groups, system);
        let sets = count_sets(&order, system, most_work)?;
        Some(leaves.clone().chain(order.into_iter()).with_states_times(&sets))
    };
    let orders = linear_orders(system, 0.0).into_iter();
    let both_ways = orders.flat_map(|order| [order.iter().rev().copied().collect(), order]);
    both_ways
        .filter_map(|order| along(&order))
        .min_by(|one, other| one.work().total_cmp(&other.work()))
}

/// The same order of the leaves, but with each group just before its first link.
fn with_groups_first(
    order: &[usize],
    groups_of_links: &[Vec<usize>],
    system: &System,
) -> Vec<usize> {
    let (links, mut is_taken) = (groups_of_links.len(), vec![false; system.gates.len()]);
    let mut leaves = Vec::new();
    for &leaf in order.iter().filter(|&&leaf| leaf < links || !is_group(system, leaf - links)) {
        let groups = groups_of_links.get(leaf).into_iter().flatten();
        leaves.extend(
            groups.filter(|&&it| !std::mem::replace(&mut is_taken[it], true)).map(|it| links + it),
        );
        leaves.push(leaf);
    }
    leaves
}

/// After each leaf, how many sets of the links ahead can have been taken down.
fn count_sets(order: &[usize], system: &System, most_work: f64) -> Option<Vec<f64>> {
    let links = system.connections.len();
    let (mut bits, mut used, mut work) = (vec![0u64; links], 0u64, 0.0);
    let has_failing_nodes = (0..system.gates.len()).any(|gate| !is_group(system, gate));
    let flags = GATE_FLAGS - if has_failing_nodes { SLOTS as u32 } else { 0 };
    let mut sets: FxHashSet<u64> = [0].into_iter().collect();
    let step = |&leaf: &usize| {
        if leaf < links {
            used &= !bits[leaf];
            sets = sets.iter().map(|set| set & used).collect();
        } else if is_group(system, leaf - links) {
            let mut own = 0;
            for &link in &system.gates[leaf - links].links {
                if bits[link] == 0 {
                    bits[link] = 1 << Some(used.trailing_ones()).filter(|&bit| bit < flags)?;
                }
                (used, own) = (used | bits[link], own | bits[link]);
            }
            let with_own: Vec<_> = sets.iter().map(|set| set | own).collect();
            sets.extend(with_own);
        }
        work += WORK_PER_SET * sets.len() as f64;
        (sets.len() <= MOST_SETS && work <= most_work).then_some(sets.len() as f64)
    };
    order.iter().map(step).collect()
}
