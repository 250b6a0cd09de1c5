//! The design that windows are cut from, and that takes their changes.

use crate::Rng;
use crate::heuristics::annealing::landscape::Landscape;
use crate::heuristics::annealing::moves::CurrentDesign;
use crate::heuristics::annealing::risk::{LARGEST_CUT_OF_WHOLE, estimate_once, weak_cuts};
use crate::network::light_cuts::LightCut;
use crate::network::{Design, strength};

const NODES_PER_WINDOW: usize = 64;

/// Few of the nodes on routes are terminals, so a window needs more of them.
const NODES_PER_WINDOW_WITH_JUNCTIONS: usize = 128;

/// A window grows from the least visited of so many random nodes.
const DRAWS_PER_WINDOW: usize = 8;

/// A wide cut matters if, with one link less, it would fail once for so many times that the design may.
const WIDE_CUT_ODDS: f64 = 300.0;

pub(super) struct WholeDesign<'a> {
    pub landscape: Landscape<'a>,
    pub state: CurrentDesign<'a>,
    /// Cuts that a window's view of the outside could miss, the weakest first.
    pub wide_cuts: Vec<LightCut>,
    /// How many windows each node has been in. Only the nodes that are listed here join windows.
    visits: Vec<u32>,
}

impl<'a> WholeDesign<'a> {
    /// Windows take only the first so many nodes.
    pub fn new(landscape: Landscape<'a>, design: Design, movable: usize) -> Self {
        let state = CurrentDesign::new(landscape.problem, design);
        Self { landscape, state, wide_cuts: Vec::new(), visits: vec![0; movable] }
    }

    pub fn window_size(&self) -> usize {
        if self.state.network.model().has_junctions() {
            NODES_PER_WINDOW_WITH_JUNCTIONS
        } else {
            NODES_PER_WINDOW
        }
    }

    /// The risk, which is infinite if the design is in pieces. Also finds the wide cuts afresh.
    pub fn estimate(&mut self) -> f64 {
        let Landscape { problem, candidates, surrogate } = self.landscape;
        if problem.network().model().has_junctions() {
            // A window cannot see that it has left a route outside it as a dead end.
            self.state.drop_dead_ends();
        } else {
            let limit = strength(surrogate.threshold / WIDE_CUT_ODDS * candidates.unreliability);
            self.wide_cuts =
                weak_cuts(problem.network(), &self.state.design, limit, LARGEST_CUT_OF_WHOLE);
        }
        let wide: f64 = self.wide_cuts.iter().map(|cut| libm::exp(-cut.weight)).sum();
        estimate_once(&self.state, surrogate, LARGEST_CUT_OF_WHOLE)
            .map_or(f64::INFINITY, |it| it + wide)
    }

    /// Up to `count` windows with no node in common, each grown from a node with few visits.
    pub fn choose_windows(&mut self, count: usize, size: usize, rng: &mut Rng) -> Vec<Vec<usize>> {
        let (mut is_taken, mut windows) = (vec![false; self.visits.len()], Vec::new());
        for _ in 0..DRAWS_PER_WINDOW * count {
            let drawn = (0..DRAWS_PER_WINDOW)
                .map(|_| rng.below(is_taken.len()))
                .filter(|&it| !is_taken[it]);
            if let Some(first) =
                drawn.min_by_key(|&node| self.visits[node]).filter(|_| windows.len() < count)
            {
                windows.push(self.grow_window(first, size, &mut is_taken));
            }
        }
        windows
    }

    /// The nodes nearest to `first` by breadth-first search, among those that are not taken.
    pub fn grow_window(&mut self, first: usize, size: usize, is_taken: &mut [bool]) -> Vec<usize> {
        let (mut window, mut next) = (vec![first], 0);
        is_taken[first] = true;
        while let Some(&node) = window.get(next) {
            for to in self.state.around[node].iter().chain(&self.landscape.candidates.at[node]) {
                if window.len() < size && is_taken.get(to.neighbour) == Some(&false) {
                    is_taken[to.neighbour] = true;
                    window.push(to.neighbour);
                }
            }
            next += 1;
        }
        window.iter().for_each(|&node| self.visits[node] += 1);
        window
    }
}
