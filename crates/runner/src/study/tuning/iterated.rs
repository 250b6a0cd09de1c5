//! Iterated racing with elites, after López-Ibáñez and others (2016).
//!
//! Each iteration draws new candidates near the elites, and races them against the elites. Its best
//! survivors are the next elites.

use std::collections::HashSet;

use anyhow::Result;
use itertools::Itertools;
use netrel_algorithms::Rng;

use super::race::{BROKE_DOWN, Candidate, FIRST_TEST, Field, Race, Runner};
use super::space::{Point, Space, Spread};

/// Raise this whenever a change makes the same seed give another race.
pub(super) const REVISION: u32 = 1;

/// The standard deviation of a number's position before any iteration has narrowed it.
const WIDEST: f64 = 0.5;

/// A choice is always drawn afresh with at least this chance.
const LEAST_REDRAW: f64 = 0.2;

/// An iteration's budget allows each candidate one more block than the last one's did, up to so many more.
const MOST_FURTHER_BLOCKS: usize = 5;

/// A small budget gets fewer iterations, so that each has at least this many runs.
const FEWEST_RUNS_AN_ITERATION: usize = 50;

/// After so many draws in a row that are all known or not allowed, the ranges count as used up.
const MOST_DRAWS: usize = 200;

/// What one iteration did.
pub(super) struct Stage {
    pub elites: usize,
    pub new: usize,
    pub runs: usize,
    pub breakdowns: usize,
    /// Its survivors.
    pub field: Field,
}

pub(super) struct Tuner<'a, R> {
    space: Space<'a>,
    runner: &'a mut R,
    rng: Rng,
    pub candidates: Vec<Candidate>,
    known: HashSet<Point>,
    /// The last one's leader is the winner.
    pub stages: Vec<Stage>,
}

impl<'a, R: Runner> Tuner<'a, R> {
    pub fn new(space: Space<'a>, runner: &'a mut R, rng: Rng) -> Self {
        Self {
            space,
            runner,
            rng,
            candidates: Vec::new(),
            known: HashSet::new(),
            stages: Vec::new(),
        }
    }

    /// Makes `runs` runs. It stops sooner only if the ranges are used up, and one candidate is left.
    pub fn tune(&mut self, defaults: Option<Point>, runs: usize) -> Result<()> {
        let dimensions = self.space.0.len();
        let most_elites = 2 + dimensions.ilog2() as usize;
        let planned = most_elites.min(runs / FEWEST_RUNS_AN_ITERATION).max(1);
        let (mut elites, mut deviation) = (Field::default(), WIDEST);
        for iteration in 1.. {
            let budget = (runs - self.runs_made()) / (planned.saturating_sub(iteration) + 1);
            let count = affordable_candidates(budget, iteration, &elites);
            let first_new = self.candidates.len();
            if iteration == 1 {
                self.cover(defaults.clone(), count.max(2));
            } else {
                deviation *= libm::pow(count.max(1) as f64, -1.0 / dimensions as f64);
                let redraw = (1.0 - (iteration - 1) as f64 / planned as f64).max(LEAST_REDRAW);
                let centre = self.enter_centre(2 * most_elites, count, iteration);
                let parents = centre.into_iter().chain(elites.alive.iter().copied()).collect_vec();
                let others = count - usize::from(centre.is_some());
                self.draw_near(&parents, Spread { deviation, redraw }, others, iteration);
            }
            let new = first_new..self.candidates.len();
            if new.is_empty() {
                let is_decided =
                    count > 0 && self.stages.last().is_none_or(|it| it.field.alive.len() < 2);
                if is_decided {
                    return Ok(());
                }
                break;
            }
            let mut race =
                Race { runner: self.runner, candidates: &mut self.candidates, runs_left: budget };
            let field = race.challenge(&elites, new.clone(), most_elites, &mut self.rng)?;
            self.record(elites.alive.len(), new.len(), &field);
            elites = field;
            elites.alive.truncate(most_elites);
        }
        self.settle(elites, runs - self.runs_made())
    }

    /// The runs that are too few for a new candidate go to the best of the last survivors.
    fn settle(&mut self, mut elites: Field, runs_left: usize) -> Result<()> {
        let Some(last) = self.stages.last() else { return Ok(()) };
        elites.alive.clone_from(&last.field.alive);
        let mut race = Race { runner: self.runner, candidates: &mut self.candidates, runs_left };
        let field = race.settle(elites.clone())?;
        if field.blocks > elites.blocks {
            self.record(elites.alive.len(), 0, &field);
        }
        Ok(())
    }

    fn cover(&mut self, defaults: Option<Point>, count: usize) {
        defaults.into_iter().for_each(|point| _ = self.enter(point, 1));
        for point in self.space.cover(count - self.candidates.len(), &mut self.rng) {
            self.enter(point, 1);
        }
        // Some of those may have been alike, or not allowed.
        for _ in 0..MOST_DRAWS {
            if self.candidates.len() < count {
                self.space.cover(1, &mut self.rng).into_iter().for_each(|it| _ = self.enter(it, 1));
            }
        }
    }

    /// Each survivor owes something to luck, and their mean owes less. So the mean of the best `most` is a
    /// candidate too, if there is room for one.
    fn enter_centre(&mut self, most: usize, room: usize, iteration: usize) -> Option<usize> {
        let survivors = &self.stages.last().filter(|_| room > 0)?.field.alive;
        let weighted = by_rank(&survivors[..most.min(survivors.len())]);
        let points = weighted.iter().map(|&it| &self.candidates[it].point).collect_vec();
        self.enter(self.space.centre(&points), iteration).then(|| self.candidates.len() - 1)
    }

    /// A draw that is of no use widens the spread of the next, so that the search cannot collapse.
    fn draw_near(&mut self, elites: &[usize], spread: Spread, count: usize, iteration: usize) {
        let tickets = by_rank(elites);
        for _ in 0..if elites.is_empty() { 0 } else { count } {
            let mut spread = spread;
            let is_entered = (0..MOST_DRAWS).any(|_| {
                let parent = &self.candidates[tickets[self.rng.below(tickets.len())]].point;
                let point = self.space.near(parent, spread, &mut self.rng);
                spread.deviation = WIDEST.min(2.0 * spread.deviation);
                self.enter(point, iteration)
            });
            if !is_entered {
                break;
            }
        }
    }

    /// Returns whether the point is a new candidate.
    fn enter(&mut self, point: Point, iteration: usize) -> bool {
        let is_new = self.known.insert(point.clone()) && self.runner.allows(&point);
        if is_new {
            self.candidates.push(Candidate { point, iteration, scores: Vec::new() });
        }
        is_new
    }

    fn record(&mut self, elites: usize, new: usize, field: &Field) {
        let scores = self.candidates.iter().flat_map(|it| it.scores.iter().flatten());
        let runs = scores.clone().count() - self.runs_made();
        let earlier: usize = self.stages.iter().map(|it| it.breakdowns).sum();
        let breakdowns = scores.filter(|&&score| score == BROKE_DOWN).count() - earlier;
        self.stages.push(Stage { elites, new, runs, breakdowns, field: field.clone() });
    }

    fn runs_made(&self) -> usize {
        self.stages.iter().map(|it| it.runs).sum()
    }
}

/// The budget must take every new candidate through all the elites' blocks, and one more.
fn affordable_candidates(budget: usize, iteration: usize, elites: &Field) -> usize {
    let blocks = (FIRST_TEST + iteration.min(MOST_FURTHER_BLOCKS)).max(elites.blocks + 1);
    budget.saturating_sub(elites.alive.len() * (blocks - elites.blocks)) / blocks
}

/// The first comes as often as there are candidates, and each further one comes once less.
fn by_rank(candidates: &[usize]) -> Vec<usize> {
    (1..=candidates.len()).flat_map(|last| &candidates[..last]).copied().collect()
}
