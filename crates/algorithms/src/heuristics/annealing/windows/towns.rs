//! Changes the large shape of a design: the links between its towns.
//!
//! Those links cost far more than a window's temperature, and have their ends in different windows. So each
//! town becomes one node of a window of its own, whose temperature suits those links.

use rustc_hash::FxHashMap;

use super::walk::Walk;
use super::whole::WholeDesign;
use super::window::Window;
use crate::heuristics::annealing::landscape::Landscape;
use crate::heuristics::annealing::moves::CurrentDesign;
use crate::heuristics::annealing::part::Part;
use crate::heuristics::annealing::risk::TrackedCuts;
use crate::network::Components;
use crate::network::towns::Scale;
use crate::{Link, Rng};

/// Mending a town takes time in proportion to the whole design. So a scale is left out if its towns times the
/// nodes are more than this.
const MOST_MENDING: usize = 1_500_000;

/// So many of the cheapest links between two towns are offered.
const PARALLEL_LINKS: usize = 2;

/// A town gets as many moves as a node does in so many sweeps.
const SWEEPS: u64 = 40;

/// The windows at the ends of the changed links are annealed so many times.
const REPAIRS: usize = 2;

/// Tries each scale, the coarsest first, and keeps what lowers the cost plus the price of the risk. The towns
/// are cooled through `temperatures`. Returns the moves made, which are at most the walk's.
pub(super) fn reshape(
    whole: &mut WholeDesign,
    walk: Walk,
    temperatures: [f64; 2],
    rng: &mut Rng,
) -> u64 {
    let mut made = 0;
    for &Scale { ref towns, count, .. } in
        scales(whole).iter().rev().take_while(|_| walk.deadline.check().is_ok())
    {
        let moves = (SWEEPS * walk.moves_per_node * count as u64).min((walk.moves - made) / 4);
        made += moves;
        let window = window_of_towns(whole, towns, count);
        if let Some(change) =
            window.and_then(|it| it.anneal(Walk { moves, temperatures, ..walk }, rng))
        {
            made += try_out(whole, &change.steps, Walk { moves: walk.moves - made, ..walk }, rng);
        }
    }
    made
}

/// The scales at which the nodes fall into towns. On routes a tree says little of them, so there are none.
fn scales(whole: &WholeDesign) -> Vec<Scale> {
    let (network, Landscape { problem, candidates, .. }) = (whole.state.network, whole.landscape);
    if network.model().has_junctions() {
        return Vec::new();
    }
    let tree = network.select(&candidates.forests[0]).chain(network.select(problem.built()));
    let mut scales =
        Scale::all(network.nodes(), &tree.map(|link| (link.ends, link.cost)).collect::<Vec<_>>())
            .split_off(1);
    scales.retain(|scale| scale.count * network.nodes() <= MOST_MENDING);
    scales
}

fn window_of_towns<'a>(
    whole: &WholeDesign<'a>,
    towns: &[usize],
    count: usize,
) -> Option<Window<'a>> {
    let CurrentDesign { network, design, .. } = &whole.state;
    let (mut links, mut cheapest) = (Vec::new(), FxHashMap::<_, Vec<usize>>::default());
    for (index, link) in network.links().iter().enumerate().filter(|(_, it)| it.reliability > 0.0) {
        let [one, other] = link.ends.map(|end| towns[end]);
        if one != other && design.contains(index) {
            links.push(index);
        } else if one != other {
            let kept = cheapest.entry([one.min(other), one.max(other)]).or_default();
            kept.insert(kept.partition_point(|&it| network.links()[it].cost <= link.cost), index);
            kept.truncate(PARALLEL_LINKS);
        }
    }
    links.extend(cheapest.into_values().flatten());
    links.sort_unstable();
    let mut part = Part::new(whole.landscape.surrogate);
    for (&index, link) in links.iter().zip(network.select(&links)) {
        part.add(Link { ends: link.ends.map(|end| towns[end]), ..*link }, &[index]);
    }
    let tracked = TrackedCuts::none(count);
    Window::new(whole, part, links, (&vec![true; count], count), tracked)
}

/// Makes the steps, and mends the towns around them. Takes it all back unless the design has gained.
fn try_out(whole: &mut WholeDesign, steps: &[(usize, bool)], walk: Walk, rng: &mut Rng) -> u64 {
    let worth = |whole: &mut WholeDesign| walk.price * whole.estimate() + whole.state.design.cost();
    let (to_beat, before, network) =
        (worth(whole), whole.state.design.clone(), whole.state.network);
    whole.state.apply(steps);
    // A town may have hung together only by way of others.
    let mut pieces = Components::default();
    pieces.connect(
        network.nodes(),
        network.select(whole.state.design.links()).filter(|it| it.reliability > 0.0),
    );
    let tree = whole.landscape.candidates.forests[0].iter();
    let joins: Vec<_> =
        tree.filter(|&&it| pieces.join(network.links()[it].ends)).map(|&it| (it, true)).collect();
    whole.state.apply(&joins);

    let mut made = 0;
    for _ in 0..REPAIRS {
        let mut is_mended = vec![false; network.nodes()];
        for end in steps.iter().chain(&joins).flat_map(|step| network.links()[step.0].ends) {
            if !is_mended[end] && walk.deadline.check().is_ok() {
                let window = whole.grow_window(
                    end,
                    whole.window_size() / 2,
                    &mut vec![false; network.nodes()],
                );
                window[..window.len().div_ceil(4)].iter().for_each(|&near| is_mended[near] = true);
                made += whole.anneal(
                    vec![window],
                    Walk { moves: walk.moves - made, ..walk },
                    false,
                    rng,
                    |_, _| {},
                );
            }
        }
    }
    let after = worth(whole);
    if after >= to_beat {
        whole.state = CurrentDesign::new(whole.landscape.problem, before);
    }
    made
}
