//! Moves for designs with junctions: trails of whole paths that are removed and added in turn.

use super::candidates::CandidateLists;
use super::shortest_paths::ShortestPaths;
use super::trails::{CurrentDesign, Move};
use crate::network::Incidence;
use crate::{Network, Rng};

/// What one step along a trail does.
#[derive(Clone, Copy)]
enum PathAction {
    /// Removes a link, and mostly those in series with it too.
    Remove,
    /// Adds a path to a near node of the design.
    Add,
    /// Adds a path to any near node, which can make it a new junction.
    Stray,
    /// Adds a path back to where the trail began.
    Close,
    /// Goes on from any node of the design.
    Jump,
}

use PathAction::{Add, Close, Jump, Remove, Stray};

/// Each shape is listed as often as it is tried.
const SHAPES: [&[PathAction]; 16] = [
    &[Add],
    &[Stray],
    &[Remove],
    &[Remove, Jump, Add],
    &[Remove, Add],
    &[Remove, Add],
    &[Remove, Add],
    &[Remove, Stray],
    &[Remove, Close],
    &[Remove, Stray, Close],
    &[Remove, Add, Remove],
    &[Add, Remove, Add],
    &[Remove, Add, Remove, Add],
    &[Remove, Add, Remove, Close],
    &[Remove, Add, Remove, Close],
    &[Remove, Add, Remove, Add, Remove, Close],
];

/// The probability that a removal stops at a junction which it leaves with one link.
const STOP_CHANCE: f64 = 0.25;

/// A path goes to one of so many nearest nodes, and most often to the first few.
const NEAREST: usize = 10;

/// So that paths vary, costs are raised at random by up to one of these shares. And a link of typical
/// unreliability is charged one of these shares of the spread of costs.
const NOISES: [f64; 4] = [0.0, 0.0, 0.2, 1.5];
const CHARGES: [f64; 4] = [0.0, 0.01, 0.1, 1.0];

/// The probability that a path keeps off the built links. Only such a path can run beside them.
const BYPASS_CHANCE: f64 = 0.25;

pub struct PathMoves<'a> {
    candidates: &'a CandidateLists,
    paths: ShortestPaths,
    has_built_links: bool,
}

impl<'a> PathMoves<'a> {
    pub fn new(network: &Network, candidates: &'a CandidateLists) -> Self {
        let has_built_links = network.links().iter().any(|link| link.built);
        Self { candidates, paths: ShortestPaths::new(network), has_built_links }
    }

    /// Makes `change` a random move that leaves no new dead end; `None` if the trail cannot be made.
    pub fn propose(
        &mut self,
        state: &mut CurrentDesign,
        rng: &mut Rng,
        change: &mut Move,
    ) -> Option<()> {
        change.clear();
        let made = self.follow_trail(state, rng, change).and_then(|()| trim(state, change));
        state.try_out(change, false);
        made.filter(|()| !change.steps().is_empty())
    }

    fn follow_trail(
        &mut self,
        state: &mut CurrentDesign,
        rng: &mut Rng,
        change: &mut Move,
    ) -> Option<()> {
        let start = any_node_of(state, rng)?;
        let mut node = start;
        for &action in SHAPES[rng.below(SHAPES.len())] {
            node = match action {
                Remove => remove_path(state, node, rng, change)?,
                Jump => any_node_of(state, rng)?,
                Add | Stray | Close => self.add_path(state, action, [node, start], rng, change)?,
            };
        }
        Some(())
    }

    /// Built links are mostly free to pass along. Returns the far end.
    fn add_path(
        &mut self,
        state: &mut CurrentDesign,
        action: PathAction,
        [source, start]: [usize; 2],
        rng: &mut Rng,
        change: &mut Move,
    ) -> Option<usize> {
        let (network, candidates) = (state.network, self.candidates);
        let (noise, key) = (rng.choose(&NOISES)?, rng.bits() | 1);
        let charge = rng.choose(&CHARGES)? * candidates.cost_spread
            / candidates.unreliability.max(f64::EPSILON);
        let bypasses = self.has_built_links && rng.chance(BYPASS_CHANCE);
        let length = |index: usize| match &network.links()[index] {
            link if link.built && link.reliability > 0.0 && !bypasses => 0.0,
            link if link.reliability == 0.0
                || state.design.contains(index)
                || change.touches(index) =>
            {
                f64::INFINITY
            }
            link => {
                let draw = (index as u64 + 1).wrapping_mul(key) as f64 / u64::MAX as f64;
                link.cost * (1.0 + noise * draw) + charge * link.unreliability()
            }
        };
        // The first link can be a long one, straight to a terminal.
        let links_at = |node: usize| {
            let new = if node == source { network.incident(node) } else { &candidates.at[node] };
            new.iter().chain(&state.around[node])
        };
        let mut to_pass = rng.below(NEAREST).min(rng.below(NEAREST));
        let is_goal = |node: usize| {
            let is_used = || network.model().is_terminal(node) || !state.around[node].is_empty();
            match action {
                Close => node == start,
                Add if !is_used() => false,
                _ => {
                    node != source && {
                        let is_due = to_pass == 0;
                        to_pass = to_pass.saturating_sub(1);
                        is_due
                    }
                }
            }
        };
        let goal = self.paths.search(source, links_at, length, is_goal)?;
        let new = self.paths.back_from(goal).filter(|step| !network.links()[step.link].built);
        new.for_each(|step| apply(state, change, step.link, true));
        Some(goal)
    }
}

/// An end of a link of the design.
fn any_node_of(state: &CurrentDesign, rng: &mut Rng) -> Option<usize> {
    let link = rng.choose(state.design.links())?;
    rng.choose(&state.network.links()[link].ends)
}

/// Returns the far end.
fn remove_path(
    state: &mut CurrentDesign,
    node: usize,
    rng: &mut Rng,
    change: &mut Move,
) -> Option<usize> {
    let (mut to, goes_on) = (state.draw_removal(node, rng)?, !rng.chance(STOP_CHANCE));
    loop {
        (!change.touches(to.link)).then(|| apply(state, change, to.link, false))?;
        match dead_end(state, to.neighbour).filter(|_| goes_on) {
            Some(next) => to = next,
            None => return Some(to.neighbour),
        }
    }
}

/// Removes the dead ends that a move has left. `None` if it has added one itself.
fn trim(state: &mut CurrentDesign, change: &mut Move) -> Option<()> {
    let mut next = 0;
    while let Some(&(link, _)) = change.steps().get(next) {
        for end in state.network.links()[link].ends {
            if let Some(last) = dead_end(state, end) {
                (!change.touches(last.link)).then(|| apply(state, change, last.link, false))?;
            }
        }
        next += 1;
    }
    Some(())
}

/// A junction's only link, unless that is built.
fn dead_end(state: &CurrentDesign, node: usize) -> Option<Incidence> {
    let (network, [only]) = (state.network, <[_; 1]>::try_from(&state.around[node][..]).ok()?);
    (!network.model().is_terminal(node) && !network.links()[only.link].built).then_some(only)
}

fn apply(state: &mut CurrentDesign, change: &mut Move, link: usize, added: bool) {
    change.push(state.network, link, added);
    state.relink(link, added);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Rng;
    use crate::network::Design;
    use crate::testing::{any_modelled_problem, quick};

    proptest! {
        #![proptest_config(quick(200))]
        #[test]
        fn moves_keep_the_state_in_step_and_leave_no_dead_end(problem in any_modelled_problem(), seed: u64) {
            let (network, mut rng) = (problem.network(), Rng::new(seed));
            let candidates = CandidateLists::new(&problem, &mut rng);
            let start = Design::with_links(&problem, candidates.forests[0].iter().copied());
            let (mut state, mut change) = (CurrentDesign::new(&problem, start), Move::default());
            let mut moves = PathMoves::new(network, &candidates);
            for _ in 0..50 {
                if moves.propose(&mut state, &mut rng, &mut change).is_some() {
                    let cost = state.design.cost() + change.change_in_cost;
                    state.try_out(&change, true);
                    state.commit(&change);
                    prop_assert!((state.design.cost() - cost).abs() <= 0.01);
                }
                let fresh = CurrentDesign::new(&problem, state.design.clone());
                for node in 0..network.nodes() {
                    prop_assert_eq!(state.around[node].len(), fresh.around[node].len());
                    prop_assert!(dead_end(&state, node).is_none());
                }
            }
        }
    }
}
