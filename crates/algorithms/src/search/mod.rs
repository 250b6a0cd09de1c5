//! What all algorithms share: the budget, acceptance, and the best design so far.

mod outcome;
mod parameter;
mod settings;

use std::convert::Infallible;

pub use outcome::{Found, Improvement, Outcome, Stop};
pub(crate) use parameter::{Parameter, Range, Values};
pub(crate) use settings::Deadline;
pub use settings::Settings;

use crate::feasibility::{Acceptance, Verifier};
use crate::network::Design;
use crate::reliability::Sampler;
use crate::{Problem, Rng};

/// The samples behind one estimate (section 4.2).
const SAMPLES: u64 = 3000;

/// A way to search. It never returns by itself: `?` on a call to [`Search`] ends the run.
pub(crate) trait Algorithm: std::fmt::Debug + Send + Sync {
    fn search(&self, search: &mut Search, rng: &mut Rng) -> Result<Infallible, Stop>;

    /// How many designs it holds at once, so that a hopeless size is refused at the start.
    fn population(&self, _nodes: usize) -> usize {
        1
    }
}

/// Whether `cost` is below `other` by more than the rounding of a sum.
#[inline]
pub(crate) fn is_cheaper(cost: f64, other: f64) -> bool {
    cost < other * (1.0 - 4e-15)
}

/// What a test made of a design.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict {
    pub accepted: bool,
    /// The estimate, or the exact value where that decided.
    pub reliability: f64,
}

/// The state of one run.
pub(crate) struct Search<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    deadline: Deadline,
    started: cpu_time::ThreadTime,
    sampler: Sampler,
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
            sampler: Sampler::new(rng.bits()),
            verifier: Verifier::new(problem, rng.bits(), deadline.clone(), settings.parallel),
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

    /// Tests a would-be best design by the run's acceptance rule, and keeps it if it passes.
    #[inline]
    pub fn test(&mut self, design: &Design) -> Result<Verdict, Stop> {
        let verdict = match self.settings.acceptance {
            Acceptance::Exact => self.verify(design),
            Acceptance::Confirmed => match self.verifier.known(design) {
                Some(known) if !self.problem.is_met_by(known.assured()) => {
                    Verdict { accepted: false, reliability: known.value() }
                }
                Some(_) => self.sample_and_confirm(design),
                None => {
                    let verdict = self.sample_and_confirm(design);
                    if !verdict.accepted {
                        self.verifier.learn_if_cheap(design);
                    }
                    verdict
                }
            },
            Acceptance::MonteCarlo => self.sample_and_confirm(design),
        };
        self.conclude(design, verdict)
    }

    /// Evaluates any candidate, would-be best or not, as Kroese's CE and SDA do.
    pub fn evaluate(&mut self, design: &Design) -> Result<f64, Stop> {
        let verdict = match (self.settings.acceptance, self.would_improve(design)) {
            (Acceptance::Exact, true) => self.verify(design),
            (Acceptance::Exact, false) => {
                let exact = self.verifier.quickly(design).map(|known| known.value());
                return Ok(exact.unwrap_or_else(|| self.sample(design)));
            }
            (_, true) => self.sample_and_confirm(design),
            (_, false) => return Ok(self.sample(design)),
        };
        Ok(self.conclude(design, verdict)?.reliability)
    }

    fn sample(&mut self, design: &Design) -> f64 {
        self.sampler.of_links(self.problem.network(), design.links(), SAMPLES).reliability().value()
    }

    #[inline]
    fn verify(&mut self, design: &Design) -> Verdict {
        let evidence = self.verifier.verify(design);
        let accepted = self.problem.is_met_by(evidence.assured());
        Verdict { accepted, reliability: evidence.value() }
    }

    fn sample_and_confirm(&mut self, design: &Design) -> Verdict {
        let reliability = self.sample(design);
        let sampled = Verdict { accepted: self.problem.is_met_by(reliability), reliability };
        if sampled.accepted && self.settings.acceptance == Acceptance::Confirmed {
            self.verify(design)
        } else {
            sampled
        }
    }

    #[inline]
    fn conclude(&mut self, design: &Design, verdict: Verdict) -> Result<Verdict, Stop> {
        if verdict.accepted && self.would_improve(design) {
            self.accept(design)?;
        } else {
            self.deadline.check()?;
        }
        Ok(verdict)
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
        let best = self.best.map(|design| self.verifier.describe(&design));
        Outcome { best, stop, evaluations: self.evaluations, seconds, trace: self.trace }
    }
}
