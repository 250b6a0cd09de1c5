//! Moves: trails of links that are removed and added in turn.

use super::candidates::CandidateLists;
use crate::network::{Design, Incidence};
use crate::{Network, Problem, Rng};

/// What one step along a trail does.
#[derive(Clone, Copy)]
enum LinkAction {
    Remove,
    Add,
    /// Adds the link back to where the trail began.
    Close,
    /// Goes on from any node.
    Jump,
}

use LinkAction::{Add, Close, Jump, Remove};

/// Each shape is listed as often as it is tried.
const SHAPES: [&[LinkAction]; 16] = [
    &[Add],
    &[Remove],
    &[Remove, Jump, Add],
    &[Remove, Add],
    &[Remove, Add],
    &[Remove, Add],
    &[Remove, Add],
    &[Remove, Add, Remove],
    &[Add, Remove, Add],
    &[Remove, Add, Remove, Add],
    &[Remove, Add, Remove, Add],
    &[Remove, Add, Remove, Close],
    &[Remove, Add, Remove, Close],
    &[Remove, Add, Remove, Close],
    &[Remove, Add, Remove, Add, Remove, Close],
    &[Remove, Add, Remove, Add, Remove, Add],
];

/// One addition in so many takes any link, so that every design stays within reach.
const ANY_LINK_ONE_IN: u64 = 64;

/// Links to change, each marked true if it is added.
#[derive(Default)]
pub struct Move {
    steps: Vec<(usize, bool)>,
    pub change_in_cost: f64,
}

impl Move {
    #[inline]
    pub fn steps(&self) -> &[(usize, bool)] {
        &self.steps
    }

    #[inline]
    pub fn clear(&mut self) {
        self.steps.clear();
        self.change_in_cost = 0.0;
    }

    #[inline]
    pub fn touches(&self, link: usize) -> bool {
        self.steps.iter().any(|step| step.0 == link)
    }

    #[inline]
    pub fn push(&mut self, network: &Network, link: usize, added: bool) {
        self.steps.push((link, added));
        let cost = network.links()[link].cost;
        self.change_in_cost += if added { cost } else { -cost };
    }

    /// The same, but a step that undoes an earlier one cancels it.
    pub fn push_or_cancel(&mut self, network: &Network, link: usize, added: bool) {
        let earlier = self.steps.iter().position(|&step| step == (link, !added));
        self.push(network, link, added);
        if let Some(earlier) = earlier {
            self.steps.pop();
            self.steps.remove(earlier);
        }
    }
}

/// The design that a chain is at, with its working links listed by node.
pub struct CurrentDesign<'a> {
    pub network: &'a Network,
    pub design: Design,
    pub around: Vec<Vec<Incidence>>,
}

impl<'a> CurrentDesign<'a> {
    pub fn new(problem: &'a Problem, design: Design) -> Self {
        let network = problem.network();
        let mut state = Self { network, around: vec![Vec::new(); network.nodes()], design };
        for link in state.design.sorted_links() {
            if network.links()[link].reliability > 0.0 {
                state.relink(link, true);
            }
        }
        state
    }

    /// Makes `change` a random move; `None` if the trail ran into a link that it cannot change.
    #[inline]
    pub fn propose(
        &self,
        candidates: &CandidateLists,
        rng: &mut Rng,
        change: &mut Move,
    ) -> Option<()> {
        let start = rng.below(self.around.len());
        let mut node = start;
        change.clear();
        for step in SHAPES[rng.below(SHAPES.len())] {
            let (to, added) = match step {
                Remove => (self.draw_removal(node, rng)?, false),
                Add => (self.draw_addition(node, candidates, rng)?, true),
                Close => {
                    (Incidence { neighbour: start, link: candidates.between(node, start)? }, true)
                }
                Jump => {
                    node = rng.below(self.around.len());
                    continue;
                }
            };
            if self.design.contains(to.link) == added || change.touches(to.link) {
                return None;
            }
            change.push(self.network, to.link, added);
            node = to.neighbour;
        }
        Some(())
    }

    /// The dearer of two of the node's links.
    #[inline]
    pub fn draw_removal(&self, node: usize, rng: &mut Rng) -> Option<Incidence> {
        let links = self.network.links();
        let (one, other) = (rng.choose(&self.around[node])?, rng.choose(&self.around[node])?);
        let dearer = if links[one.link].cost >= links[other.link].cost { one } else { other };
        (!links[dearer.link].built).then_some(dearer)
    }

    /// Mostly one of the node's cheapest free links, and now and then any link.
    #[inline]
    fn draw_addition(
        &self,
        node: usize,
        candidates: &CandidateLists,
        rng: &mut Rng,
    ) -> Option<Incidence> {
        let bits = rng.bits();
        if bits.is_multiple_of(ANY_LINK_ONE_IN) {
            let any = rng.choose(self.network.incident(node));
            return any.filter(|to| self.network.links()[to.link].reliability > 0.0);
        }
        let at = &candidates.at[node];
        // The least of three uniform draws leans towards the front of the list.
        let draw = |shift: u32| ((bits >> shift & 0xFFFF) as usize * at.len()) >> 16;
        at[draw(16).min(draw(32)).min(draw(48))..]
            .iter()
            .copied()
            .find(|to| !self.design.contains(to.link))
    }

    /// Makes or takes back a move in `around` alone, which is all that an estimate reads.
    #[inline]
    pub fn try_out(&mut self, change: &Move, forwards: bool) {
        change.steps().iter().for_each(|&(link, added)| self.relink(link, added == forwards));
    }

    /// Completes a move that has been tried out.
    pub fn commit(&mut self, change: &Move) {
        for &(link, added) in change.steps() {
            if added {
                self.design.add(self.network, link);
            } else {
                self.design.remove(self.network, link);
            }
        }
    }

    /// Makes many changes at once. Each link is marked true if it is added.
    pub fn apply(&mut self, steps: &[(usize, bool)]) {
        steps.iter().for_each(|&(link, added)| self.relink(link, added));
        self.design.change(self.network, steps);
    }

    /// Adds those of the links that the design lacks.
    pub fn add_all(&mut self, links: &[usize]) {
        let new = links.iter().filter(|&&link| !self.design.contains(link));
        self.apply(&new.map(|&link| (link, true)).collect::<Vec<_>>());
    }

    /// A junction's only link, unless that is built.
    pub fn dead_end(&self, node: usize) -> Option<Incidence> {
        let [only] = <[_; 1]>::try_from(&self.around[node][..]).ok()?;
        (!self.network.model().is_terminal(node) && !self.network.links()[only.link].built)
            .then_some(only)
    }

    /// Removes the new links that lead only to junctions.
    pub fn drop_dead_ends(&mut self) {
        let mut steps = Vec::new();
        for mut node in 0..self.around.len() {
            while let Some(only) = self.dead_end(node) {
                self.relink(only.link, false);
                steps.push((only.link, false));
                node = only.neighbour;
            }
        }
        self.design.change(self.network, &steps);
    }

    #[inline]
    pub fn relink(&mut self, link: usize, present: bool) {
        let [source, target] = self.network.links()[link].ends;
        for (node, neighbour) in [(source, target), (target, source)] {
            if present {
                self.around[node].push(Incidence { neighbour, link });
            } else {
                self.around[node].retain(|to| to.link != link);
            }
        }
    }
}
