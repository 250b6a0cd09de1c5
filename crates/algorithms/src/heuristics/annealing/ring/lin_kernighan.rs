//! Chained Lin-Kernighan: a descent by chains of flips, then a double bridge, then a descent again.

use std::collections::VecDeque;

use super::distances::Distances;
use super::tour::Tour;
use crate::Rng;
use crate::deadline::Deadline;

/// A chain tries so many flips at each of its first steps, and one at each later step up to the last.
const BREADTHS: [usize; 3] = [5, 3, 2];
const MOST_STEPS: usize = 20;

/// A double bridge starts at the worst of so many random stops. Its other stops lie at the ends of random
/// walks of up to so many steps.
const DRAWS_PER_KICK: usize = 3;
const LONGEST_WALK: usize = 30;

/// A gain below this share of the first link of its chain may be rounding.
const LEAST_GAIN: f64 = 1e-9;

pub(super) struct LinKernighan {
    pub distances: Distances,
    pub tour: Tour,
    /// The stops at which a chain may gain.
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
    /// The links that the current chain has added, each with the stop that it then cut loose.
    chain: Vec<[usize; 3]>,
    /// Each flip and each double bridge gives a tour, and counts as a move.
    moves_left: u64,
}

impl LinKernighan {
    pub fn new(distances: Distances) -> Self {
        let tour = Tour::greedy(&distances);
        let waiting: VecDeque<_> = tour.order.iter().map(|&stop| stop as usize).collect();
        Self {
            is_waiting: vec![true; waiting.len()],
            waiting,
            distances,
            tour,
            chain: Vec::new(),
            moves_left: 0,
        }
    }

    /// Shortens the tour with up to so many moves, and returns how many it made.
    pub fn improve(&mut self, moves: u64, [first, deadline]: &[Deadline; 2], rng: &mut Rng) -> u64 {
        self.moves_left = moves;
        self.descend(first);
        while self.tour.order.len() > 4 && self.moves_left > 0 && deadline.check().is_ok() {
            self.tour.keep();
            let loss = self.kick(rng);
            if self.descend(deadline) < loss {
                self.tour.undo_to(0);
            }
        }
        moves - self.moves_left
    }

    /// Returns what the tour has gained.
    fn descend(&mut self, deadline: &Deadline) -> f64 {
        let mut total = 0.0;
        while self.moves_left > 0
            && let Some(base) = self.waiting.pop_front()
            && deadline.check().is_ok()
        {
            self.is_waiting[base] = false;
            for forwards in [true, false] {
                let loose = self.tour.beside(base, forwards);
                let removed = self.distances.between(base, loose);
                if let Some(gain) = self.extend(base, loose, removed, LEAST_GAIN * removed) {
                    total += gain;
                    let changed = std::mem::take(&mut self.chain);
                    changed.into_iter().flatten().chain([base]).for_each(|stop| self.wake(stop));
                    break;
                }
            }
        }
        total
    }

    /// The link from `base` to `loose` counts as removed, with `gain` so far. Leaves the tour at the best point
    /// of a chain and returns its gain, if that is above `to_beat`. Otherwise leaves the tour as it was.
    fn extend(&mut self, base: usize, loose: usize, gain: f64, to_beat: f64) -> Option<f64> {
        let depth = self.chain.len();
        let steps = self.best_steps(base, loose, gain - to_beat);
        let breadth = BREADTHS.get(depth).copied().unwrap_or(usize::from(depth < MOST_STEPS));
        for (change, joined, freed) in steps.into_iter().flatten().take(breadth) {
            self.moves_left = self.moves_left.checked_sub(1)?;
            let mark = self.tour.mark();
            if self.tour.beside(base, true) == loose {
                self.tour.flip(loose, freed);
            } else {
                self.tour.flip(freed, loose);
            }
            self.chain.push([loose, joined, freed]);
            let closed = gain + change - self.distances.between(freed, base);
            let deeper = self.extend(base, freed, gain + change, to_beat.max(closed));
            if let Some(best) = deeper.or((closed > to_beat).then_some(closed)) {
                return Some(best);
            }
            self.chain.pop();
            self.tour.undo_to(mark);
        }
        None
    }

    /// The best ways to join `loose` to a neighbour for less than `most`. Each has its change in the gain,
    /// that neighbour, and the stop that this frees.
    fn best_steps(
        &self,
        base: usize,
        loose: usize,
        most: f64,
    ) -> [Option<(f64, usize, usize)>; BREADTHS[0]] {
        let (forwards, mut best) = (self.tour.beside(base, true) == loose, [None; BREADTHS[0]]);
        for &(joined, added) in self.distances.neighbours[loose].iter().take_while(|it| it.1 < most)
        {
            let joined = joined as usize;
            let freed = self.tour.beside(joined, !forwards);
            let was_added =
                |step: &[usize; 3]| step[..2] == [joined, freed] || step[..2] == [freed, joined];
            if joined != base && freed != loose && !self.chain.iter().any(was_added) {
                let mut step = Some((self.distances.between(joined, freed) - added, joined, freed));
                for place in best.iter_mut() {
                    if step > *place {
                        std::mem::swap(&mut step, place);
                    }
                }
            }
        }
        best
    }

    /// Makes a double bridge among near stops, and returns what the tour has lost.
    fn kick(&mut self, rng: &mut Rng) -> f64 {
        self.moves_left -= 1;
        let Self { distances, tour, .. } = self;
        let excess = |&stop: &usize| {
            let nearest = distances.neighbours[stop].first().map_or(0.0, |it| it.1);
            (distances.between(stop, tour.beside(stop, true)) - nearest).max(0.0).to_bits()
        };
        let drawn = (0..DRAWS_PER_KICK).map(|_| rng.below(tour.order.len()));
        let mut stops = [drawn.max_by_key(excess).unwrap_or(0); 4];
        for place in 1..4 {
            let (mut stop, steps) = (stops[rng.below(place)], 1 + rng.below(LONGEST_WALK));
            for _ in 0..steps {
                let along = tour.beside(stop, rng.chance(0.5));
                let near = rng.choose(&distances.neighbours[stop]).filter(|_| rng.chance(0.7));
                stop = near.map_or(along, |it| it.0 as usize);
            }
            while stops[..place].contains(&stop) {
                stop = tour.beside(stop, true);
            }
            stops[place] = stop;
        }
        let [before, after] = [false, true].map(|is_after| {
            if is_after {
                self.tour.double_bridge(stops);
            }
            let mut length = 0.0;
            for stop in stops {
                let next = self.tour.beside(stop, true);
                length += self.distances.between(stop, next);
                [stop, next].into_iter().for_each(|it| self.wake(it));
            }
            length
        });
        after - before
    }

    fn wake(&mut self, stop: usize) {
        if !std::mem::replace(&mut self.is_waiting[stop], true) {
            self.waiting.push_back(stop);
        }
    }
}
