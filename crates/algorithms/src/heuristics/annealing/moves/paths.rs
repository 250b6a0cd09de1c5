//! Moves for designs with junctions: trails of whole paths that are removed and added in turn.

use super::candidates::CandidateLists;
use super::noise::Noise;
use super::shortest_paths::ShortestPaths;
use super::trails::{CurrentDesign, Move};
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
    /// Goes back to where the trail began.
    Return,
    /// Joins the pieces of the design by shortest paths, which may use the links just removed.
    Rejoin,
}

use PathAction::{Add, Close, Jump, Rejoin, Remove, Return, Stray};

/// Each shape is listed as often as it is tried.
const SHAPES: [&[PathAction]; 20] = [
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
    &[Remove, Rejoin],
    &[Remove, Remove, Rejoin],
    &[Remove, Remove, Remove, Rejoin],
    &[Remove, Remove, Return, Remove, Remove, Rejoin],
];

/// The probability that a removal stops at a junction which it leaves with one link.
const STOP_CHANCE: f64 = 0.25;

/// A path goes to one of so many nearest nodes, and most often to the first few.
const NEAREST: usize = 10;

/// The probability that a path keeps off the built links. Only such a path can run beside them.
const BYPASS_CHANCE: f64 = 0.25;

pub struct PathMoves<'a> {
    candidates: &'a CandidateLists,
    paths: ShortestPaths,
    has_built_links: bool,
    terminals: Vec<usize>,
}

impl<'a> PathMoves<'a> {
    pub fn new(network: &Network, candidates: &'a CandidateLists) -> Self {
        let has_built_links = network.links().iter().any(|link| link.built);
        Self {
            candidates,
            paths: ShortestPaths::new(network),
            has_built_links,
            terminals: network.terminals(),
        }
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
                Return => start,
                Rejoin => self.rejoin(state, rng, change).map(|()| node)?,
                Add | Stray | Close => self.add_path(state, action, [node, start], rng, change)?,
            };
        }
        Some(())
    }

    /// Grows a tree from a random terminal, along which the design's own links are free. `None` if the design
    /// is in one piece already.
    fn rejoin(
        &mut self,
        state: &mut CurrentDesign,
        rng: &mut Rng,
        change: &mut Move,
    ) -> Option<()> {
        trim(state, change)?;
        let (network, candidates, noise) =
            (state.network, self.candidates, Noise::draw(self.candidates, rng));
        let length = |link: usize| noise.length(network, link);
        let root = rng.choose(&self.terminals)?;
        let new = self.paths.join_pieces(
            (network, &state.around),
            root,
            |node| candidates.at[node].iter(),
            length,
        )?;
        new.iter().for_each(|&link| apply(state, change, link, true));
        (!new.is_empty()).then_some(())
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
        let noise = Noise::draw(candidates, rng);
        let bypasses = self.has_built_links && rng.chance(BYPASS_CHANCE);
        let length = |index: usize| match &network.links()[index] {
            link if link.built && link.reliability > 0.0 && !bypasses => 0.0,
            link if link.reliability == 0.0
                || state.design.contains(index)
                || change.touches(index) =>
            {
                f64::INFINITY
            }
            _ => noise.length(network, index),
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
        match state.dead_end(to.neighbour).filter(|_| goes_on) {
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
            if let Some(last) = state.dead_end(end) {
                (!change.touches(last.link)).then(|| apply(state, change, last.link, false))?;
            }
        }
        next += 1;
    }
    Some(())
}

fn apply(state: &mut CurrentDesign, change: &mut Move, link: usize, added: bool) {
    change.push_or_cancel(state.network, link, added);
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
                    prop_assert!(state.dead_end(node).is_none());
                }
            }
        }
    }
}
