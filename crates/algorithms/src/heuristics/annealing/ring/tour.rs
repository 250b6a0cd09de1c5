//! A cyclic order of stops, whose changes can be taken back.

use super::distances::Distances;
use crate::network::Components;
use crate::sort::sort_by_number;

pub(super) struct Tour {
    pub order: Vec<u32>,
    positions: Vec<u32>,
    /// The first position and the length of each stretch that has been reversed.
    log: Vec<(usize, usize)>,
}

impl Tour {
    /// Takes the shortest links between neighbours that make paths, and then goes from path to nearest path.
    pub fn greedy(distances: &Distances) -> Self {
        let count = distances.neighbours.len();
        let mut pairs = Vec::new();
        for (stop, list) in distances.neighbours.iter().enumerate() {
            pairs.extend(list.iter().map(|&(other, distance)| ([stop, other as usize], distance)));
        }
        sort_by_number(&mut pairs, |pair| pair.1);
        let (mut paths, mut joined) = (Components::new(count), vec![Vec::new(); count]);
        for ([one, other], _) in pairs {
            if joined[one].len() < 2 && joined[other].len() < 2 && paths.join([one, other]) {
                joined[one].push(other);
                joined[other].push(one);
            }
        }
        let mut ends: Vec<_> = (0..count).filter(|&stop| joined[stop].len() < 2).collect();
        let (mut order, mut positions) = (Vec::new(), vec![u32::MAX; count]);
        let mut next = ends.first().copied();
        while let Some(stop) = next {
            positions[stop] = order.len() as u32;
            order.push(stop as u32);
            next =
                joined[stop].iter().copied().find(|&it| positions[it] == u32::MAX).or_else(|| {
                    ends.retain(|&end| positions[end] == u32::MAX);
                    ends.iter().copied().min_by_key(|&end| distances.between(stop, end).to_bits())
                });
        }
        Self { order, positions, log: Vec::new() }
    }

    /// The stop after this one, or before it.
    #[inline]
    pub fn beside(&self, stop: usize, forwards: bool) -> usize {
        let step = if forwards { 1 } else { self.order.len() - 1 };
        self.order[self.wrapped(self.positions[stop] as usize + step)] as usize
    }

    #[inline]
    fn wrapped(&self, position: usize) -> usize {
        if position < self.order.len() { position } else { position - self.order.len() }
    }

    /// Reverses the stretch from `first` on to `last`. Reversing the rest gives the same ring, and may be quicker.
    pub fn flip(&mut self, first: usize, last: usize) {
        let ([first, last], count) =
            ([first, last].map(|it| self.positions[it] as usize), self.order.len());
        let length = self.wrapped(last + count - first) + 1;
        if 2 * length <= count {
            self.reverse(first, length);
        } else {
            self.reverse(self.wrapped(last + 1), count - length);
        }
    }

    /// Cuts the tour after each of four different stops, and joins the stretches A B C D as A D C B.
    pub fn double_bridge(&mut self, stops: [usize; 4]) {
        let mut cuts = stops.map(|stop| self.positions[stop] as usize);
        cuts.sort_unstable();
        let length = |at: usize| self.wrapped(cuts[(at + 1) % 4] + self.order.len() - cuts[at]);
        let mut stretches = [0, 1, 2, 3].map(|at| (self.wrapped(cuts[at] + 1), length(at)));
        // The longest stays where it is.
        let longest = (0..4).max_by_key(|&at| stretches[at].1).unwrap_or(0);
        stretches.rotate_left(longest);
        stretches[1..].iter().for_each(|&(first, length)| self.reverse(first, length));
        self.reverse(stretches[1].0, self.order.len() - stretches[0].1);
    }

    /// A point to come back to.
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        while self.log.len() > mark
            && let Some((first, length)) = self.log.pop()
        {
            self.exchange(first, length);
        }
    }

    /// Makes the changes so far final.
    pub fn keep(&mut self) {
        self.log.clear();
    }

    fn reverse(&mut self, first: usize, length: usize) {
        self.log.push((first, length));
        self.exchange(first, length);
    }

    fn exchange(&mut self, first: usize, length: usize) {
        for step in 0..length / 2 {
            let [left, right] =
                [first + step, first + length - 1 - step].map(|it| self.wrapped(it));
            self.order.swap(left, right);
            self.positions[self.order[left] as usize] = left as u32;
            self.positions[self.order[right] as usize] = right as u32;
        }
    }
}
