//! One run: its budget, and the best design so far.

use std::convert::Infallible;

use super::{Improvement, Outcome, Settings};
use crate::deadline::Deadline;
use crate::feasibility::{Decision, Found, Screen, Verifier};
use crate::network::{Design, is_cheaper};
use crate::{Problem, Rng, Stop};

/// A way to search. It never returns by itself: `?` on a call to [`Search`] ends the run.
pub(crate) trait Algorithm: std::fmt::Debug + Send + Sync {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop>;

    /// How many designs it holds at once, so that a hopeless size is refused at the start.
    fn population(&self, _nodes: usize) -> usize {
        1
    }
}

/// The state of one run.
pub(crate) struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    deadline: Deadline,
    started: cpu_time::ThreadTime,
    verifier: Verifier<'a>,
    evaluations: u64,
    best: Option<Design>,
    best_cost: f64,
    trace: Vec<Improvement>,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, settings: &'a Settings, rng: &mut Rng) -> Self {
        let deadline = settings.deadline();
        Self {
            problem,
            settings,
            started: cpu_time::ThreadTime::now(),
            verifier: Verifier::new(
                problem,
                [rng.bits(), rng.bits()],
                deadline.clone(),
                settings.parallel,
            ),
            deadline,
            evaluations: 0,
            best: None,
            best_cost: f64::INFINITY,
            trace: Vec::new(),
        }
    }

    #[inline]
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    pub fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    pub fn verifier(&mut self) -> &mut Verifier<'a> {
        &mut self.verifier
    }

    /// The evaluations that the budget still allows.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.settings.evaluations.unwrap_or(u64::MAX) - self.evaluations
    }

    /// Counts one candidate network, or ends the run if there is no budget or time for it.
    #[inline]
    pub fn count_evaluation(&mut self) -> Result<(), Stop> {
        self.may_go_on()?;
        self.evaluations += 1;
        Ok(())
    }

    /// Counts candidates after the fact; the caller has kept within [`Self::remaining`].
    pub fn count_evaluations(&mut self, count: u64) {
        debug_assert!(count <= self.remaining());
        self.evaluations += count;
    }

    #[inline]
    pub fn may_go_on(&self) -> Result<(), Stop> {
        if self.remaining() == 0 { Err(Stop::Budget) } else { self.deadline.check() }
    }

    /// The cost of the best design so far, or infinity.
    #[inline]
    pub fn best_cost(&self) -> f64 {
        self.best_cost
    }

    #[inline]
    pub fn would_improve(&self, design: &Design) -> bool {
        is_cheaper(design.cost(), self.best_cost)
    }

    pub fn screen(&self) -> Screen<'a> {
        Screen::new(self.problem, self.deadline.clone())
    }

    /// Tests a would-be best design by the run's acceptance rule, and keeps it if it passes.
    #[inline]
    pub fn test(&mut self, design: &Design) -> Result<Decision, Stop> {
        let decision = self.settings.acceptance.test(design, &mut self.verifier);
        self.conclude(design, decision)
    }

    /// The reliability of any candidate. A would-be best is also kept if it passes.
    pub fn measure(&mut self, design: &Design) -> Result<f64, Stop> {
        let acceptance = self.settings.acceptance;
        if !self.would_improve(design) {
            return Ok(acceptance.measure(design, &mut self.verifier));
        }
        let decision = acceptance.test_afresh(design, &mut self.verifier);
        Ok(self.conclude(design, decision)?.reliability)
    }

    #[inline]
    fn conclude(&mut self, design: &Design, decision: Decision) -> Result<Decision, Stop> {
        if decision.passes && self.would_improve(design) {
            self.accept(design)?;
        } else {
            self.deadline.check()?;
        }
        Ok(decision)
    }

    fn accept(&mut self, design: &Design) -> Result<(), Stop> {
        self.best_cost = self.problem.network().cost_of(&design.sorted_links());
        self.best = Some(design.clone());
        let seconds = self.started.elapsed().as_secs_f64();
        self.trace.push(Improvement {
            evaluations: self.evaluations,
            seconds,
            cost: self.best_cost,
        });
        self.settings.announce(self.best_cost);
        match self.settings.known_optimum {
            Some(optimum) if !is_cheaper(optimum, self.best_cost) => Err(Stop::Reference),
            _ => Ok(()),
        }
    }

    pub fn finish(mut self, stop: Stop) -> Outcome {
        let seconds = self.started.elapsed().as_secs_f64();
        let best = self
            .best
            .map(|design| Found::new(self.problem, &design, self.verifier.best_evidence(&design)));
        Outcome { best, stop, evaluations: self.evaluations, seconds, trace: self.trace }
    }
}
