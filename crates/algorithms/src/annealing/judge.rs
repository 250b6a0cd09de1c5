//! Verifies what the walkers bring back, and corrects their aim.

use rustc_hash::FxHashSet;

use super::candidates::Candidates;
use super::shortlist::Prospect;
use super::small_cuts::WatchedSets;
use super::walker::Walk;
use crate::Problem;
use crate::network::Design;
use crate::network::minimum_cut::light_cuts;
use crate::reliability::Evidence;
use crate::search::{Search, Stop};

/// How far the calibrated estimate may overstate the risk of a feasible design.
const TOLERANCE: f64 = 0.03;

/// Verifications in one review that were not quick and came to nothing.
const SLOW_ATTEMPTS: usize = 3;

/// What all the walkers of a wave go by.
pub(super) struct Guide {
    pub start: Design,
    /// The estimated risk of a design that just meets the target.
    pub aim: f64,
    pub largest_cut: usize,
    pub watched: WatchedSets,
    /// Designs known to miss the target, which must not crowd others off a shortlist.
    pub refuted: FxHashSet<Box<[u64]>>,
}

pub(super) struct Judge<'a> {
    problem: &'a Problem,
    candidates: &'a Candidates,
    guide: Guide,
}

impl<'a> Judge<'a> {
    pub fn new(problem: &'a Problem, candidates: &'a Candidates) -> Self {
        let (nodes, aim) = (problem.network().nodes(), problem.risk_limit());
        // Cuts count until one fails some hundred times less often than the network may.
        let size = libm::log(aim / super::knob("CUT", 300.0))
            / libm::log(candidates.unreliability.clamp(1e-9, 0.99));
        let guide = Guide {
            start: Design::new(problem),
            aim,
            largest_cut: (size.ceil() as usize).clamp(3, if nodes <= 30 { 6 } else { 5 }),
            watched: WatchedSets { members: vec![0; nodes], count: 0 },
            refuted: FxHashSet::default(),
        };
        Self { problem, candidates, guide }
    }

    pub fn guide(&self) -> &Guide {
        &self.guide
    }

    /// Piles up spanning forests, and at last takes every link, until a design is accepted.
    pub fn secure_first_design(&mut self, search: &mut Search) -> Result<(), Stop> {
        let network = self.problem.network();
        let everything: Vec<_> = (0..network.links().len()).collect();
        for layer in self.candidates.forests.iter().chain([&everything]) {
            search.count_evaluation()?;
            layer.iter().for_each(|&link| self.guide.start.add(network, link));
            if self.submit(&self.guide.start.clone(), search)? {
                break;
            }
        }
        Ok(())
    }

    pub fn review(&mut self, walks: Vec<Walk>, search: &mut Search) -> Result<(), Stop> {
        let miss = |walk: &&Walk| (walk.end.estimated_risk / self.guide.aim - 1.0).abs().to_bits();
        let Some(typical) = walks.iter().min_by_key(miss).map(|walk| walk.end.clone()) else {
            return Ok(());
        };
        let (acceptable, blind_spot) = self.calibrate(&typical, search);

        let mut prospects: Vec<_> =
            walks.into_iter().flat_map(|walk| walk.shortlist.into_prospects()).collect();
        prospects.sort_by_key(|each| (each.design.cost().to_bits(), each.estimated_risk.to_bits()));
        self.verify_cheapest_first(&prospects, acceptable, search)?;
        if std::env::var("DBG").is_ok() {
            eprintln!(
                "review aim/limit {:.4} acceptable {:.4} best {}",
                self.guide.aim / self.problem.risk_limit(),
                acceptable / self.problem.risk_limit(),
                search.best_cost()
            );
        }
        if !blind_spot && let Some(best) = search.best() {
            self.guide.start.copy_from(best);
        }
        Ok(())
    }

    /// Sets the aim by the true risk of one design. Returns the highest estimate worth verifying.
    fn calibrate(&mut self, typical: &Prospect, search: &mut Search) -> (f64, bool) {
        let limit = self.problem.risk_limit();
        let (truth, margin) = search.verifier().gauge(&typical.design);
        let ratio = typical.estimated_risk / truth.risk();
        // With no failure seen, or none possible, there is nothing to learn.
        let ratio = if ratio.is_normal() { ratio.clamp(1e-3, 2.0) } else { 1.0 };
        let aim = limit * ratio * (1.0 - margin.unwrap_or(0.0));
        let blind_spot = ratio < 0.7 && self.watch_weak_sets(&typical.design);
        if !blind_spot {
            self.guide.aim = aim;
        }
        (if margin.is_some() { aim } else { aim * (1.0 + TOLERANCE) }, blind_spot)
    }

    /// Walkers exploit cuts too large for the estimate; those that one has exploited are watched.
    fn watch_weak_sets(&mut self, design: &Design) -> bool {
        let (network, watched) = (self.problem.network(), &mut self.guide.watched);
        let (nodes, before) = (network.nodes(), watched.count);
        let weak = -libm::log(self.problem.risk_limit() / 20.0);
        let strengths = network
            .select(design.links())
            .map(|link| (link.ends, (-libm::log(link.unreliability())).min(1e3)));
        light_cuts(nodes, strengths, |strength, side| {
            let size =
                |set: u32| watched.members.iter().filter(|&&bits| bits >> set & 1 == 1).count();
            let is_watched = |set| {
                size(set) == side.len()
                    && side.iter().all(|&node| watched.members[node] >> set & 1 == 1)
            };
            if strength < weak
                && (2..nodes - 1).contains(&side.len())
                && watched.count < 64
                && !(0..watched.count).any(is_watched)
            {
                side.iter().for_each(|&node| watched.members[node] |= 1 << watched.count);
                watched.count += 1;
            }
        });
        watched.count > before
    }

    fn verify_cheapest_first(
        &mut self,
        prospects: &[Prospect],
        mut acceptable: f64,
        search: &mut Search,
    ) -> Result<(), Stop> {
        let mut slow_attempts = 0;
        for Prospect { design, estimated_risk } in prospects {
            if *estimated_risk > acceptable || !search.would_improve(design) {
                continue;
            }
            let quick = search.verifier().quickly(design).is_some();
            if self.submit(design, search)? {
                break;
            }
            if !quick {
                slow_attempts += 1;
                let truth = search.verifier().known(design).map(|known| known.reliability().risk());
                let excess = truth.map_or(1.0, |risk| risk / self.problem.risk_limit());
                acceptable = estimated_risk / excess * (1.0 - 0.002 * slow_attempts as f64);
                if slow_attempts == SLOW_ATTEMPTS {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Puts a design through the run's acceptance rule if it really meets the target. An unlucky
    /// estimate can turn it away, so it is retested, at an evaluation each time.
    fn submit(&mut self, design: &Design, search: &mut Search) -> Result<bool, Stop> {
        let evidence = search.verifier().verify(design);
        if !self.problem.is_met_by(evidence.assured()) {
            if matches!(evidence, Evidence::Exact(_)) {
                self.guide.refuted.insert(design.bits().into());
            }
            return Ok(false);
        }
        while !search.test(design)?.accepted {
            search.count_evaluation()?;
        }
        Ok(true)
    }
}
