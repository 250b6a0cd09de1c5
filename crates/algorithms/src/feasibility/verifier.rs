//! What a run can learn of a design's standing: an estimate, the exact value, or a certificate.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::certifier::Certifier;
use super::standing::exact_standing;
use super::{Counter, Tally};
use crate::Problem;
use crate::deadline::Deadline;
use crate::network::Design;
use crate::reliability::sampled::RepeatedSampling;
use crate::reliability::{
    Availabilities, Estimator, Evidence, Exact, Reliability, ServiceModel, System, cuts,
};

/// Work, in states visited, of a few milliseconds and of a few tenths of a second.
const QUICK_WORK: f64 = 3e6;
const PATIENT_WORK: f64 = 2e8;

/// With so few cycles, the exact value takes about as long as one estimate.
const FEW_CYCLES: usize = 16;

/// Past so many links, a design must have a tenth fewer of the further ones to be tried again.
const MANY_LINKS: usize = 300;

/// Close estimates cannot show that a design fails less often than another, unless it is below this share.
const LEAST_ESTIMATED_GAIN: f64 = 0.96;

/// Patient evaluation may take this share of the time left. However late it is, that and a floor get this long.
const PATIENT_TIME: f64 = 0.5;
const GRACE: Duration = Duration::from_millis(100);

/// A single tree of a design that has to be sampled reaches no higher target than this.
const LOW_TARGET: f64 = 0.5;

/// A later test of a service may come out worse than this one by chance, so a design aims this much lower.
const SHARE_FOR_NEXT_TEST: f64 = 0.85;

const CACHE_BYTES: usize = 48 << 20;

pub(crate) struct Verifier<'a> {
    problem: &'a Problem,
    deadline: Deadline,
    pub sampling: RepeatedSampling,
    pub counter: Counter,
    quick: Exact,
    certifier: Certifier,
    /// Patient evaluation has failed on a design of this size, and is not tried again on one.
    too_many_links: usize,
    /// Exact values, for this run alone.
    exact: FxHashMap<Box<[u64]>, Reliability>,
    /// Certificates. Failed attempts are not kept: an unlucky one would bar a design for good.
    certified: FxHashMap<Box<[u64]>, Evidence>,
    /// With a service, the sites' estimates behind each certificate, and those of the last test that failed.
    certified_sites: FxHashMap<Box<[u64]>, Availabilities>,
    failed_sites: Option<Availabilities>,
}

impl<'a> Verifier<'a> {
    /// The first seed is for estimates, and the second for certificates.
    pub fn new(
        problem: &'a Problem,
        seeds: [u64; 2],
        deadline: Deadline,
        parallel: bool,
        error_rate: f64,
        tally: &Tally,
    ) -> Self {
        Self {
            problem,
            sampling: RepeatedSampling::new(seeds[0]),
            counter: tally.counter(),
            quick: Exact::with_work_limit(QUICK_WORK),
            certifier: Certifier::new(seeds[1], deadline.clone(), parallel, error_rate),
            too_many_links: usize::MAX,
            deadline,
            exact: FxHashMap::default(),
            certified: FxHashMap::default(),
            certified_sites: FxHashMap::default(),
            failed_sites: None,
        }
    }

    #[inline]
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The paper's estimate, or for a service a rough one of its standing. It is never cached: an unlucky one would bar
    /// a design for good.
    pub fn estimate(&mut self, design: &Design) -> Reliability {
        self.counter.calls.estimates += 1;
        match ServiceModel::new(self.problem.network(), design.links()) {
            Some(model) => self.certifier.estimate_sites(self.problem, &model),
            None => self.sampling.estimate(self.problem.network(), design.links()),
        }
    }

    /// Sets the samples times links that one test may draw.
    pub fn set_effort(&mut self, draws: f64) {
        self.certifier.effort = draws;
    }

    /// First designs are far above the target. So a large one is sampled, and never evaluated patiently.
    /// Those for a service are sparse instead. They are evaluated patiently, however late it is.
    pub fn expect_first_designs(&mut self) {
        if self.problem.has_service() {
            self.deadline = self.deadline.without_time_limit();
            return;
        }
        (self.too_many_links, self.certifier.expects_margin) = (MANY_LINKS, true);
    }

    /// What this run has already established about `design`.
    #[inline]
    pub fn known(&self, design: &Design) -> Option<Evidence> {
        let exact = self.exact.get(design.bits()).copied().map(Evidence::Exact);
        exact.or_else(|| self.certified.get(design.bits()).copied())
    }

    /// What is known, or the exact value if it comes at once.
    #[inline]
    pub fn quickly(&mut self, design: &Design) -> Option<Evidence> {
        self.known(design).or_else(|| {
            self.counter.calls.exact_checks += 1;
            let exact = exact_standing(self.problem, &mut self.quick, design.links()).ok()?;
            Some(self.remember(design, exact))
        })
    }

    /// Caches the exact value of a sparse design, so that it need not be sampled again if it fails.
    pub fn learn_if_cheap(&mut self, design: &Design) {
        if design.links().len() <= design.degrees().len() + FEW_CYCLES {
            self.quickly(design);
        }
    }

    /// The design is feasible if the evidence's assured reliability meets the target.
    #[inline]
    pub fn verify(&mut self, design: &Design) -> Evidence {
        self.quickly(design).unwrap_or_else(|| self.verify_large(design))
    }

    fn verify_large(&mut self, design: &Design) -> Evidence {
        if !self.problem.has_service()
            && let Some(clear) = self.certifier.decide_if_clear(self.problem, design.links())
        {
            return self.remember_certificate(design, clear);
        }
        self.patiently(design).or_else(|| self.test_sites(design)).unwrap_or_else(|| {
            let close = self.certifier.decide(self.problem, design.links());
            self.remember_certificate(design, close)
        })
    }

    /// The design's standing by fresh samples of its sites. Returns `None` without a service.
    fn test_sites(&mut self, design: &Design) -> Option<Evidence> {
        let model = ServiceModel::new(self.problem.network(), design.links())?;
        let (found, evidence) = self.certifier.test_sites(self.problem, &model);
        if self.problem.is_met_by(evidence.assured()) {
            self.certified.insert(design.bits().into(), evidence);
            self.certified_sites.insert(design.bits().into(), found);
        } else {
            self.failed_sites = Some(found);
        }
        Some(evidence)
    }

    /// The sites' estimates behind the design's standing. If that has failed a test, it must be the last.
    pub fn sampled_sites(&self, design: &Design, standing: Evidence) -> Option<&Availabilities> {
        match self.problem.is_met_by(standing.assured()) {
            true => self.certified_sites.get(design.bits()),
            false => self.failed_sites.as_ref(),
        }
    }

    /// The design's reliability. If it had to be sampled, also the share by
    /// which such a design must undercut the allowed unreliability to get one.
    pub fn measure(&mut self, design: &Design) -> (Reliability, Option<f64>) {
        if let Some(exact) = self.exactly(design) {
            return (exact.reliability(), None);
        }
        if let Some(tested) = self.test_sites(design) {
            let share = tested.reliability().unreliability() / (1.0 - tested.assured());
            return (tested.reliability(), Some(1.0 - SHARE_FOR_NEXT_TEST * share));
        }
        let (tested, margin) = self.certifier.measure(self.problem, design.links());
        (self.remember_certificate(design, tested).reliability(), Some(margin))
    }

    /// The design's unreliability is proven to be at least this.
    fn floor(&mut self, design: &Design) -> f64 {
        if self.problem.has_service() {
            return 0.0;
        }
        self.counter.calls.cut_searches += 1;
        cuts::floor_until(
            &System::of_links(self.problem.network(), design.links()),
            self.deadline.extended_to(GRACE),
        )
    }

    /// The same as [`Self::precisely`], unless that is slow and the design's likeliest cuts show that it
    /// cannot be seen to fail less often than `to_beat`. Then the error is what those cuts prove.
    pub fn precisely_if_below(
        &mut self,
        design: &Design,
        to_beat: f64,
    ) -> Result<Evidence, Reliability> {
        if let Some(known) = self.quickly(design) {
            return Ok(known);
        }
        let floor = self.floor(design);
        if floor >= to_beat
            || floor >= to_beat * LEAST_ESTIMATED_GAIN && self.patiently(design).is_none()
        {
            return Err(Reliability { up: 1.0 - floor, down: floor });
        }
        Ok(self.precisely(design))
    }

    /// The exact value, or else a close estimate. Unlike a certificate, this does not depend on the target.
    pub fn precisely(&mut self, design: &Design) -> Evidence {
        self.known(design).or_else(|| self.exactly(design)).unwrap_or_else(|| {
            let evidence = self.estimate_closely(design);
            self.certified.insert(design.bits().into(), evidence);
            evidence
        })
    }

    fn estimate_closely(&mut self, design: &Design) -> Evidence {
        self.test_sites(design).unwrap_or_else(|| {
            let evidence = self.certifier.estimate_closely(self.problem, design.links());
            self.with_bound_of_tree(design, evidence)
        })
    }

    /// The exact value, if any effort within reason gives it.
    fn exactly(&mut self, design: &Design) -> Option<Evidence> {
        match self.quickly(design) {
            Some(exact @ Evidence::Exact(_)) => Some(exact),
            _ => self.patiently(design),
        }
    }

    /// The evidence for the design that a run returns. It is exact if that is in reach, even where
    /// the design has a certificate.
    pub fn best_evidence(&mut self, design: &Design) -> Evidence {
        if self.deadline.check().is_ok() {
            self.too_many_links = usize::MAX;
        }
        let exact = self.exactly(design);
        if self.problem.budget().is_some() {
            // The estimate by which it won is more likely to be lucky than a fresh one.
            return exact.unwrap_or_else(|| self.estimate_closely(design));
        }
        match exact.unwrap_or_else(|| self.verify(design)) {
            // Contraction has taken the floor into account already.
            Evidence::Sampled { estimate, lower_bound }
                if estimate.estimator() == Estimator::Crude =>
            {
                let floor = self.floor(design);
                let estimate = estimate.with_floor(floor);
                Evidence::Sampled { estimate, lower_bound: lower_bound.min(1.0 - floor) }
            }
            evidence => evidence,
        }
    }

    fn patiently(&mut self, design: &Design) -> Option<Evidence> {
        let links = design.links().len();
        if links + 2 + links.saturating_sub(MANY_LINKS) / 10 >= self.too_many_links {
            return None;
        }
        let deadline = self.deadline.share(PATIENT_TIME).extended_to(GRACE);
        let mut exact = Exact::with_work_limit_until(PATIENT_WORK, deadline);
        let Ok(exact) = exact_standing(self.problem, &mut exact, design.links()) else {
            self.too_many_links = links;
            return None;
        };
        Some(self.remember(design, exact))
    }

    fn remember(&mut self, design: &Design, exact: Reliability) -> Evidence {
        if self.exact.len() * (size_of_val(design.bits()) + 96) > CACHE_BYTES {
            self.exact.clear();
        }
        self.exact.insert(design.bits().into(), exact);
        Evidence::Exact(exact)
    }

    /// Samples in which a design never works cannot show that it joins the terminals at all. One tree of it can.
    fn with_bound_of_tree(&self, design: &Design, evidence: Evidence) -> Evidence {
        match evidence {
            Evidence::Sampled { estimate, lower_bound: 0.0 }
                if self.problem.is_met_by(LOW_TARGET) =>
            {
                let system = System::of_links(self.problem.network(), design.links());
                Evidence::Sampled { estimate, lower_bound: system.reliability_of_one_tree() }
            }
            _ => evidence,
        }
    }

    fn remember_certificate(&mut self, design: &Design, evidence: Evidence) -> Evidence {
        let evidence = self.with_bound_of_tree(design, evidence);
        if self.problem.is_met_by(evidence.assured()) {
            self.certified.insert(design.bits().into(), evidence);
        }
        evidence
    }
}
