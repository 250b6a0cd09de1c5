//! One race: candidates run on block after block, and those that fall behind are dropped.
//!
//! A block is one training instance with one seed, and is the same for every candidate.

use anyhow::Result;
use itertools::{Itertools, iproduct};
use netrel_algorithms::Rng;

use super::space::Point;
use crate::stats::{SIGNIFICANCE, friedman, ranks};

/// No candidate is dropped by a test before it has run on so many blocks.
pub(super) const FIRST_TEST: usize = 5;

/// A race ends after so many tests in a row that drop no one. New candidates then make better use of the runs.
const FRUITLESS_TESTS: usize = 2;

/// The score of a run that broke down.
pub(super) const BROKE_DOWN: f64 = f64::INFINITY;

pub(super) struct Candidate {
    pub point: Point,
    /// The iteration in which it was drawn, from 1.
    pub iteration: usize,
    /// Its score on each block that it has run on. Lower is better.
    pub scores: Vec<Option<f64>>,
}

impl Candidate {
    fn score(&self, block: usize) -> Option<f64> {
        *self.scores.get(block)?
    }
}

/// One run, by the numbers of its candidate and its block.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub candidate: usize,
    pub block: usize,
}

/// What makes a race's runs.
pub(super) trait Runner {
    /// Whether a candidate with these values can run at all.
    fn allows(&self, point: &Point) -> bool;

    /// Returns the score of each trial.
    fn run(&mut self, candidates: &[Candidate], trials: &[Trial]) -> Result<Vec<f64>>;
}

/// The candidates that are left in a race, the best first.
#[derive(Clone, Default)]
pub(super) struct Field {
    pub alive: Vec<usize>,
    /// They have all run on so many blocks, which are the first ones.
    pub blocks: usize,
}

pub(super) struct Race<'a, R> {
    pub runner: &'a mut R,
    pub candidates: &'a mut [Candidate],
    /// The runs that it may still make.
    pub runs_left: usize,
}

impl<R: Runner> Race<'_, R> {
    /// Races the `new` candidates against the elites, until no more than `enough` are left.
    ///
    /// The race starts on a fresh block, since the elites were chosen for doing well on the old ones. No
    /// test drops an elite before its rivals have run on all of those.
    pub fn challenge(
        &mut self,
        elites: &Field,
        new: impl Iterator<Item = usize>,
        enough: usize,
        rng: &mut Rng,
    ) -> Result<Field> {
        let mut alive = elites.alive.iter().copied().chain(new).collect_vec();
        let mut order = (0..=elites.blocks).rev().collect_vec();
        rng.shuffle(&mut order[1..]);
        let (mut done, mut fruitless) = (0, 0);
        loop {
            // The runs before the first test do not depend on each other, so they can fill more cores.
            let affordable = (self.runs_left / alive.len()).max(1);
            let next = if done == 0 { FIRST_TEST.min(affordable) } else { done + 1 };
            order.extend(order.len()..next);
            if !self.run(&alive, &order[done..next])? {
                break;
            }
            done = next;
            let (before, are_level) = (alive.len(), done > elites.blocks);
            self.drop_losers(&mut alive, &order[..done], |it| {
                !are_level && elites.alive.contains(&it)
            });
            fruitless = if are_level && alive.len() == before { fruitless + 1 } else { 0 };
            if are_level
                && done >= FIRST_TEST
                && (alive.len() <= enough || fruitless >= FRUITLESS_TESTS)
            {
                break;
            }
        }
        self.sort(&mut alive, &order[..done]);
        Ok(Field { alive, blocks: done })
    }

    /// Spends the runs that are left on the elites alone.
    pub fn settle(&mut self, Field { mut alive, mut blocks }: Field) -> Result<Field> {
        while self.runs_left > 0 {
            alive.truncate(self.runs_left);
            self.run(&alive, &[blocks])?;
            blocks += 1;
            let all = (0..blocks).collect_vec();
            self.drop_broken(&mut alive, &all);
            self.sort(&mut alive, &all);
        }
        Ok(Field { alive, blocks })
    }

    /// Gives each candidate a score on each block. Makes no run, and returns false, if too few are left.
    fn run(&mut self, alive: &[usize], blocks: &[usize]) -> Result<bool> {
        let trials =
            iproduct!(blocks, alive).map(|(&block, &candidate)| Trial { candidate, block });
        let trials = trials
            .filter(|it| self.candidates[it.candidate].score(it.block).is_none())
            .collect_vec();
        let Some(runs_left) = self.runs_left.checked_sub(trials.len()) else { return Ok(false) };
        self.runs_left = runs_left;
        for (trial, score) in trials.iter().zip(self.runner.run(self.candidates, &trials)?) {
            let scores = &mut self.candidates[trial.candidate].scores;
            scores.resize(scores.len().max(trial.block + 1), None);
            scores[trial.block] = Some(score);
        }
        Ok(true)
    }

    fn drop_losers(
        &self,
        alive: &mut Vec<usize>,
        blocks: &[usize],
        is_safe: impl Fn(usize) -> bool,
    ) {
        self.drop_broken(alive, blocks);
        if blocks.len() < FIRST_TEST {
            return;
        }
        let test = friedman::test(&self.ranks(alive, blocks));
        if let Some(test) = test.filter(|it| it.p_value < SIGNIFICANCE) {
            let best = test.mean_ranks.iter().copied().fold(f64::INFINITY, f64::min);
            let limit = best + test.least_significant_difference(blocks.len());
            let mut mean_ranks = test.mean_ranks.iter();
            alive.retain(|&it| mean_ranks.next().is_some_and(|&rank| rank <= limit) || is_safe(it));
        }
    }

    /// A candidate that breaks down loses at once, unless all the others do so as often.
    fn drop_broken(&self, alive: &mut Vec<usize>, blocks: &[usize]) {
        let breakdowns = |&it: &usize| {
            blocks
                .iter()
                .filter(|&&block| self.candidates[it].score(block) == Some(BROKE_DOWN))
                .count()
        };
        let fewest = alive.iter().map(breakdowns).min();
        alive.retain(|it| Some(breakdowns(it)) == fewest);
    }

    /// Sorts by the sum of ranks. A tie goes to the older candidate, and so to the defaults.
    fn sort(&self, alive: &mut Vec<usize>, blocks: &[usize]) {
        let ranks = self.ranks(alive, blocks);
        let sums =
            (0..alive.len()).map(|place| ranks.iter().map(|block| block[place]).sum::<f64>());
        let sorted = sums.zip(&*alive).sorted_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
        *alive = sorted.map(|(_, &candidate)| candidate).collect();
    }

    /// For each block, the rank of each candidate.
    fn ranks(&self, alive: &[usize], blocks: &[usize]) -> Vec<Vec<f64>> {
        let scores = |block| alive.iter().filter_map(move |&it| self.candidates[it].score(block));
        blocks.iter().map(|&block| ranks(&scores(block).collect_vec())).collect()
    }
}
