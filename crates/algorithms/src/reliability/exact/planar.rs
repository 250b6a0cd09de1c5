//! The frontier programme for a frontier that stays a line, as it can on a planar network.
//!
//! If links only ever join neighbours on the line, no two blocks cross. Such a partition is a word
//! of balanced brackets, two for each node, and a word's place in an array can be computed. Joining
//! two neighbours and detaching a node are then one move: the generators of Temperley and Lieb's
//! algebra.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::limits::{Limits, OutOfReach};
use super::plan::Step;
use crate::reliability::Reliability;

/// Steps that the search for a line may retrace, for each step of the plan.
const RETRACING: usize = 200;

/// A word has two bits a node.
const MAX_WIDTH: usize = 20;

/// An opening bracket, and a closing one after it. Bits count from the left of the word.
const PAIR: u64 = 0b01;

/// Where on the line each entering node goes.
type Entries = Vec<usize>;

pub(super) struct Programme {
    /// With places on the line for slots.
    steps: Vec<Step>,
    entries: Entries,
    /// In states visited.
    pub work: f64,
    widest: usize,
}

impl Programme {
    /// Looks for a place for each entering node, such that every link joins neighbours.
    pub fn new(steps: &[Step]) -> Option<Self> {
        // Each attempt is a step to go on from, the slots along the line, and the entries so far.
        let mut attempts = vec![(0, Vec::new(), Entries::new())];
        let mut effort = RETRACING * steps.len();
        while let Some((mut next, mut line, entries)) = attempts.pop() {
            while next < steps.len() && on_line(steps[next], &mut line).is_some() {
                (next, effort) = (next + 1, effort.checked_sub(1)?);
            }
            match steps.get(next) {
                None => return Some(Self::with_entries(steps, entries)),
                Some(Step::Enter) if line.len() < MAX_WIDTH => {
                    for place in 0..=line.len() {
                        let mut longer = line.clone();
                        longer.insert(place, line.len());
                        attempts.push((next + 1, longer, [&entries[..], &[place]].concat()));
                    }
                }
                _ => effort = effort.checked_sub(1)?,
            }
        }
        None
    }

    fn with_entries(steps: &[Step], entries: Entries) -> Self {
        let (mut line, mut places, mut work, mut widest) = (Vec::new(), entries.iter(), 0.0, 0);
        let mut placed = Vec::new();
        for &step in steps {
            placed.push(on_line(step, &mut line).unwrap_or_else(|| {
                line.insert(places.next().copied().unwrap_or(0), line.len());
                Step::Enter
            }));
            (work, widest) = (work + catalan(line.len()), widest.max(line.len()));
        }
        Self { steps: placed, entries, work, widest }
    }

    /// Two widths are held at once.
    pub fn bytes(&self) -> f64 {
        size_of::<f64>() as f64 * (catalan(self.widest) + catalan(self.widest.saturating_sub(1)))
    }

    pub fn run(&self, limits: &Limits) -> Result<Reliability, OutOfReach> {
        let words: Vec<_> = (0..=self.widest).map(Words::new).collect();
        let (mut weights, mut width, mut entries) = (Weights::new(1), 0, self.entries.iter());
        let (mut down, mut work) = (0.0, 0.0);
        weights.set(0, 1.0);
        for &step in &self.steps {
            limits.monitor.report(work / self.work)?;
            if let Step::Enter = step {
                let (bit, wider) = (2 * entries.next().unwrap_or(&0), &words[width + 1]);
                let next = Weights::new(wider.count);
                words[width].sum(|place, word| {
                    next.set(wider.place(with_pair(word, bit)), weights.get(place));
                    0.0
                });
                (weights, width) = (next, width + 1);
                continue;
            }
            let (narrower, current) = (&words[width - 1], &words[width]);
            // Each word with a pair at `bit` gathers from the words that the move sends to it. No
            // two of them share a word, so threads do not meet.
            let gather = |word: u64, bit: usize, staying: f64| {
                let word = with_pair(word, bit);
                let mut gathered = 0.0;
                for_each_origin(word, bit, 2 * width, |origin| {
                    let place = current.place(origin);
                    gathered += weights.get(place);
                    weights.set(place, weights.get(place) * staying);
                });
                (current.place(word), gathered)
            };
            match step {
                Step::Link(left, _, link) => {
                    narrower.sum(|_, word| {
                        let (place, gathered) = gather(word, 2 * left + 1, link.down);
                        weights.set(place, weights.get(place) + gathered * link.up);
                        0.0
                    });
                }
                Step::Pass(node, link) => {
                    let alone = narrower.sum(|_, word| {
                        let (place, gathered) = gather(word, 2 * node, link.up);
                        let alone = weights.get(place);
                        weights.set(place, alone * link.up + gathered * link.down);
                        alone
                    });
                    down += alone * link.down;
                }
                Step::Leave(node) => {
                    let next = Weights::new(narrower.count);
                    down += narrower.sum(|narrow, word| {
                        let (place, gathered) = gather(word, 2 * node, 0.0);
                        next.set(narrow, gathered);
                        weights.get(place)
                    });
                    (weights, width) = (next, width - 1);
                }
                Step::Enter => {}
            }
            work += catalan(width);
        }
        Ok(Reliability { up: weights.get(0), down })
    }
}

/// The step with places for its slots. `None` for an entry, or a link past another node.
fn on_line(step: Step, line: &mut Vec<usize>) -> Option<Step> {
    let place = |slot: usize| line.iter().position(|&other| other == slot);
    match step {
        Step::Enter => None,
        Step::Pass(slot, link) => Some(Step::Pass(place(slot)?, link)),
        Step::Link(low, high, link) => {
            let (one, other) = (place(low)?, place(high)?);
            (one.abs_diff(other) == 1).then(|| Step::Link(one.min(other), one.max(other), link))
        }
        Step::Leave(slot) => {
            let (leaving, last) = (place(slot)?, place(line.len() - 1)?);
            line[last] = slot;
            line.remove(leaving);
            Some(Step::Leave(leaving))
        }
    }
}

fn catalan(width: usize) -> f64 {
    (0..width).fold(1.0, |count, at| count * (4 * at + 2) as f64 / (at + 2) as f64)
}

#[inline]
fn with_pair(word: u64, bit: usize) -> u64 {
    word & ((1 << bit) - 1) | PAIR << bit | word >> bit << (bit + 2)
}

/// Cutting the pair at `bit` and any arc that faces it, and tying the ends the other way, gives a
/// word that the move turns into this one.
#[inline]
fn for_each_origin(word: u64, bit: usize, length: usize, mut visit: impl FnMut(u64)) {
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
struct Words {
    width: usize,
    count: usize,
    first_halves: Vec<u32>,
    /// By the depth that they close.
    second_halves: Vec<Vec<u32>>,
    /// By half: the place of its first word, and its place among those of its depth.
    starts: Vec<usize>,
    ranks: Vec<u32>,
}

impl Words {
    fn new(width: usize) -> Self {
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
    fn place(&self, word: u64) -> usize {
        let first = word as usize & ((1 << self.width) - 1);
        self.starts[first] + self.ranks[(word >> self.width) as usize] as usize
    }

    /// Adds up `term` over each place and its word, in one order at any thread count.
    fn sum(&self, term: impl Fn(usize, u64) -> f64 + Sync) -> f64 {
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
struct Weights(Vec<AtomicU64>);

impl Weights {
    fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(AtomicU64::default).take(count).collect())
    }

    #[inline]
    fn get(&self, place: usize) -> f64 {
        f64::from_bits(self.0[place].load(Ordering::Relaxed))
    }

    #[inline]
    fn set(&self, place: usize, weight: f64) {
        self.0[place].store(weight.to_bits(), Ordering::Relaxed);
    }
}
