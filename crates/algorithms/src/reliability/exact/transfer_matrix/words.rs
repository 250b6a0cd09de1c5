//! Words of balanced brackets, and their places in an array.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

/// An opening bracket, and a closing one after it. Bits count from the left of the word.
const PAIR: u64 = 0b01;

/// A thread that helps to copy weights takes at least this many.
const SHARED_COPY: usize = 1 << 14;

#[inline]
pub fn with_pair(word: u64, bit: usize) -> u64 {
    word & ((1 << bit) - 1) | PAIR << bit | word >> bit << (bit + 2)
}

/// Cutting the pair at `bit` and any arc that faces it, and tying the ends the other way, gives a
/// word that the move turns into this one.
#[inline]
pub fn for_each_origin(word: u64, bit: usize, length: usize, mut visit: impl FnMut(u64)) {
    let opens = |at: usize| (word >> at & 1) as i32;
    let (mut depth, mut at) = (0, bit + 2);
    while at < length && (depth > 0 || opens(at) == 1) {
        if depth == 0 {
            visit(word ^ (0b10 << bit) ^ (1 << at));
        }
        (depth, at) = (depth + 2 * opens(at) - 1, at + 1);
    }
    if at < length {
        // The arc around the pair.
        visit(word ^ (0b11 << bit));
    }
    (depth, at) = (0, bit);
    while at > 0 && (depth > 0 || opens(at - 1) == 0) {
        if depth == 0 {
            visit(word ^ (1 << bit) ^ (1 << (at - 1)));
        }
        (depth, at) = (depth + 1 - 2 * opens(at - 1), at - 1);
    }
}

/// The words of one width, each as a first half and a second half that meet at some depth.
pub struct Words {
    width: usize,
    pub count: usize,
    first_halves: Vec<u32>,
    /// The second halves that close each depth.
    second_halves: Vec<Vec<u32>>,
    /// The place of each first half's first word, and each second half's place among those of its
    /// depth.
    starts: Vec<usize>,
    ranks: Vec<u32>,
}

impl Words {
    pub fn new(width: usize) -> Self {
        let opens = |half: u32, at: usize| half >> at & 1 == 1;
        let depth = |steps: &mut dyn Iterator<Item = bool>| {
            let mut depth = Some(0usize);
            steps.for_each(|up| {
                depth = depth.and_then(|it| it.checked_add_signed(if up { 1 } else { -1 }))
            });
            depth
        };
        let (mut starts, mut ranks) = (vec![0; 1 << width], vec![0; 1 << width]);
        let (mut first_halves, mut second_halves) = (Vec::new(), vec![Vec::new(); width + 1]);
        for half in 0..1u32 << width {
            if let Some(depth) = depth(&mut (0..width).rev().map(|at| !opens(half, at))) {
                ranks[half as usize] = second_halves[depth].len() as u32;
                second_halves[depth].push(half);
            }
        }
        let mut count = 0;
        for half in 0..1u32 << width {
            if let Some(depth) = depth(&mut (0..width).map(|at| opens(half, at))) {
                starts[half as usize] = count;
                count += second_halves[depth].len();
                first_halves.push(half);
            }
        }
        Self { width, count, first_halves, second_halves, starts, ranks }
    }

    #[inline]
    pub fn place(&self, word: u64) -> usize {
        let first = word as usize & ((1 << self.width) - 1);
        self.starts[first] + self.ranks[(word >> self.width) as usize] as usize
    }

    /// The place of the word in which all the nodes are one block.
    pub fn all_joined(&self) -> usize {
        self.place((1..self.width).fold(PAIR, |word, _| with_pair(word, 1)))
    }

    pub fn for_each(&self, visit: impl Fn(usize, u64) + Sync) {
        self.sum(|place, word| {
            visit(place, word);
            0.0
        });
    }

    /// Adds up `term` over each place and its word, in one order at any thread count.
    pub fn sum(&self, term: impl Fn(usize, u64) -> f64 + Sync) -> f64 {
        let with_first = |&first: &u32| {
            let seconds = &self.second_halves[2 * first.count_ones() as usize - self.width];
            let word = |second: u32| u64::from(first) | u64::from(second) << self.width;
            let places = (self.starts[first as usize]..).zip(seconds);
            places.map(|(place, &second)| term(place, word(second))).sum::<f64>()
        };
        let sums: Vec<_> = self.first_halves.par_iter().with_min_len(64).map(with_first).collect();
        sums.iter().sum()
    }
}

/// Numbers that several threads write, each its own.
pub struct Weights(Vec<AtomicU64>);

impl Weights {
    pub fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(AtomicU64::default).take(count).collect())
    }

    #[inline]
    pub fn get(&self, place: usize) -> f64 {
        f64::from_bits(self.0[place].load(Ordering::Relaxed))
    }

    #[inline]
    pub fn set(&self, place: usize, weight: f64) {
        self.0[place].store(weight.to_bits(), Ordering::Relaxed);
    }
}

impl Clone for Weights {
    fn clone(&self) -> Self {
        Self(
            self.0
                .par_iter()
                .with_min_len(SHARED_COPY)
                .map(|it| AtomicU64::new(it.load(Ordering::Relaxed)))
                .collect(),
        )
    }
}
