//! Some nodes of a large design, as a small problem of their own.

use super::outside::Outside;
use super::whole::WholeDesign;
use crate::heuristics::annealing::landscape::Landscape;
use crate::heuristics::annealing::moves::{CandidateLists, CurrentDesign};
use crate::heuristics::annealing::part::{Part, fixed_link};
use crate::heuristics::annealing::risk::{Surrogate, TrackedCuts};
use crate::heuristics::annealing::size::MOST_NODES_FOR_CHAINS;
use crate::network::Design;
use crate::network::light_cuts::LightCut;
use crate::{Link, Problem};

pub(super) struct Window<'a> {
    pub problem: Problem,
    pub surrogate: Surrogate,
    pub start: Design,
    /// The number in the whole problem of each of the first links, which ascend. The other links are fixed.
    pub links: Vec<usize>,
    /// Those links join the first so many nodes.
    pub movable: usize,
    /// Whether it is so large that it has windows of its own.
    pub is_region: bool,
    pub of_whole: &'a CandidateLists,
}

impl<'a> Window<'a> {
    /// Returns `None` if no change among these nodes could part the terminals.
    pub fn of_nodes(whole: &WholeDesign<'a>, nodes: &[usize]) -> Option<Self> {
        let (CurrentDesign { network, .. }, surrogate) = (&whole.state, whole.landscape.surrogate);
        let mut is_inside = vec![false; network.nodes()];
        nodes.iter().for_each(|&node| is_inside[node] = true);
        let (is_region, nodes) = (
            nodes.len() > MOST_NODES_FOR_CHAINS,
            &out_to_terminals(&whole.state, nodes, &mut is_inside),
        );
        let may_change = |[source, target]: [usize; 2], link: usize| {
            is_inside[source] && is_inside[target] && network.links()[link].is_choice()
        };
        let onwards = |&node: &usize| {
            let all = network.incident(node).iter();
            all.filter(move |to| node < to.neighbour && may_change([node, to.neighbour], to.link))
                .map(|to| to.link)
        };
        let mut links: Vec<_> = nodes.iter().flat_map(onwards).collect();
        links.sort_unstable();

        let kept = with_ends_in_same_gates(whole, nodes, &links);
        let (sides, tracked_count) = sides_of_wide_cuts(whole, nodes);
        let outside = Outside::new(whole, &kept, |ends, it| !may_change(ends, it), &sides);
        let mut tracked = TrackedCuts { members: vec![0; outside.nodes], count: tracked_count };
        let mut is_terminal = vec![false; outside.nodes];
        for (node, &number) in outside.numbers.iter().enumerate().filter(|it| *it.1 < outside.nodes)
        {
            tracked.members[number] = sides[node];
            is_terminal[number] = is_terminal[number] || network.model().is_terminal(node);
        }
        let mut part = Part::new(surrogate);
        for (&index, link) in links.iter().zip(network.select(&links)) {
            part.add(Link { ends: link.ends.map(|end| outside.numbers[end]), ..*link }, &[index]);
        }
        for (connection, first) in &outside.connections {
            part.add(fixed_link(connection.ends, connection.reliability), &[*first]);
        }
        Some(Self {
            is_region,
            ..Self::new(whole, part, links, (&is_terminal, nodes.len()), tracked)?
        })
    }

    /// The `part` begins with these `links` of the whole problem, which join its first `movable` nodes.
    pub fn new(
        whole: &WholeDesign<'a>,
        part: Part,
        links: Vec<usize>,
        (is_terminal, movable): (&[bool], usize),
        tracked: TrackedCuts,
    ) -> Option<Self> {
        let Landscape { problem, candidates, surrogate } = whole.landscape;
        let share = movable as f64 / problem.network().nodes() as f64;
        let problem = part.into_problem(is_terminal, share * surrogate.threshold)?;
        let taken = (0..links.len()).filter(|&it| whole.state.design.contains(links[it]));
        let start = Design::with_links(&problem, taken);
        let surrogate = surrogate.for_part(problem.network(), share, tracked);
        Some(Self {
            surrogate,
            problem,
            start,
            links,
            movable,
            is_region: movable > MOST_NODES_FOR_CHAINS,
            of_whole: candidates,
        })
    }
}

/// The nodes, and those along the design's routes from them up to the next terminals. The outside is then joined
/// to the window at terminals only, so that every cut of it counts.
fn out_to_terminals(state: &CurrentDesign, nodes: &[usize], is_inside: &mut [bool]) -> Vec<usize> {
    let (mut nodes, mut next) = (nodes.to_vec(), 0);
    while let Some(&node) = nodes.get(next) {
        let onwards =
            state.around[node].iter().filter(|_| !state.network.model().is_terminal(node));
        nodes.extend(
            onwards
                .map(|to| to.neighbour)
                .filter(|&it| !std::mem::replace(&mut is_inside[it], true)),
        );
        next += 1;
    }
    nodes
}

/// The window's nodes, and after them the ends of the design's links that can fail together with the window's.
fn with_ends_in_same_gates(whole: &WholeDesign, nodes: &[usize], links: &[usize]) -> Vec<usize> {
    let (CurrentDesign { network, design, around }, surrogate) =
        (&whole.state, whole.landscape.surrogate);
    let present = nodes.iter().flat_map(|&node| &around[node]).map(|to| &to.link);
    let mut gates: Vec<_> =
        links.iter().chain(present).flat_map(|&it| surrogate.gates_of(it)).collect();
    let mut kept = nodes.to_vec();
    if !gates.is_empty() {
        gates.sort_unstable();
        let mut is_kept = vec![false; network.nodes()];
        nodes.iter().for_each(|&node| is_kept[node] = true);
        let shares_gate = |&&link: &&usize| {
            surrogate.gates_of(link).iter().any(|it| gates.binary_search(&it).is_ok())
        };
        let ends =
            design.links().iter().filter(shares_gate).flat_map(|&it| network.links()[it].ends);
        kept.extend(ends.filter(|&end| !std::mem::replace(&mut is_kept[end], true)));
    }
    kept
}

/// Gives each node a bit for each of the weakest wide cuts that part the window. Also returns how
/// many of the first bits are for cuts so wide that the estimate must track them.
fn sides_of_wide_cuts(whole: &WholeDesign, nodes: &[usize]) -> (Vec<u64>, u32) {
    let parts = |cut: &&LightCut| nodes.iter().any(|&node| cut.side.separates([nodes[0], node]));
    let mut cuts: Vec<_> = whole.wide_cuts.iter().filter(parts).take(u64::BITS as usize).collect();
    let is_tracked = |cut: &&LightCut| cut.edges.len() > whole.landscape.surrogate.largest_cut;
    cuts.sort_by_cached_key(|cut| u64::from(!is_tracked(cut)));
    let mut sides = vec![0; whole.state.network.nodes()];
    for (bit, cut) in cuts.iter().enumerate() {
        cut.side.members().for_each(|node| sides[node] |= 1 << bit);
    }
    (sides, cuts.into_iter().filter(is_tracked).count() as u32)
}
