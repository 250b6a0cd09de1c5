//! Which frontiers the pass back keeps, when they do not all fit and the others must be computed again.
//!
//! This is binomial checkpointing (Griewank and Walther 2000): with s checkpoints and r passes forward,
//! a pass back can cover (s + r)! / (s! r!) equal moves. Unequal moves count by their states.

use std::ops::Range;

pub struct Checkpoints {
    /// The states of the frontier before each move, and the sum of those of all earlier moves.
    states: Vec<f64>,
    sums: Vec<f64>,
    /// The moves whose frontiers are kept, ascending.
    kept: Vec<usize>,
    /// The room for further checkpoints, in states. It may be overdrawn by two of the widest
    /// frontiers.
    room: f64,
    widest: f64,
}

impl Checkpoints {
    /// The first frontier is kept from the start.
    pub fn new(states: Vec<f64>, room: f64) -> Self {
        let sums =
            states.iter().scan(0.0, |sum, it| Some(std::mem::replace(sum, *sum + it))).collect();
        let widest = states.iter().copied().fold(0.0, f64::max);
        Self { states, sums, kept: vec![0], room, widest }
    }

    /// The moves from the last checkpoint to the next one. `None` when the last is at `goal`, which
    /// uses it up.
    pub fn next_towards(&mut self, goal: usize) -> Option<Range<usize>> {
        let start = self.kept.pop()?;
        if start == goal {
            self.room += self.states[goal];
            return None;
        }
        let next = self.checkpoint_between(start, goal);
        self.room -= self.states[next];
        self.kept.extend([start, next]);
        Some(start..next)
    }

    fn checkpoint_between(&self, start: usize, goal: usize) -> usize {
        let whole = self.sums[goal] + self.states[goal] - self.sums[start];
        if whole - self.states[start] <= self.room.max(self.widest) {
            return start + 1;
        }
        let unit = self.states[start..=goal].iter().copied().fold(0.0, f64::max);
        let checkpoints = (self.room / unit).floor().max(1.0);
        // What can be covered with one pass fewer than is needed, and with two fewer.
        let (mut passes, mut with_one_fewer, mut with_two_fewer) = (1.0, 1.0, 0.0);
        let covered = |passes: f64, before: f64| before * (checkpoints + passes) / passes;
        while unit * covered(passes, with_one_fewer) < whole {
            (with_two_fewer, with_one_fewer) = (with_one_fewer, covered(passes, with_one_fewer));
            passes += 1.0;
        }
        // The moves after it have one checkpoint fewer.
        let after = covered(passes, with_one_fewer) - with_one_fewer;
        let before = f64::max(whole - unit * after, unit * with_two_fewer);
        self.sums.partition_point(|&sum| sum < self.sums[start] + before).clamp(start + 1, goal)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::quick;

    /// The states computed in all, and the most that the checkpoints hold at once, but for the first.
    fn cost(states: &[f64], room: f64) -> (f64, f64) {
        let (mut schedule, mut kept) = (Checkpoints::new(states.to_vec(), room), vec![0]);
        let (mut work, mut most) = (0.0, 0.0);
        for goal in (0..states.len()).rev() {
            while let Some(moves) = schedule.next_towards(goal) {
                assert_eq!(kept.last(), Some(&moves.start));
                kept.push(moves.end);
                work += states[moves].iter().sum::<f64>();
                most = f64::max(most, kept[1..].iter().map(|&it| states[it]).sum());
            }
            assert_eq!(kept.pop(), Some(goal));
        }
        (work, most)
    }

    #[test]
    fn equal_moves_take_the_passes_that_the_binomial_allows() {
        assert_eq!(cost(&[1.0; 286], 285.0).0, 285.0);
        // 286 is 13! / (10! 3!).
        assert!(cost(&[1.0; 286], 10.0).0 <= 3.0 * 286.0);
    }

    proptest! {
        #![proptest_config(quick(500))]

        #[test]
        fn every_frontier_is_reached_within_the_room(
            widths in prop::collection::vec(0..6, 1..200),
            frontiers in 0.0..20.0,
        ) {
            let states: Vec<_> = widths.into_iter().map(|width| 4f64.powi(width)).collect();
            let widest = states.iter().copied().fold(0.0, f64::max);
            prop_assert!(cost(&states, frontiers * widest).1 <= (frontiers + 2.0) * widest);
        }
    }
}
