//! The designs that no other beats on both cost and reliability.
//!
//! Points are first spread over the range, each in the widest gap. For as long as proofs succeed,
//! the gaps are then closed by asking for the cheapest design that is any more reliable.

use super::archive::{Archive, above, as_good_as, is_starved};
use super::target_search::Goal;
use super::{Method, Solution, Status};
use crate::network::is_cheaper;
use crate::{Ceiling, Error, Found, Obstacle, Problem, Settings};

/// This many points are spread over the range, unless the caller gives a number.
const USUAL_POINTS: usize = 20;

/// Each further point may take this share of the time left. A second try may take all of it.
const CLOSING_TIME: f64 = 0.25;

/// After so many attempts in a row without a proof, designs get the time.
const FAILED_PROOFS: usize = 2;

/// What [`frontier`] found and proved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frontier {
    /// Each has a design, dearer and more reliable than the one before. It is optimal if no design
    /// that is as reliable is cheaper.
    pub designs: Vec<Solution>,
    /// Whether it is proven that no design is missing. With none, that none reaches the lower end.
    pub is_complete: bool,
    /// Whether the last design reaches the upper end.
    pub reaches_end: bool,
    /// Why the lower end is out of reach, if there are no designs, and else why the upper is.
    pub obstacle: Option<Obstacle>,
}

/// Looks for the cheapest design that meets the problem's target, and then each next cheapest that
/// is more reliable, up to the first that reaches `to`. It stops at `most_points`, if that is given.
///
/// A limit on the evaluations holds for each target that it tries.
pub fn frontier(
    problem: &Problem,
    to: f64,
    most_points: Option<usize>,
    method: &Method,
    settings: &Settings,
) -> Result<Frontier, Error> {
    if problem.budget().is_some() {
        return Err(Error::TargetOnly("a frontier"));
    }
    let problem = &problem.for_mean();
    let ends = [problem.least_reliability(), problem.with_target(to)?.least_reliability()];
    if to < problem.target() {
        return Err(Error::Range { from: problem.target(), to });
    }
    let archive = Archive::new(problem, method, settings)?.with_end(ends[1]);
    let points = most_points.unwrap_or(USUAL_POINTS);
    let mut walk = Walk { archive, ends, points, tried: Vec::new(), unproven: 0 };
    let first = walk.begin()?;
    if walk.designs().is_empty() {
        let is_complete = first.status == Status::Infeasible;
        return Ok(Frontier {
            designs: Vec::new(),
            is_complete,
            reaches_end: false,
            obstacle: first.obstacle,
        });
    }
    let obstacle = walk.reach_for_end()?;
    while walk.designs().len() < points
        && let Some(target) = walk.next_target(true)
    {
        walk.spread_to(target)?;
    }
    walk.close_gaps(most_points.unwrap_or(usize::MAX))?;
    Ok(Frontier {
        designs: walk.designs().iter().map(|design| walk.archive.solution(design)).collect(),
        is_complete: walk.is_complete(),
        reaches_end: walk.archive.cheapest(ends[1]).is_some(),
        obstacle,
    })
}

struct Walk<'a> {
    archive: Archive<'a>,
    ends: [f64; 2],
    points: usize,
    tried: Vec<f64>,
    /// How many of the last attempts ended without a proof.
    unproven: usize,
}

impl Walk<'_> {
    /// The designs, up to the first that reaches the upper end.
    fn designs(&self) -> &[Found] {
        let designs = &self.archive.designs;
        let last = designs.iter().position(|design| design.evidence.assured() >= self.ends[1]);
        &designs[..last.map_or(designs.len(), |last| last + 1)]
    }

    fn attempt(&mut self, target: f64, goal: Goal, share_of_time: f64) -> Result<Solution, Error> {
        let solution = self.archive.attempt(target, goal, share_of_time)?;
        let is_proven = matches!(solution.status, Status::Optimal | Status::Infeasible);
        self.unproven = if is_proven { 0 } else { self.unproven + 1 };
        self.tried.push(target);
        Ok(solution)
    }

    /// An attempt with its part of the time for the points that are still to come.
    fn spread_to(&mut self, target: f64) -> Result<Solution, Error> {
        let goal = if self.unproven < FAILED_PROOFS { Goal::Cheapest } else { Goal::CheapDesign };
        // Many points may be asked for where few exist, and must not starve those.
        let missing = self.points.saturating_sub(self.designs().len()).min(USUAL_POINTS);
        // One more, since not every attempt gives a new point.
        self.attempt(target, goal, 1.0 / (missing + 1) as f64)
    }

    /// Tries the lower end, for longer and longer, and as a last resort with the whole network.
    fn begin(&mut self) -> Result<Solution, Error> {
        let mut first = self.spread_to(self.ends[0])?;
        while is_starved(&first) && self.archive.can_wait() {
            first = self.spread_to(self.ends[0])?;
        }
        if is_starved(&first) {
            self.archive.try_whole_network()?;
        }
        Ok(first)
    }

    /// Tries the upper end, or if something is in the way, the most that all the links reach.
    fn reach_for_end(&mut self) -> Result<Option<Obstacle>, Error> {
        if !self.archive.has_time() || self.archive.cheapest(self.ends[1]).is_some() {
            return Ok(None);
        }
        let obstacle = self.spread_to(self.ends[1])?.obstacle;
        if let Some(Obstacle { ceiling: Ceiling::Exact(most), .. }) = obstacle {
            let target = as_good_as(most).max(self.ends[0]);
            if self.spread_to(target)?.best.is_none() {
                self.archive.try_whole_network()?;
            }
        }
        Ok(obstacle)
    }

    /// A target in the widest gap between a design and the next target that has been tried. It is
    /// in the middle if it `may_halve` the gap and that has not yet failed to give a point.
    fn next_target(&self, may_halve: bool) -> Option<f64> {
        let (archive, designs) = (&self.archive, self.designs());
        let gap = |(place, design): (usize, &Found)| {
            let (least, next) = (above(design), designs.get(place + 1));
            let reached = next.map_or(self.ends[1], |next| next.evidence.value());
            let inside = self.tried.iter().copied().filter(|it| (least..=reached).contains(it));
            let end = inside.clone().fold(reached, f64::min);
            let is_settled =
                next.is_some_and(|next| !is_cheaper(archive.lower_bound(least), next.cost));
            let [low, high] = [least, end].map(|it| archive.safety(it));
            let middle = archive.reliability((low + high) / 2.0);
            let halves = may_halve && inside.clone().count() < 2 && least < middle && middle < end;
            let is_open = least <= reached && !is_settled && !self.tried.contains(&least);
            is_open.then_some((high - low, if halves { middle } else { least }))
        };
        let gaps = designs.iter().enumerate().filter_map(gap).filter(|_| archive.has_time());
        gaps.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, target)| target)
    }

    /// Finds the designs between the points, until a proof fails or there are `most` points.
    fn close_gaps(&mut self, most: usize) -> Result<(), Error> {
        while self.unproven == 0
            && self.designs().len() < most
            && let Some(target) = self.next_target(false).or_else(|| self.tie_at_end())
        {
            let before = self.archive.designs.clone();
            self.attempt(target, Goal::Cheapest, CLOSING_TIME)?;
            if self.unproven > 0 && self.archive.can_wait() {
                self.attempt(target, Goal::Cheapest, 1.0)?;
            }
            // With so little time, a further design without a proof could be a poor one.
            if self.unproven > 0 && self.archive.designs.len() > before.len() {
                self.archive.designs = before;
            }
        }
        Ok(())
    }

    /// The target that tells whether the last design's cost buys a more reliable one.
    fn tie_at_end(&self) -> Option<f64> {
        let last = self.designs().last().filter(|last| !self.archive.is_unbeaten(last, last.cost));
        last.map(above).filter(|target| self.archive.has_time() && !self.tried.contains(target))
    }

    fn is_complete(&self) -> bool {
        let (archive, designs) = (&self.archive, self.designs());
        let targets = [self.ends[0]].into_iter().chain(designs.iter().map(above));
        let is_cheapest = |(design, target): (&Found, f64)| {
            design.evidence.estimate().is_none()
                && !is_cheaper(archive.lower_bound(target), design.cost)
        };
        let is_last = |last: &Found| {
            let has_arrived = last.evidence.value() >= self.ends[1];
            archive.is_unbeaten(last, if has_arrived { last.cost } else { f64::MAX })
        };
        designs.iter().zip(targets).all(is_cheapest) && designs.last().is_some_and(is_last)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::{
        any_modelled_problem, any_problem, complete_problem, every_design, quick,
    };
    use crate::{Link, Network};

    /// Straight from its definition, as costs.
    fn enumerated(problem: &Problem, to: f64) -> Vec<f64> {
        let (designs, end) = (every_design(problem), problem.with_target(to).unwrap());
        let (mut costs, mut least) = (Vec::new(), problem.least_reliability());
        let order = |one: &&(f64, f64), other: &&(f64, f64)| {
            one.0.total_cmp(&other.0).then(other.1.total_cmp(&one.1))
        };
        while let Some(&(cost, reached)) = designs.iter().filter(|it| it.1 >= least).min_by(order) {
            costs.push(cost);
            least = if end.is_met_by(reached) { 2.0 } else { 2.0 * reached - as_good_as(reached) };
        }
        costs
    }

    proptest! {
        #![proptest_config(quick(80))]
        #[test]
        fn small_frontiers_are_complete_and_proven(
            problem in prop_oneof![any_problem(), any_modelled_problem()],
            beyond: bool,
        ) {
            // Nearer to 1, rounding decides which designs count as equal.
            prop_assume!(problem.network().links().iter().all(|it| it.reliability < 0.999));
            let to = if beyond { 1.0 } else { problem.target() };
            let problem = problem.with_target(0.7 * problem.target()).unwrap();
            let found = frontier(&problem, to, None, &Method::Exact, &Settings::new(1)).unwrap();
            let costs: Vec<_> = found.designs.iter().map(|it| it.best.as_ref().unwrap().cost).collect();
            prop_assert_eq!(costs, enumerated(&problem, to));
            prop_assert!(found.is_complete && found.designs.iter().all(|it| it.status == Status::Optimal));
        }
    }

    #[test]
    fn a_design_that_only_just_reaches_the_end_is_kept() {
        let links = vec![Link::new(0, 1, 1.0, 0.9 - 3e-12), Link::new(0, 1, 2.0, 0.9)];
        let problem = Problem::new(Network::new(2, links).unwrap(), 0.5).unwrap();
        let found = frontier(&problem, 0.9, None, &Method::Exact, &Settings::new(1)).unwrap();
        let costs: Vec<_> = found.designs.iter().map(|it| it.best.as_ref().unwrap().cost).collect();
        assert_eq!((costs, found.reaches_end), (vec![1.0, 2.0], true));
    }

    #[test]
    fn asking_for_very_many_points_gives_those_that_there_are() {
        let problem = complete_problem(5, 0.9, 0.7, 3);
        let settings = Settings { time_limit: Some(Duration::from_secs(600)), ..Settings::new(1) };
        let found = frontier(&problem, 0.99, Some(usize::MAX), &Method::default(), &settings);
        assert_eq!(found.unwrap().designs.len(), enumerated(&problem, 0.99).len());
    }

    #[test]
    fn a_hasty_frontier_spreads_its_points_and_replays_at_any_thread_count() {
        let problem = complete_problem(16, 0.9, 0.7, 3);
        let settings = Settings { evaluations: Some(4000), parallel: true, ..Settings::new(5) };
        let [one, other] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let found =
                pool.install(|| frontier(&problem, 0.99, Some(6), &Method::default(), &settings));
            let found = found.unwrap();
            assert!(found.reaches_end && !found.is_complete);
            found.designs.into_iter().map(|it| it.best.unwrap()).collect::<Vec<_>>()
        });
        assert_eq!((one.len(), &one), (6, &other));
        let risks: Vec<_> = one.iter().map(|design| design.evidence.reliability().risk()).collect();
        assert!(
            risks.windows(2).all(|pair| (1.0..4.0).contains(&(pair[0] / pair[1]))),
            "{risks:?}"
        );
    }
}
