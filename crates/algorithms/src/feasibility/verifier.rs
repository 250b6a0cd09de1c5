//! Whether a design really meets the target: exactly where possible, else by a certificate.

use rustc_hash::FxHashMap;

use super::certifier::Certifier;
use crate::Problem;
use crate::network::Design;
use crate::reliability::{Evidence, Exact, Reliability};
use crate::search::{Deadline, Found};

/// Work, in states visited, of a few milliseconds and of a few tenths of a second.
const QUICK_WORK: f64 = 3e6;
const PATIENT_WORK: f64 = 2e8;

/// With so few cycles, the exact value takes about as long as one estimate.
const FEW_CYCLES: usize = 16;

const CACHE_BYTES: usize = 48 << 20;

pub(crate) struct Verifier<'a> {
    problem: &'a Problem,
    deadline: Deadline,
    quick: Exact,
    certifier: Certifier,
    /// Patient evaluation has failed on a design of this size, and is not tried again on one.
    too_many_links: usize,
    /// Exact values, for this run alone.
    exact: FxHashMap<Box<[u64]>, Reliability>,
    /// Certificates. Failed attempts are not kept: an unlucky one would bar a design for good.
    certified: FxHashMap<Box<[u64]>, Evidence>,
}

impl<'a> Verifier<'a> {
    pub fn new(problem: &'a Problem, seed: u64, deadline: Deadline, parallel: bool) -> Self {
        Self {
            problem,
            quick: Exact::with_work_limit(QUICK_WORK),
            certifier: Certifier::new(seed, deadline.clone(), parallel),
            too_many_links: usize::MAX,
            deadline,
            exact: FxHashMap::default(),
            certified: FxHashMap::default(),
        }
    }

    /// Sets the samples times links that one test may draw.
    pub fn set_effort(&mut self, draws: f64) {
        self.certifier.effort = draws;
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
            let exact = self.quick.of_links(self.problem.network(), design.links()).ok()?;
            Some(self.remember(design, exact))
        })
    }

    /// A search meets the same failing designs again and again, and need not sample one that is
    /// known to fail.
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
        if let Some(clear) = self.certifier.decide_if_clear(self.problem, design.links()) {
            return self.remember_certificate(design, clear);
        }
        self.patiently(design).unwrap_or_else(|| {
            let close = self.certifier.decide(self.problem, design.links());
            self.remember_certificate(design, close)
        })
    }

    /// A measurement that decides nothing, and the relative margin by which a design like this one
    /// must undercut the allowed unreliability to be verified: none if it can be done exactly.
    pub fn gauge(&mut self, design: &Design) -> (Reliability, Option<f64>) {
        match self.exactly(design) {
            Some(exact) => (exact.reliability(), None),
            None => {
                let (estimate, margin) = self.certifier.gauge(self.problem, design.links());
                (estimate.reliability(), Some(margin))
            }
        }
    }

    /// The exact value, if any effort within reason gives it.
    fn exactly(&mut self, design: &Design) -> Option<Evidence> {
        match self.quickly(design) {
            Some(exact @ Evidence::Exact(_)) => Some(exact),
            _ => self.patiently(design),
        }
    }

    /// The final word on a design: exact if that is in reach, even where a certificate exists.
    pub fn describe(&mut self, design: &Design) -> Found {
        if self.deadline.check().is_ok() {
            self.too_many_links = usize::MAX;
        }
        let evidence = self.exactly(design).unwrap_or_else(|| self.verify(design));
        Found::new(self.problem, design, evidence)
    }

    fn patiently(&mut self, design: &Design) -> Option<Evidence> {
        if design.links().len() + 2 >= self.too_many_links {
            return None;
        }
        let affordable =
            self.deadline.time_left().map_or(PATIENT_WORK, |left| left.as_secs_f64() * 2e8);
        let mut exact = Exact::with_work_limit(affordable.clamp(PATIENT_WORK / 8.0, PATIENT_WORK));
        let Ok(exact) = exact.of_links(self.problem.network(), design.links()) else {
            self.too_many_links = design.links().len();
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

    fn remember_certificate(&mut self, design: &Design, evidence: Evidence) -> Evidence {
        if self.problem.is_met_by(evidence.assured()) {
            self.certified.insert(design.bits().into(), evidence);
        }
        evidence
    }
}
