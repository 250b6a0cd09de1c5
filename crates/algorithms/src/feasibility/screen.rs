//! The cheap checks that come before sampling. A design that fails one cannot meet the target.

use super::{Counter, Tally};
use crate::Problem;
use crate::deadline::Deadline;
use crate::network::{Components, Design};
use crate::reliability::bound::UpperBound;

/// Below this many links, looking at the clock costs more than it can save.
const HUGE_DESIGN: usize = 1000;

pub(crate) struct Screen<'a> {
    problem: &'a Problem,
    bound: UpperBound,
    /// The chance that the terminals themselves work, which is a factor of every bound.
    terminals_work: f64,
    components: Components,
    deadline: Deadline,
    counter: Counter,
}

impl<'a> Screen<'a> {
    pub fn new(problem: &'a Problem, deadline: Deadline, tally: &Tally) -> Self {
        let bound = UpperBound::new(problem.network());
        let terminals_work = libm::exp(-problem.terminal_risk());
        Self {
            problem,
            bound,
            terminals_work,
            components: Components::default(),
            deadline,
            counter: tally.counter(),
        }
    }

    /// Ends a loop that adds links until the screens pass, which on a huge design can outlast the
    /// time limit. The run itself ends at its next evaluation.
    #[inline]
    pub fn is_out_of_time(&self, design: &Design) -> bool {
        design.links().len() > HUGE_DESIGN && self.deadline.check().is_err()
    }

    /// Whether the design joins all the terminals.
    #[inline]
    pub fn is_connected(&mut self, design: &Design) -> bool {
        self.counter.calls.connectivity_tests += 1;
        self.components.connect_terminals(self.problem.network(), design.links())
    }

    /// Into how many parts the design splits the terminals.
    pub fn count_parts(&mut self, design: &Design) -> usize {
        if self.is_connected(design) {
            1
        } else {
            self.components.count_with_terminals(self.problem.network())
        }
    }

    /// The stand-in for two-connectivity, given that the network is connected: no terminal has a degree below 2.
    pub fn has_enough_degree(&self, design: &Design) -> bool {
        !(0..design.degrees().len()).any(|node| design.is_underlinked(self.problem, node))
    }

    /// Whether Jan's bound reaches the target.
    #[inline]
    pub fn bound_admits(&mut self, design: &Design) -> bool {
        self.counter.calls.bounds += 1;
        self.problem
            .is_met_by(self.terminals_work * self.bound.published(self.problem.network(), design))
    }

    /// The same for designs that may have leaves, on which Jan's bound says next to nothing.
    #[inline]
    pub fn sharpened_bound_admits(&mut self, design: &Design) -> bool {
        self.problem.is_met_by(self.sharpened_bound(design))
    }

    #[inline]
    pub fn sharpened_bound(&mut self, design: &Design) -> f64 {
        self.counter.calls.bounds += 1;
        // The degrees say little of a service, whose sources need not be joined.
        if self.problem.has_service() {
            return self.terminals_work;
        }
        self.terminals_work * self.bound.sharpened(self.problem.network(), design)
    }

    pub fn passes(&mut self, design: &Design) -> bool {
        self.has_enough_degree(design) && self.bound_admits(design) && self.is_connected(design)
    }

    /// An upper bound on the design's reliability. It is 0 if the design is disconnected.
    pub fn upper_bound(&mut self, design: &Design) -> f64 {
        if self.is_connected(design) { self.sharpened_bound(design) } else { 0.0 }
    }
}
