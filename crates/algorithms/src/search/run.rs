//! One run: its budget, and the best design so far.

use std::time::Duration;

use super::clock::Clock;
use super::{Evaluation, Improvement, Outcome, Settings};
use crate::deadline::Deadline;
use crate::feasibility::{Decision, Found, Screen, Verifier};
use crate::network::{Design, is_cheaper};
use crate::{Problem, Rng, Stop};

/// The state of one run, as its algorithm sees it.
pub struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    deadline: Deadline,
    started: Clock,
    verifier: Verifier<'a>,
    evaluations: u64,
    best: Option<Design>,
    best_cost: f64,
    has_reached_optimum: bool,
    trace: Vec<Improvement>,
}

impl<'a> Search<'a> {
    /// Makes one run of `algorithm`, which need not be in a registry. The outcome's [`Stop`] is
    /// worked out here, whatever the algorithm returns.
    pub fn run(
        problem: &'a Problem,
        settings: &'a Settings,
        algorithm: impl FnOnce(&mut Self, &mut Rng) -> Result<(), Stop>,
    ) -> Outcome {
        let (mut search, mut rng) = Self::start(problem, settings);
        let _ = algorithm(&mut search, &mut rng);
        search.finish()
    }

    /// Begins a run that the caller drives, and ends on the same thread with [`Self::finish`].
    pub fn start(problem: &'a Problem, settings: &'a Settings) -> (Self, Rng) {
        let (mut rng, deadline) = (Rng::new(settings.seed), settings.deadline());
        let seeds = [rng.bits(), rng.bits()];
        let search = Self {
            problem,
            settings,
            started: Clock::now(),
            verifier: Verifier::new(
                problem,
                seeds,
                deadline.clone(),
                settings.parallel,
                settings.error_rate,
            ),
            deadline,
            evaluations: 0,
            best: None,
            best_cost: f64::INFINITY,
            has_reached_optimum: false,
            trace: Vec::new(),
        };
        (search, rng)
    }

    /// The problem to solve.
    #[inline]
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The cost of the best design so far, or infinity.
    #[inline]
    pub fn best_cost(&self) -> f64 {
        self.best_cost
    }

    /// The CPU time that this thread has spent on the run; on Windows, the wall-clock time.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Why the run is over, if it is.
    #[inline]
    pub fn may_go_on(&self) -> Result<(), Stop> {
        if self.has_reached_optimum {
            Err(Stop::Reference)
        } else if self.remaining() == 0 {
            Err(Stop::Budget)
        } else {
            self.deadline.check()
        }
    }

    /// Spends one evaluation on the design with these links and the built ones, and keeps it if it
    /// is accepted and the cheapest yet. Fails, with nothing spent, if the run is over.
    ///
    /// # Panics
    ///
    /// If a link is not an index into the problem's links.
    pub fn evaluate(&mut self, links: &[usize]) -> Result<Evaluation, Stop> {
        let network = self.problem.network();
        let count = network.links().len();
        if let Some(link) = links.iter().find(|&&link| link >= count) {
            panic!("there is no link {link}; the {count} links are numbered from 0");
        }
        self.count_evaluation()?;
        // In ascending order, so that neither sums nor samples depend on the order given.
        let mut links = links.to_vec();
        links.sort_unstable();
        let design = Design::with_links(self.problem, links);
        let (acceptance, improves) = (self.settings.acceptance, self.would_improve(&design));
        let Decision { passes, reliability, is_exact } = if improves {
            acceptance.test(&design, &mut self.verifier)
        } else {
            acceptance.test_cheaply(&design, &mut self.verifier)
        };
        if improves && passes {
            self.accept(&design);
        }
        let cost = network.cost_of(&design.sorted_links());
        Ok(Evaluation { cost, reliability, is_exact, feasible: passes })
    }

    pub(crate) fn settings(&self) -> &'a Settings {
        self.settings
    }

    pub(crate) fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    pub(crate) fn verifier(&mut self) -> &mut Verifier<'a> {
        &mut self.verifier
    }

    /// The evaluations that the budget still allows.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.settings.evaluations.unwrap_or(u64::MAX) - self.evaluations
    }

    /// Counts one candidate network, or ends the run if there is no budget or time for it.
    #[inline]
    pub(crate) fn count_evaluation(&mut self) -> Result<(), Stop> {
        self.may_go_on()?;
        self.evaluations += 1;
        Ok(())
    }

    /// Counts candidates after the fact; the caller has kept within [`Self::remaining`].
    pub(crate) fn count_evaluations(&mut self, count: u64) {
        debug_assert!(count <= self.remaining());
        self.evaluations += count;
    }

    #[inline]
    pub(crate) fn would_improve(&self, design: &Design) -> bool {
        is_cheaper(design.cost(), self.best_cost)
    }

    pub(crate) fn screen(&self) -> Screen<'a> {
        Screen::new(self.problem, self.deadline.clone())
    }

    /// Tests a would-be best design by the run's acceptance rule, and keeps it if it passes.
    #[inline]
    pub(crate) fn test(&mut self, design: &Design) -> Result<Decision, Stop> {
        let decision = self.settings.acceptance.test(design, &mut self.verifier);
        self.conclude(design, decision)
    }

    /// The reliability of any candidate. A would-be best is also kept if it passes.
    pub(crate) fn measure(&mut self, design: &Design) -> Result<f64, Stop> {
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
            self.accept(design);
        } else {
            self.deadline.check()?;
        }
        if self.has_reached_optimum { Err(Stop::Reference) } else { Ok(decision) }
    }

    fn accept(&mut self, design: &Design) {
        self.best_cost = self.problem.network().cost_of(&design.sorted_links());
        self.best = Some(design.clone());
        let seconds = self.elapsed().as_secs_f64();
        self.trace.push(Improvement {
            evaluations: self.evaluations,
            seconds,
            cost: self.best_cost,
        });
        self.settings.announce(self.best_cost);
        self.has_reached_optimum =
            self.settings.known_optimum.is_some_and(|optimum| !is_cheaper(optimum, self.best_cost));
    }

    /// Ends a run that [`Self::start`] began.
    pub fn finish(mut self) -> Outcome {
        let stop = self.may_go_on().err().unwrap_or(Stop::Finished);
        let seconds = self.elapsed().as_secs_f64();
        let best = self
            .best
            .map(|design| Found::new(self.problem, &design, self.verifier.best_evidence(&design)));
        Outcome { best, stop, evaluations: self.evaluations, seconds, trace: self.trace }
    }
}
