//! One attempt at one target: the best design so far, and the proof.

use super::{Solution, Status};
use crate::branch_and_cut::BranchAndCut;
use crate::deadline::Deadline;
use crate::network::is_cheaper;
use crate::reliability::sampling::{self, Aim};
use crate::reliability::{Evidence, Monitor, System};
use crate::{Error, Found, Heuristic, Outcome, Problem, Settings};

/// The estimate that is reported aims for this precision, within a few tenths of a second.
const REPORTED_PRECISION: f64 = 0.02;
const REPORTING_DRAWS: f64 = 4e8;

/// It may run past a time limit by this share of it.
const REPORTING_TIME: f64 = 0.03;

pub(super) struct Attempt<'a> {
    pub problem: &'a Problem,
    pub settings: &'a Settings,
    pub deadline: Deadline,
    pub proof: BranchAndCut<'a>,
    pub best: Option<Found>,
    pub evaluations: u64,
}

impl Attempt<'_> {
    pub fn run(&mut self, heuristic: &Heuristic, settings: Settings) -> Result<(), Error> {
        self.hear(heuristic.run(self.problem, &self.aimed(settings))?);
        Ok(())
    }

    /// A run ends if it reaches the lower bound.
    pub fn aimed(&self, settings: Settings) -> Settings {
        Settings {
            known_optimum: settings.known_optimum.or(Some(self.proof.lower_bound())),
            ..settings
        }
    }

    pub fn hear(&mut self, outcome: Outcome) {
        self.evaluations += outcome.evaluations;
        self.consider(outcome.best);
    }

    pub fn explore(&mut self, subproblems: u64, share_of_time: f64) {
        self.proof.explore(subproblems, &self.deadline.share(share_of_time));
        let found = self.proof.found.take();
        self.consider(found);
    }

    pub fn consider(&mut self, found: Option<Found>) {
        let Some(found) = found else { return };
        if found.feasible {
            self.proof.improve_on(&found);
        }
        let beats = |best: &Found| {
            if found.feasible == best.feasible {
                is_cheaper(found.cost, best.cost)
            } else {
                found.feasible
            }
        };
        if self.best.as_ref().is_none_or(beats) {
            self.best = Some(found);
        }
    }

    pub fn is_proven(&self) -> bool {
        let best = self.best.as_ref().filter(|best| best.feasible);
        !is_cheaper(self.proof.lower_bound(), best.map_or(f64::INFINITY, |best| best.cost))
    }

    /// A design far above its target is certified by samples that may show no failure at all, so
    /// the value to report may need more.
    pub fn refine_estimate(&mut self) {
        let Some(Found { links, evidence: Evidence::Sampled { estimate, lower_bound }, .. }) =
            &mut self.best
        else {
            return;
        };
        if estimate.precision() <= REPORTED_PRECISION {
            return;
        }
        let Settings { seed, parallel, time_limit, .. } = *self.settings;
        let aim = Aim {
            precision: REPORTED_PRECISION,
            most_draws: REPORTING_DRAWS,
            seed: !seed,
            parallel,
        };
        let deadline = Deadline::new(time_limit.map(|limit| limit.mul_f64(REPORTING_TIME)), None);
        let system = System::of_links(self.problem.network(), links);
        let fresh = sampling::estimate(&system, &aim, &Monitor { deadline, progress: None });
        if fresh.precision() < estimate.precision() && fresh.reliability().value() >= *lower_bound {
            *estimate = fresh;
        }
    }

    pub fn conclude(self) -> Solution {
        let status = match &self.best {
            // A proof cannot rest on samples.
            Some(Found { feasible: true, evidence: Evidence::Exact(_), .. })
                if self.is_proven() =>
            {
                Status::Optimal
            }
            Some(Found { feasible: true, .. }) => Status::Feasible,
            _ if self.is_proven() => Status::Infeasible,
            _ => Status::Unknown,
        };
        let lower_bound = match &self.best {
            Some(best) if status == Status::Optimal => best.cost,
            _ => self.proof.lower_bound(),
        };
        Solution {
            status,
            best: self.best,
            lower_bound,
            obstacle: None,
            evaluations: self.evaluations,
            subproblems: self.proof.explored,
        }
    }
}
