//! The designs that annealing starts from: a union of trees, which is quickly made safe, and a ring.

use super::landscape::{Landscape, Start};
use super::moves::{CandidateLists, CurrentDesign, ShortestPaths};
use super::ring::Ring;
use super::risk::{LARGEST_CUT_OF_WHOLE, Surrogate, estimate_once};
use super::service_starts;
use super::size::needs_windows;
use super::submission::submit;
use crate::network::Design;
use crate::search::Search;
use crate::{Problem, Rng, Stop};

/// A first design that has to be sampled must keep within this share of the threshold. That leaves so wide a
/// margin that these few draws can show it.
const SAFE_SHARE: f64 = 0.5;
const FIRST_DRAWS: f64 = 1e8;

/// If the trees are not enough, they are widened into corridors up to so many times.
const CORRIDOR_WIDTHS: usize = 4;

/// A ring is of no use where a tree has at most this many times the risk that is allowed.
const TREE_ENOUGH: f64 = 2.0;

/// Nor does it help where the design must become more of a mesh than this. Windows must choose between a ring
/// and the first design, so they are stricter.
const MOST_MESHING_FOR_RING: f64 = 0.4;
const MOST_MESHING_FOR_RING_IN_WINDOWS: f64 = 0.15;

/// A link that is not promising counts this many times its cost. Trees are grown from further roots until
/// they have visited so many links.
const UNPROMISING: f64 = 1.5;
const TREE_LINK_VISITS: usize = 100_000;

/// A ring gets up to this share of the limits if it is enough on its own, and so many times less if it
/// must become a full mesh.
const RING_SHARE: f64 = 0.5;
const RING_SHARE_RANGE: f64 = 8.0;

/// It needs no more moves than this times the square of the terminals.
const RING_MOVES: u64 = 60;

/// Adds trees until their union is accepted, and returns it. If it never is, the last union comes back.
pub(super) fn union_of_trees(
    candidates: &CandidateLists,
    surrogate: &mut Surrogate,
    search: &mut Search,
) -> Result<Design, Stop> {
    let problem = search.problem();
    let mut state = CurrentDesign::new(problem, Design::new(problem));
    search.verifier().set_effort(FIRST_DRAWS);
    if let Some(design) = service_starts::for_target(candidates, surrogate, search)? {
        return Ok(design);
    }
    for (place, tree) in candidates.forests.iter().enumerate() {
        state.add_all(tree);
        let (share, is_last) = (
            risk_of(&state, surrogate) / surrogate.threshold,
            place + 1 == candidates.forests.len(),
        );
        let is_likely = share <= SAFE_SHARE
            || share <= 1.0 && search.verifier().quickly(&state.design).is_some();
        if (is_likely || is_last) && submit(&state.design, surrogate, search)? {
            return Ok(state.design);
        }
    }
    for width in (0..CORRIDOR_WIDTHS).filter(|_| problem.network().model().has_junctions()) {
        widen(&mut state, candidates, width > 0);
        if risk_of(&state, surrogate) <= surrogate.threshold
            && submit(&state.design, surrogate, search)?
        {
            break;
        }
    }
    Ok(state.design)
}

/// The first union of trees that seems to meet the target, or else the last. It is not verified.
pub(super) fn likely_union(Landscape { problem, candidates, surrogate }: Landscape) -> Design {
    let mut state = CurrentDesign::new(problem, Design::new(problem));
    for tree in &candidates.forests {
        state.add_all(tree);
        if risk_of(&state, surrogate) <= surrogate.threshold {
            break;
        }
    }
    state.design
}

/// Long routes fail too often even side by side, unless links join them along the way. This adds the links between
/// the design's nodes, after taking in their neighbours if it `reaches_out`.
fn widen(state: &mut CurrentDesign, candidates: &CandidateLists, reaches_out: bool) {
    let mut is_inside: Vec<_> = state.around.iter().map(|links| !links.is_empty()).collect();
    let used = (0..is_inside.len()).filter(|&node| reaches_out && !state.around[node].is_empty());
    used.flat_map(|node| &candidates.at[node]).for_each(|to| is_inside[to.neighbour] = true);
    let inner =
        (0..is_inside.len()).filter(|&node| is_inside[node]).flat_map(|node| &candidates.at[node]);
    let mut links: Vec<_> = inner.filter(|to| is_inside[to.neighbour]).map(|to| to.link).collect();
    links.sort_unstable();
    links.dedup();
    state.add_all(&links);
    state.drop_dead_ends();
}

/// The starts for the first round, given a `first` design. Chains try several. Windows take only the best kind.
pub(super) fn beside(
    first: Design,
    landscape: Landscape,
    search: &mut Search,
    rng: &mut Rng,
) -> Result<Vec<Start>, Stop> {
    let (Landscape { problem, candidates, surrogate }, network) =
        (landscape, landscape.problem.network());
    // A ring through all the sites takes no notice of the sources.
    if network.model().service.is_some() {
        return Ok(vec![first.into()]);
    }
    let is_tree_enough = candidates.tree_risk <= TREE_ENOUGH * surrogate.threshold;
    let most_meshing = if needs_windows(network) {
        MOST_MESHING_FOR_RING_IN_WINDOWS
    } else {
        MOST_MESHING_FOR_RING
    };
    // Paths are slow to anneal, so with junctions even a full mesh does best to start from a ring.
    let suits_ring =
        !is_tree_enough && (network.model().has_junctions() || candidates.meshing <= most_meshing);
    let better = if suits_ring {
        ring(landscape, search, rng)?
    } else {
        promising_tree(problem, &candidates.promising)
    };
    let starts = match better {
        Some(better) if needs_windows(network) => vec![better],
        Some(better) => vec![better, first],
        None => vec![first],
    };
    Ok(starts.into_iter().map(Start::from).collect())
}

/// A short ring through the terminals, unless time runs out.
fn ring(landscape: Landscape, search: &mut Search, rng: &mut Rng) -> Result<Option<Design>, Stop> {
    let Landscape { problem, candidates, .. } = landscape;
    search.may_go_on()?;
    let share = RING_SHARE / (1.0 + RING_SHARE_RANGE * candidates.meshing);
    let enough = RING_MOVES * (problem.network().terminal_count() as u64).pow(2);
    let moves = enough.min((share * search.remaining() as f64) as u64);
    let (mut ring, deadlines) =
        (Ring::new(problem), [RING_SHARE, share].map(|it| search.deadline().share(it)));
    search.count_evaluations(ring.improve(moves, &deadlines, rng));
    let design = ring.design(problem, search.deadline());
    search.check_time()?;
    Ok(design)
}

/// The cheapest of a few Steiner trees that keep to the promising links where they can.
fn promising_tree(problem: &Problem, promising: &[usize]) -> Option<Design> {
    let network = problem.network();
    let length = |link: usize| {
        network.links()[link].price()
            * if promising.binary_search(&link).is_ok() { 1.0 } else { UNPROMISING }
    };
    let mut paths = ShortestPaths::new(network);
    let roots = network.terminals().into_iter().take(if promising.is_empty() {
        0
    } else {
        TREE_LINK_VISITS / network.links().len() + 1
    });
    let trees =
        roots.map(|root| Design::with_links(problem, paths.grow_tree(network, root, length)));
    trees.min_by_key(|tree| tree.cost().to_bits())
}

/// Whether the design seems to meet the target.
pub(super) fn seems_feasible(
    design: &Design,
    Landscape { problem, surrogate, .. }: Landscape,
) -> bool {
    risk_of(&CurrentDesign::new(problem, design.clone()), surrogate) <= surrogate.threshold
}

fn risk_of(state: &CurrentDesign, surrogate: &Surrogate) -> f64 {
    let largest =
        if needs_windows(state.network) { LARGEST_CUT_OF_WHOLE } else { surrogate.largest_cut };
    estimate_once(state, surrogate, largest).unwrap_or(f64::INFINITY)
}
