//! Certificates of feasibility by sampling, for designs too large to evaluate exactly.
//!
//! Pilot samples only decide whether a design is worth a test. A test draws fresh samples, and the
//! k-th test of a run may err with probability a / (k (k + 1)). These sum to less than the run's
//! error rate a, which thus covers every certificate of the run, however the search chose them.

use std::time::{Duration, Instant};

use super::sampling_plan::SamplingPlan;
use super::standing::standing;
use crate::deadline::Deadline;
use crate::reliability::sampled::batches::{self, Aim};
use crate::reliability::sampled::sites::{FEWEST_SAMPLES, SiteSampling};
use crate::reliability::{
    Availabilities, Estimate, Estimator, Evidence, Monitor, Reliability, ServiceModel, System,
};
use crate::{Problem, Rng};

/// Effort is counted in draws: crude samples times their links. These are the draws of the largest
/// test, unless the algorithm says otherwise.
const USUAL_EFFORT: f64 = 5e8;

/// A pilot ends the attempt if it puts the design below the target at this error rate. An undecided
/// one is followed by the largest test unless it does so even at the second.
const GIVE_UP_ERROR_RATE: f64 = 0.001;
const HOPELESS_ERROR_RATE: f64 = 0.2;

/// The shares of the time left that a decision and a measurement may plan for.
const DECISION_TIME: f64 = 0.7;
const MEASUREMENT_TIME: f64 = 0.4;

/// The margin that a design needs, in standard errors: four for the confidence bound, and two so
/// that its own estimate seldom spoils it.
const MARGIN_ERRORS: f64 = 6.0;
const MOST_MARGIN: f64 = 0.9;

/// A design that is far above its target shows it in as many crude samples as would have this many failures at the
/// target. Up to so many draws, those are quicker than contractions.
const CLEAR_FAILURES: f64 = 16.0;
const MOST_CLEAR_DRAWS: f64 = 1e9;

/// Each test of a service has this many times the samples of the last. The last may take a share of the time left.
/// With no time limit, it may take a multiple of the effort, or the draws of a few seconds if that is more.
const GROWTH_OF_TESTS: u32 = 3;
const TIME_FOR_SITES: f64 = 0.2;
const EFFORT_FOR_SITES: f64 = 4.0;
const LEAST_EFFORT_FOR_SITES: f64 = 5e9;

/// A close estimate aims for this precision.
const CLOSE_PRECISION: f64 = 0.02;

/// However late it is, it gets this long.
const LEAST_CLOSE_TIME: Duration = Duration::from_millis(200);

pub(super) struct Certifier {
    rng: Rng,
    deadline: Deadline,
    parallel: bool,
    error_rate: f64,
    tests: u32,
    pub effort: f64,
    /// Whether the designs to come were made to be far above the target.
    pub expects_margin: bool,
    /// The speed that was measured last. It matters only under a time limit.
    draws_per_second: f64,
}

impl Certifier {
    pub fn new(seed: u64, deadline: Deadline, parallel: bool, error_rate: f64) -> Self {
        Self {
            rng: Rng::new(seed),
            deadline,
            parallel,
            error_rate,
            tests: 0,
            effort: USUAL_EFFORT,
            expects_margin: false,
            draws_per_second: 1e9,
        }
    }

    /// Decides from few samples, or returns `None` if the design is too near the target for that.
    pub fn decide_if_clear(&mut self, problem: &Problem, links: &[usize]) -> Option<Evidence> {
        let plan = SamplingPlan::crude(problem, links);
        let needed = CLEAR_FAILURES / (1.0 - problem.least_reliability());
        let most = match plan.few_samples() {
            few if needed <= CLEAR_FAILURES * few as f64 && !self.expects_margin => few,
            few if self.expects_margin && needed * links.len() as f64 <= MOST_CLEAR_DRAWS => {
                few.max(needed as u64)
            }
            // So few samples would show no failure at the target. They can only turn a design down, as the first do.
            _ => 0,
        };
        self.try_to_decide(&plan, most).ok()
    }

    /// Decides with as many samples as it may; a design still in doubt gets no certificate.
    pub fn decide(&mut self, problem: &Problem, links: &[usize]) -> Evidence {
        let (plan, most) = self.plan(problem, links, DECISION_TIME);
        self.try_to_decide(&plan, most / 16).unwrap_or_else(|pilot| {
            let is_hopeful =
                problem.is_met_by(1.0 - pilot.unreliability_at_least(HOPELESS_ERROR_RATE));
            if is_hopeful { self.test(&plan, most) } else { uncertified(pilot) }
        })
    }

    /// A test, and the relative margin in unreliability that the largest test of such a design needs.
    pub fn measure(&mut self, problem: &Problem, links: &[usize]) -> (Evidence, f64) {
        let (plan, most) = self.plan(problem, links, MEASUREMENT_TIME);
        let tested = self.test(&plan, (most / 2).max(plan.sampling.fewest_samples()));
        let error = tested.estimate().map_or(0.0, |estimate| plan.error_of(most, estimate));
        (tested, (MARGIN_ERRORS * error).min(MOST_MARGIN))
    }

    /// An estimate from fresh samples, for comparing designs with each other.
    pub fn estimate_closely(&mut self, problem: &Problem, links: &[usize]) -> Evidence {
        let (seed, parallel) = (self.rng.bits(), self.parallel);
        let aim = Aim { precision: CLOSE_PRECISION, most_draws: self.effort, seed, parallel };
        let monitor =
            Monitor { deadline: self.deadline.extended_to(LEAST_CLOSE_TIME), progress: None };
        let estimate =
            batches::estimate(&System::of_links(problem.network(), links), &aim, &monitor);
        self.judge(
            estimate,
            monitor.deadline.check().is_ok() || estimate.samples >= batches::FEWEST_CONTRACTIONS,
        )
    }

    /// Tests a service with ever more samples, until it passes, seems to fail, or has had its effort. Returns the last
    /// test, and the design's standing by it.
    pub fn test_sites(
        &mut self,
        problem: &Problem,
        model: &ServiceModel,
    ) -> (Availabilities, Evidence) {
        let sampling = SiteSampling::new(&model.system);
        let most =
            sampling.samples_within((EFFORT_FOR_SITES * self.effort).max(LEAST_EFFORT_FOR_SITES));
        let mut samples = sampling.samples_within(self.effort / f64::from(GROWTH_OF_TESTS));
        loop {
            let started = Instant::now();
            let found = self.test_sites_once(problem, model, &sampling, samples);
            let evidence = standing(problem, &found);
            let is_open =
                problem.is_met_by(evidence.value()) && !problem.is_met_by(evidence.assured());
            samples *= u64::from(GROWTH_OF_TESTS);
            let is_affordable = match self.deadline.share(TIME_FOR_SITES).time_left() {
                Some(time) => GROWTH_OF_TESTS * started.elapsed() < time,
                None => samples <= most,
            };
            if !(is_open && is_affordable && self.deadline.check().is_ok()) {
                return (found, evidence);
            }
        }
    }

    /// A service's standing by the fewest samples. It is no test.
    pub fn estimate_sites(&mut self, problem: &Problem, model: &ServiceModel) -> Reliability {
        let monitor = Monitor { deadline: self.deadline.clone(), progress: None };
        let sums = SiteSampling::new(&model.system).sample_until(
            |_| FEWEST_SAMPLES,
            self.rng.bits(),
            self.parallel,
            &monitor,
        );
        standing(problem, &model.estimated(&sums, self.error_rate)).reliability()
    }

    /// The mean and every site get a confidence bound, and share the test's error rate.
    fn test_sites_once(
        &mut self,
        problem: &Problem,
        model: &ServiceModel,
        sampling: &SiteSampling,
        samples: u64,
    ) -> Availabilities {
        let seed = self.rng.bits();
        let draw = |samples, deadline| {
            sampling.sample_until(
                |_| samples,
                seed,
                self.parallel,
                &Monitor { deadline, progress: None },
            )
        };
        let mut sums = draw(samples, self.deadline.share(DECISION_TIME));
        if sums.samples < FEWEST_SAMPLES {
            sums = draw(FEWEST_SAMPLES, self.deadline.without_time_limit());
        }
        // An interrupt can leave too few samples to trust.
        let error_rate =
            if sums.samples < FEWEST_SAMPLES { f64::MIN_POSITIVE } else { self.next_error_rate() };
        self.tests += 1;
        model.estimated(&sums, error_rate / (1 + problem.sites().len()) as f64)
    }

    fn next_error_rate(&self) -> f64 {
        self.error_rate / (f64::from(self.tests + 1) * f64::from(self.tests + 2))
    }

    /// How to sample a design, and the most samples for a test within this share of the time left.
    fn plan<'a>(
        &self,
        problem: &'a Problem,
        links: &[usize],
        share: f64,
    ) -> (SamplingPlan<'a>, u64) {
        let in_time = self
            .deadline
            .time_left()
            .map(|left| share * left.as_secs_f64() * self.draws_per_second);
        let draws = self.effort.min(in_time.unwrap_or(f64::INFINITY));
        let plan = SamplingPlan::for_effort(problem, links, draws);
        let most = (draws as u64 / plan.sampling.draws_per_sample()).max(plan.few_samples());
        (plan, most)
    }

    /// Doubles a pilot sample until it puts the design clearly above or below the target. Fails
    /// with the pilot if `most` samples do not.
    fn try_to_decide(&mut self, plan: &SamplingPlan, most: u64) -> Result<Evidence, Estimate> {
        let problem = plan.problem;
        let mut pilot = self.sample(plan, plan.sampling.fewest_samples());
        // Contractions are dear, so their first pilot is a test of its own.
        if pilot.estimator() == Estimator::Contraction {
            let tested = self.judge(pilot, pilot.samples >= plan.sampling.fewest_samples());
            if problem.is_met_by(tested.assured()) {
                return Ok(tested);
            }
        }
        loop {
            if !problem.is_met_by(1.0 - pilot.unreliability_at_least(GIVE_UP_ERROR_RATE)) {
                return Ok(uncertified(pilot));
            }
            if problem.is_met_by(pilot.reliability().value())
                && problem.is_met_by(self.bound(pilot))
            {
                let tested = self.test(plan, 4 * pilot.samples);
                if problem.is_met_by(tested.assured()) {
                    return Ok(tested);
                }
            }
            // The smallest pilots run even after the deadline, so that there is a design to show.
            if pilot.samples >= most
                || (pilot.samples >= plan.few_samples() && self.deadline.check().is_err())
            {
                return Err(pilot);
            }
            pilot = pilot.pooled_with(self.sample(plan, pilot.samples.min(most - pilot.samples)));
        }
    }

    /// The confidence bound that the next test would draw from `estimate`.
    fn bound(&self, estimate: Estimate) -> f64 {
        // Samples cannot show that a design never fails, and rounding must not claim it.
        (1.0 - estimate.unreliability_at_most(self.next_error_rate())).min(1f64.next_down())
    }

    fn test(&mut self, plan: &SamplingPlan, samples: u64) -> Evidence {
        let estimate = self.sample(plan, samples);
        self.judge(estimate, estimate.samples >= plan.sampling.fewest_samples())
    }

    /// Counts fresh samples as a test. Contractions give a bound only if there are enough to trust their spread.
    fn judge(&mut self, estimate: Estimate, are_enough: bool) -> Evidence {
        let lower_bound = if are_enough || estimate.estimator().is_rigorous() {
            self.bound(estimate)
        } else {
            0.0
        };
        self.tests += 1;
        Evidence::Sampled { estimate, lower_bound }
    }

    /// The fewest samples that can be trusted are drawn even after the time limit.
    fn sample(&mut self, SamplingPlan { sampling, .. }: &SamplingPlan, samples: u64) -> Estimate {
        let (started, Self { rng, deadline, parallel, .. }) = (Instant::now(), &mut *self);
        let mut estimate = sampling.sample(samples, rng, deadline, *parallel);
        let missing = samples.min(sampling.fewest_samples()).saturating_sub(estimate.samples);
        if missing > 0 {
            estimate = estimate.pooled_with(sampling.sample(
                missing,
                rng,
                &deadline.without_time_limit(),
                *parallel,
            ));
        }
        if samples > 3 * sampling.batch_size() {
            self.draws_per_second = (estimate.samples * sampling.draws_per_sample()) as f64
                / started.elapsed().as_secs_f64();
        }
        estimate
    }
}

/// An estimate that no test backs.
fn uncertified(estimate: Estimate) -> Evidence {
    Evidence::Sampled { estimate, lower_bound: 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reliability::Exact;
    use crate::testing::complete;

    /// Twenty attempts on K6, against a target that allows `slack` times its unreliability.
    fn attempts(link_reliability: f64, slack: f64, parallel: bool) -> Vec<Option<Evidence>> {
        let network = complete(6, link_reliability, 0);
        let exact = Exact::default().reliability(&network).unwrap();
        let problem = Problem::new(network, 1.0 - slack * exact.unreliability()).unwrap();
        let mut certifier =
            Certifier { effort: 3e7, ..Certifier::new(1, Deadline::default(), parallel, 0.001) };
        let links: Vec<_> = (0..15).collect();
        let evidence = (0..20).map(|_| certifier.decide(&problem, &links));
        evidence.map(|evidence| problem.is_met_by(evidence.assured()).then_some(evidence)).collect()
    }

    #[test]
    fn a_design_just_below_its_target_is_never_certified() {
        assert_eq!(attempts(0.6, 0.999, false), [None; 20]);
        assert_eq!(attempts(0.98, 0.99, false), [None; 20]);
    }

    #[test]
    fn a_design_with_a_margin_is_certified_even_when_it_fails_once_in_fifty_million() {
        assert!(!attempts(0.6, 1.05, false).contains(&None));
        assert!(!attempts(0.98, 1.5, false).contains(&None));
    }

    #[test]
    fn a_target_too_high_for_any_failure_to_show_is_certified_with_little_room() {
        // Twenty links from each node, so failures are common but disconnection is not.
        let problem = Problem::new(complete(21, 0.8, 0), 1.0 - 3e-13).unwrap();
        let links: Vec<_> = (0..210).collect();
        let evidence =
            Certifier::new(1, Deadline::default(), false, 0.001).decide(&problem, &links);
        assert!(problem.is_met_by(evidence.assured()));
        assert!(evidence.assured() < 1.0 - 21.0 * 0.2f64.powi(20));
    }

    #[test]
    fn a_certificate_that_is_made_after_the_time_limit_has_all_the_samples_that_it_needs() {
        let network = crate::Network::new(900, crate::testing::grid(30, 0.9999)).unwrap();
        let (links, problem): (Vec<_>, _) =
            ((0..network.links().len()).collect(), Problem::new(network, 0.999999).unwrap());
        let over = Deadline::new(Some(Duration::ZERO), None);
        let evidence = Certifier::new(1, over, false, 0.001).decide(&problem, &links);
        assert!(
            problem.is_met_by(evidence.assured()) && evidence.estimate().unwrap().samples >= 64
        );
    }

    #[test]
    fn threads_do_not_change_a_certificate() {
        assert_eq!(attempts(0.6, 1.02, true), attempts(0.6, 1.02, false));
    }
}
