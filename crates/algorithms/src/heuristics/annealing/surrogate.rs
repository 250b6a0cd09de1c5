//! Verifies what the walkers bring back, and corrects their aim.

use rustc_hash::FxHashSet;

use super::candidates::Candidates;
use super::chain::Walk;
use super::shortlist::Prospect;
use super::small_cuts::WatchedSets;
use crate::network::Design;
use crate::network::minimum_cut::{self, light_cuts};
use crate::reliability::Evidence;
use crate::search::Search;
use crate::{Problem, Stop};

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
    /// The highest estimated risk that is worth verifying.
    acceptable: f64,
}

impl<'a> Judge<'a> {
    pub fn new(problem: &'a Problem, candidates: &'a Candidates) -> Self {
        let (nodes, aim) = (problem.network().nodes(), problem.risk_limit());
        // Cuts count until one fails some hundred times less often than the network may.
        let size = libm::log(aim / 300.0) / libm::log(candidates.unreliability.clamp(1e-9, 0.99));
        let guide = Guide {
            start: Design::new(problem),
            aim,
            largest_cut: (size.ceil() as usize).clamp(3, if nodes <= 30 { 6 } else { 5 }),
            watched: WatchedSets { members: vec![0; nodes], count: 0 },
            refuted: FxHashSet::default(),
        };
        Self { problem, candidates, guide, acceptable: aim }
    }

    pub fn guide(&self) -> &Guide {
        &self.guide
    }

    /// Piles up spanning forests, and at last takes every link, until a design is accepted.
    pub fn secure_first_design(&mut self, search: &mut Search) -> Result<(), Stop> {
        let network = self.problem.network();
        for forest in &self.candidates.forests {
            search.count_evaluation()?;
            forest.iter().for_each(|&link| self.guide.start.add(network, link));
            if self.submit(&self.guide.start.clone(), search)? {
                return Ok(());
            }
        }
        search.count_evaluation()?;
        self.submit(&Design::with_links(self.problem, 0..network.links().len()), search).map(drop)
    }

    /// Sets the aim by the true risk of the best design that a walk ended on, which later walks
    /// start from. Tells whether the aim has moved so far that the walks have missed it.
    pub fn calibrate(&mut self, walks: &[Walk], search: &mut Search) -> bool {
        // Halving the risk adds about a fifth to the cost.
        let adjusted_cost = |end: &&Prospect| {
            (end.design.cost() * (0.7 + 0.3 * end.estimated_risk / self.guide.aim)).to_bits()
        };
        let Some(best) = walks.iter().map(|walk| &walk.end).min_by_key(adjusted_cost) else {
            return false;
        };
        let (truth, margin) = search.verifier().measure(&best.design);
        let ratio = best.estimated_risk / truth.risk();
        // With no failure seen, or none possible, there is nothing to learn.
        let ratio = if ratio.is_normal() { ratio.clamp(1e-3, 2.0) } else { 1.0 };
        let aim = self.problem.risk_limit() * ratio * (1.0 - margin.unwrap_or(0.0));
        self.acceptable = if margin.is_some() { aim } else { aim * (1.0 + TOLERANCE) };
        self.guide.start.copy_from(&best.design);
        // A blind spot that is mended now says nothing about the next estimates.
        if ratio < 0.7 && self.watch_weak_sets(&best.design) {
            return true;
        }
        let before = std::mem::replace(&mut self.guide.aim, aim);
        margin.is_some() || (aim / before - 1.0).abs() > TOLERANCE
    }

    /// Walkers exploit cuts too large for the estimate; those that one has exploited are watched.
    fn watch_weak_sets(&mut self, design: &Design) -> bool {
        let (network, watched) = (self.problem.network(), &mut self.guide.watched);
        let (nodes, before) = (network.nodes(), watched.count);
        if nodes > minimum_cut::MOST_NODES {
            return false;
        }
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

    /// Verifies the walks' prospects, cheapest first, until one is accepted.
    pub fn review(&mut self, walks: Vec<Walk>, search: &mut Search) -> Result<(), Stop> {
        let mut prospects: Vec<_> =
            walks.into_iter().flat_map(|walk| walk.shortlist.into_prospects()).collect();
        prospects.sort_by_key(|each| (each.design.cost().to_bits(), each.estimated_risk.to_bits()));
        let mut slow_attempts = 0;
        for Prospect { design, estimated_risk } in &prospects {
            if *estimated_risk > self.acceptable || !search.would_improve(design) {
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
                self.acceptable = estimated_risk / excess * (1.0 - 0.002 * slow_attempts as f64);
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
        while !search.test(design)?.passes {
            search.count_evaluation()?;
        }
        Ok(true)
    }
}
