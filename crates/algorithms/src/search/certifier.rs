//! Certificates of feasibility by sampling, for designs too large to evaluate exactly.
//!
//! Pilot samples only decide whether a design is worth a test. A test draws fresh samples, and the
//! k-th test of a run may err with probability 0.001 / (k (k + 1)). These sum to less than 0.001,
//! so with 99.9% confidence every certificate of the run is right, however the search chose them.

use super::Watch;
use crate::Problem;
use crate::reliability::sampled::RareFailures;
use crate::reliability::{Estimate, Evidence, Sampler};

const ERROR_RATE: f64 = 0.001;

/// Samples times links: what one test may draw, what a second buys, and what lies between two
/// looks at the clock.
const MOST_DRAWS: f64 = 4e9;
const DRAWS_PER_SECOND: f64 = 4e9;
const DRAWS_PER_BATCH: u64 = 50_000_000;

/// A rare-failure sample takes about as long as this many plain ones.
const RARE_SAMPLE_COST: u64 = 8;

pub(super) struct Certifier {
    sampler: Sampler,
    watch: Watch,
    tests: u32,
    most_draws: f64,
}

/// A design, and the way to sample it.
struct Subject<'a> {
    problem: &'a Problem,
    links: &'a [usize],
    rare: Option<RareFailures>,
}

impl Certifier {
    pub fn new(seed: u64, watch: Watch) -> Self {
        // One test takes a twentieth of a time limit at most.
        let affordable = watch.time_left().map(|left| left.as_secs_f64() * DRAWS_PER_SECOND / 20.0);
        let most_draws = affordable.map_or(MOST_DRAWS, |draws| draws.clamp(1e7, MOST_DRAWS));
        Self { sampler: Sampler::new(seed), watch, tests: 0, most_draws }
    }

    /// Decides from few samples, or returns `None` if the design is too near the target for that.
    pub fn decide_if_clear(&mut self, problem: &Problem, links: &[usize]) -> Option<Evidence> {
        self.try_to_decide(&Subject { problem, links, rare: None }, 1 << 16).ok()
    }

    /// Decides with as many samples as it takes; a design still in doubt gets no certificate.
    pub fn decide(&mut self, problem: &Problem, links: &[usize]) -> Evidence {
        let (subject, most) = self.plan(problem, links);
        self.try_to_decide(&subject, most / 4).unwrap_or_else(|pilot| {
            let failures = (pilot.failures as f64 * most as f64 / pilot.samples as f64) as u64;
            let hoped_for = Estimate { samples: most, failures, ..pilot };
            if self.would_clear(problem, hoped_for) {
                self.test(&subject, most)
            } else {
                uncertified(pilot)
            }
        })
    }

    /// An estimate, and the relative margin in unreliability that the largest test would need.
    pub fn gauge(&mut self, problem: &Problem, links: &[usize]) -> (Estimate, f64) {
        let (subject, most) = self.plan(problem, links);
        let estimate = self.sample(&subject, most / 4);
        let failures = (1.0 - problem.threshold()) / estimate.scale * most as f64;
        (estimate, (6.0 / failures.sqrt()).min(0.9))
    }

    /// How to sample a design, and the most samples for one test.
    fn plan<'a>(&self, problem: &'a Problem, links: &'a [usize]) -> (Subject<'a>, u64) {
        let most = (self.most_draws / links.len().max(1) as f64).max(65_536.0) as u64;
        let few_failures = (1.0 - problem.threshold()) * (most as f64) < 1e4;
        let rare = few_failures.then(|| RareFailures::new(problem.network(), links)).flatten();
        let most = if rare.is_some() { most / RARE_SAMPLE_COST } else { most };
        (Subject { problem, links, rare }, most)
    }

    /// Grows a pilot until it points one way; fails with the pilot if it never does.
    fn try_to_decide(&mut self, subject: &Subject, most: u64) -> Result<Evidence, Estimate> {
        let problem = subject.problem;
        let mut pilot = self.sample(subject, 1024);
        loop {
            if !problem.is_met_by(1.0 - pilot.unreliability_at_least(0.005)) {
                return Ok(uncertified(pilot));
            }
            if self.would_clear(problem, pilot) {
                let tested = self.test(subject, 4 * pilot.samples);
                if problem.is_met_by(tested.assured()) {
                    return Ok(tested);
                }
            }
            // The smallest pilots run even after the deadline, so that there is a design to show.
            if pilot.samples >= most || (pilot.samples >= 1 << 16 && self.watch.check().is_err()) {
                return Err(pilot);
            }
            pilot =
                pilot.pooled_with(self.sample(subject, pilot.samples.min(most - pilot.samples)));
        }
    }

    fn next_error_rate(&self) -> f64 {
        ERROR_RATE / (f64::from(self.tests + 1) * f64::from(self.tests + 2))
    }

    fn would_clear(&self, problem: &Problem, estimate: Estimate) -> bool {
        problem.is_met_by(estimate.reliability().value())
            && problem.is_met_by(1.0 - estimate.unreliability_at_most(self.next_error_rate()))
    }

    fn test(&mut self, subject: &Subject, samples: u64) -> Evidence {
        let estimate = self.sample(subject, samples);
        let lower_bound = 1.0 - estimate.unreliability_at_most(self.next_error_rate());
        self.tests += 1;
        Evidence::Sampled { estimate, lower_bound }
    }

    /// Draws fewer samples than asked if time runs out.
    fn sample(&mut self, subject: &Subject, samples: u64) -> Estimate {
        let batch = DRAWS_PER_BATCH / subject.links.len().max(1) as u64;
        let mut draw = |wanted: u64| match &subject.rare {
            Some(rare) => self.sampler.sample_rare(rare, wanted.min(batch / RARE_SAMPLE_COST + 1)),
            None => self.sampler.of_links(
                subject.problem.network(),
                subject.links,
                wanted.min(batch.max(4096)),
            ),
        };
        let mut estimate = draw(samples);
        while estimate.samples < samples && self.watch.check().is_ok() {
            estimate = estimate.pooled_with(draw(samples - estimate.samples));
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

    /// How many of 20 attempts certify K6 against a target that allows `slack` times its
    /// unreliability.
    fn certificates(link_reliability: f64, slack: f64) -> usize {
        let network = complete(6, link_reliability, 0);
        let exact = Exact::default().reliability(&network).unwrap();
        let problem = Problem::new(network, 1.0 - slack * exact.unreliability()).unwrap();
        let mut certifier = Certifier { most_draws: 3e7, ..Certifier::new(1, Watch::default()) };
        let links: Vec<_> = (0..15).collect();
        let assured = (0..20).map(|_| certifier.decide(&problem, &links).assured());
        assured.filter(|&assured| problem.is_met_by(assured)).count()
    }

    #[test]
    fn a_design_just_below_its_target_is_never_certified() {
        assert_eq!(certificates(0.6, 0.999), 0);
        assert_eq!(certificates(0.98, 0.99), 0);
    }

    #[test]
    fn a_design_with_a_margin_is_certified_even_when_it_fails_once_in_fifty_million() {
        assert_eq!(certificates(0.6, 1.05), 20);
        assert_eq!(certificates(0.98, 1.5), 20);
    }
}
