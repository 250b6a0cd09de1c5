//! One run: its budget, and the best design so far.

use std::sync::Arc;
use std::time::Duration;

use super::{Evaluation, Improvement, Outcome, Settings};
use crate::clock::{CpuBudget, thread_time};
use crate::deadline::Deadline;
use crate::feasibility::{Decision, Found, Screen, Tally, Verifier};
use crate::network::{Design, is_cheaper};
use crate::{Acceptance, Problem, Rng, Stop};

/// The state of one run, as its algorithm sees it.
pub struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    acceptance: Acceptance,
    deadline: Deadline,
    /// The thread's time and the run's own, when the run's clock was last set.
    clock: [Duration; 2],
    verifier: Verifier<'a>,
    /// The screen behind the public tools is made when one is first used.
    pub(super) own_screen: Option<Screen<'a>>,
    tally: Tally,
    evaluations: u64,
    /// A replay ends at these. Unlike the budget, they are hidden from the algorithm.
    last_evaluation: u64,
    last_improvement: usize,
    best: Option<Design>,
    best_cost: f64,
    best_unreliability: f64,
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
        let (mut rng, mut deadline) = (Rng::new(settings.seed), settings.deadline());
        let (clock, tally) = ([thread_time(), Duration::ZERO], Tally::default());
        deadline.cpu_budget = settings.cpu_time_limit.map(|time| Arc::new(CpuBudget::new(time)));
        let Settings { parallel, error_rate, estimator, samples, .. } = *settings;
        let seeds = [rng.bits(), rng.bits()];
        let mut verifier =
            Verifier::new(problem, seeds, deadline.clone(), parallel, error_rate, &tally);
        (verifier.sampling.estimator, verifier.sampling.samples) = (estimator, samples.max(1));
        let (last_evaluation, last_improvement) =
            settings.replay_until.unwrap_or((u64::MAX, usize::MAX));
        let search = Self {
            problem,
            settings,
            // The paper's estimate knows nothing of sites.
            acceptance: if verifier.problem().has_service() {
                Acceptance::Exact
            } else {
                settings.acceptance
            },
            clock,
            verifier,
            own_screen: None,
            tally,
            deadline,
            evaluations: 0,
            last_evaluation,
            last_improvement,
            best: None,
            best_cost: f64::INFINITY,
            best_unreliability: f64::INFINITY,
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

    /// The unreliability by which the best design so far was accepted, or infinity.
    pub fn best_unreliability(&self) -> f64 {
        self.best_unreliability
    }

    pub(crate) fn best_design(&self) -> Option<&Design> {
        self.best.as_ref()
    }

    /// The CPU time that this thread has spent on the run; on Windows, the wall-clock time.
    pub fn elapsed(&self) -> Duration {
        let [of_thread, of_run] = self.clock;
        of_run + thread_time().saturating_sub(of_thread)
    }

    /// Sets the run's clock, which goes on from there. This is for a caller whose algorithm spends its
    /// time in another process.
    pub fn set_elapsed(&mut self, elapsed: Duration) {
        self.clock = [thread_time(), elapsed];
        if let Some((budget, limit)) =
            self.deadline.cpu_budget.as_ref().zip(self.settings.cpu_time_limit)
        {
            budget.set_time_left(limit.saturating_sub(elapsed));
        }
    }

    /// Why the run is over, if it is.
    #[inline]
    pub fn may_go_on(&self) -> Result<(), Stop> {
        if self.has_reached_optimum {
            Err(Stop::Reference)
        } else if self.remaining() == 0 {
            Err(Stop::Budget)
        } else if self.evaluations >= self.last_evaluation
            && self.trace.len() >= self.last_improvement
        {
            Err(Stop::TimeLimit)
        } else {
            self.deadline.check()
        }
    }

    /// Spends one evaluation on the design with these links and the built ones, and keeps it if it
    /// is accepted and the best yet. Fails, with nothing spent, if the run is over.
    ///
    /// # Panics
    ///
    /// If a link is not an index into the problem's links.
    pub fn evaluate(&mut self, links: &[usize]) -> Result<Evaluation, Stop> {
        let design = self.design(links)?;
        self.count_evaluation()?;
        let (acceptance, improves) = (self.acceptance, self.would_improve(&design));
        let decision = if self.problem.budget().is_some() {
            self.compare(&design, true)
        } else if improves {
            acceptance.test(&design, &mut self.verifier)
        } else {
            acceptance.test_cheaply(&design, &mut self.verifier)
        };
        // An evaluation that outlasts the budget is not counted, so that the others replay the run.
        if improves && let Err(stop) = self.check_time() {
            self.evaluations -= 1;
            return Err(stop);
        }
        if improves && decision.passes {
            self.accept(&design, decision);
        }
        Ok(self.evaluation(&design, decision))
    }

    /// Evaluates the designs in order, as [`Self::evaluate`] does. Fails if the run ends before the last.
    pub fn evaluate_all(
        &mut self,
        designs: &[impl AsRef<[usize]>],
    ) -> Result<Vec<Evaluation>, Stop> {
        designs.iter().map(|links| self.evaluate(links.as_ref())).collect()
    }

    /// The design that a user's algorithm names, unless the run is over.
    pub(super) fn design(&self, links: &[usize]) -> Result<Design, Stop> {
        let count = self.problem.network().links().len();
        if let Some(link) = links.iter().find(|&&link| link >= count) {
            panic!("there is no link {link}; the {count} links are numbered from 0");
        }
        self.may_go_on()?;
        // In ascending order, so that neither sums nor samples depend on the order given.
        let mut links = links.to_vec();
        links.sort_unstable();
        Ok(Design::with_links(self.problem, links))
    }

    pub(super) fn evaluation(&self, design: &Design, decision: Decision) -> Evaluation {
        let Decision { passes, reliability, unreliability, is_exact } = decision;
        let (problem, is_affordable) = (self.problem, self.problem.affords(design.cost()));
        let (feasible, allowed) = match problem.budget() {
            None => (passes, 1.0 - problem.least_reliability()),
            Some(_) => (is_affordable && problem.is_met_by(reliability), self.best_unreliability),
        };
        let is_doubtful = || decision.refuses_on_estimate(design, allowed, &self.verifier);
        Evaluation {
            cost: problem.network().cost_of(&design.sorted_links()),
            reliability,
            unreliability,
            is_exact,
            feasible,
            refused_on_estimate: is_affordable && reliability > 0.0 && is_doubtful(),
        }
    }

    pub(crate) fn tally(&self) -> &Tally {
        &self.tally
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
        if self.evaluations >= self.last_evaluation {
            return Err(Stop::TimeLimit);
        }
        self.evaluations += 1;
        Ok(())
    }

    /// Counts candidates after the fact; the caller has kept within [`Self::remaining`].
    pub(crate) fn count_evaluations(&mut self, count: u64) {
        debug_assert!(count <= self.remaining());
        self.evaluations = (self.evaluations + count).min(self.last_evaluation);
    }

    /// Fails if it is too late for a design to count. The time limit on the wall clock does not make it so.
    #[inline]
    pub(crate) fn check_time(&self) -> Result<(), Stop> {
        self.deadline.check_cpu_budget()
    }

    /// Whether the design's cost would let it be the best.
    #[inline]
    pub(crate) fn would_improve(&self, design: &Design) -> bool {
        match self.problem.budget() {
            None => is_cheaper(design.cost(), self.best_cost),
            Some(_) => self.problem.affords(design.cost()),
        }
    }

    pub(crate) fn screen(&self) -> Screen<'a> {
        Screen::new(self.problem, self.deadline.clone(), &self.tally)
    }

    /// Tests a would-be best design by the run's acceptance rule, and keeps it if it passes.
    #[inline]
    pub(crate) fn test(&mut self, design: &Design) -> Result<Decision, Stop> {
        if self.problem.budget().is_some() {
            return self.rate(design, true);
        }
        let decision = self.acceptance.test(design, &mut self.verifier);
        self.conclude(design, decision)
    }

    /// Under a budget, gives any candidate's reliability, and keeps it if it is the best yet.
    pub(crate) fn rate(&mut self, design: &Design, skips_known: bool) -> Result<Decision, Stop> {
        let decision = self.compare(design, skips_known);
        self.conclude(design, decision)
    }

    fn compare(&mut self, design: &Design, skips_known: bool) -> Decision {
        let to_beat = if self.would_improve(design) { self.best_unreliability } else { 0.0 };
        self.acceptance.compare(design, to_beat, skips_known, &mut self.verifier)
    }

    /// The reliability of any candidate. A would-be best is also kept if it passes.
    pub(crate) fn measure(&mut self, design: &Design) -> Result<f64, Stop> {
        let acceptance = self.acceptance;
        if !self.would_improve(design) {
            return Ok(acceptance.measure(design, &mut self.verifier));
        }
        let decision = acceptance.test_afresh(design, &mut self.verifier);
        Ok(self.conclude(design, decision)?.reliability)
    }

    #[inline]
    fn conclude(&mut self, design: &Design, decision: Decision) -> Result<Decision, Stop> {
        if decision.passes && self.would_improve(design) {
            self.check_time()?;
            if self.trace.len() >= self.last_improvement {
                return Err(Stop::TimeLimit);
            }
            self.accept(design, decision);
        } else {
            self.deadline.check()?;
        }
        if self.has_reached_optimum { Err(Stop::Reference) } else { Ok(decision) }
    }

    fn accept(&mut self, design: &Design, Decision { unreliability, is_exact, .. }: Decision) {
        self.best_unreliability = unreliability;
        self.best_cost = self.problem.network().cost_of(&design.sorted_links());
        self.best = Some(design.clone());
        let seconds = self.elapsed().as_secs_f64();
        self.trace.push(Improvement {
            evaluations: self.evaluations,
            seconds,
            cost: self.best_cost,
            unreliability,
        });
        self.settings.announce(self.best_cost);
        self.has_reached_optimum =
            self.settings.known_optimum.is_some_and(|optimum| match self.problem.budget() {
                None => !is_cheaper(optimum, self.best_cost),
                Some(_) => is_exact && unreliability <= optimum * (1.0 + Problem::EQUAL_SHARE),
            });
    }

    /// Ends a run that [`Self::start`] began.
    pub fn finish(mut self) -> Outcome {
        let stop = self.may_go_on().err().unwrap_or(Stop::Finished);
        // A run that its time has ended only frees its memory afterwards, which can take long.
        let after =
            self.deadline.cpu_budget.as_ref().map_or(Duration::ZERO, |it| it.time_since_spent());
        let seconds = self.elapsed().saturating_sub(after).as_secs_f64();
        // Reporting on the best design is no part of the run.
        let calls = self.verifier.counter.calls;
        self.deadline.cpu_budget.iter().for_each(|budget| budget.set_time_left(Duration::MAX));
        let best = self.best.map(|design| {
            let standing = self.verifier.best_evidence(&design);
            Found::verified(&self.verifier, &design, standing)
        });
        self.verifier.counter.calls = calls;
        drop((self.verifier, self.own_screen));
        let (evaluations, calls) = (self.evaluations, self.tally.total());
        Outcome { best, stop, evaluations, calls, seconds, trace: self.trace }
    }
}
