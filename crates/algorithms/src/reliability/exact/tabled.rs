//! The frontier programme for narrow frontiers: every partition has a fixed place in an array,
//! and tables that are built once say where each step sends it.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::partition::Partition;
use super::steps::{Step, Terminals};
use crate::reliability::Reliability;

pub(super) const MAX_WIDTH: usize = 8;

/// The place that a partition comes from, and the place that it goes to.
type Transition = [u16; 2];

/// A table is built when a step first needs it, since one network needs only some of them.
type Lazy<T> = OnceLock<Vec<T>>;

/// The partitions of one width. Those of the next lower width come first, in their own order, and
/// the one that joins all the nodes comes last.
struct Tables {
    width: usize,
    partitions: Vec<Partition>,
    places: FxHashMap<Partition, u16>,
    /// The first index is the higher slot.
    join: [[Lazy<Transition>; MAX_WIDTH]; MAX_WIDTH],
    alone: [Lazy<u16>; MAX_WIDTH],
    detach: [Lazy<Transition>; MAX_WIDTH],
    leave: [Lazy<Transition>; MAX_WIDTH],
    leave_alone: [Lazy<Transition>; MAX_WIDTH],
}

impl Tables {
    fn of(width: usize) -> &'static Self {
        static TABLES: [OnceLock<Tables>; MAX_WIDTH + 1] = [const { OnceLock::new() }; _];
        TABLES[width].get_or_init(|| Self::build(width))
    }

    fn build(width: usize) -> Self {
        let last = width.saturating_sub(1);
        let narrower =
            if width == 0 { &[Partition::ALL_APART][..] } else { &Self::of(last).partitions };
        let mut partitions = narrower.to_vec();
        for old in narrower {
            let leaders = (0..last).filter(|&slot| old.leader(slot) == slot as u64);
            partitions.extend(leaders.filter_map(|leader| old.join(leader, last)));
        }
        let places = partitions.iter().copied().zip(0..).collect();
        let (join, alone, detach, leave, leave_alone) = Default::default();
        Self { width, partitions, places, join, alone, detach, leave, leave_alone }
    }

    fn transitions(&self, step: impl Fn(Partition) -> Option<Partition>) -> Vec<Transition> {
        let mut transitions = Vec::with_capacity(self.partitions.len());
        for (from, &old) in self.partitions.iter().enumerate() {
            if let Some(new) = step(old) {
                transitions.push([from as u16, self.places[&new]]);
            }
        }
        transitions
    }

    fn join(&self, low: usize, high: usize) -> &[Transition] {
        self.join[high][low].get_or_init(|| self.transitions(|old| old.join(low, high)))
    }

    /// The places of the partitions in which `slot` stands alone.
    fn alone(&self, slot: usize) -> &[u16] {
        self.alone[slot].get_or_init(|| {
            let alone = (0..).zip(&self.partitions).filter(|(_, old)| old.detach(slot).is_none());
            alone.map(|(place, _)| place).collect()
        })
    }

    fn detach(&self, slot: usize) -> &[Transition] {
        self.detach[slot].get_or_init(|| self.transitions(|old| old.detach(slot)))
    }

    /// Where a partition goes when `slot` leaves a block that has other nodes.
    fn leave(&self, slot: usize) -> &[Transition] {
        let step = |old: Partition| Some(old.detach(slot)?.relocate(self.width - 1, slot));
        self.leave[slot].get_or_init(|| self.transitions(step))
    }

    /// Where a partition goes when `slot` leaves, and stood alone.
    fn leave_alone(&self, slot: usize) -> &[Transition] {
        let step =
            |old: Partition| old.detach(slot).is_none().then(|| old.relocate(self.width - 1, slot));
        self.leave_alone[slot].get_or_init(|| self.transitions(step))
    }
}

/// The probability of each partition, given that no component has been cut off so far.
#[derive(Debug, Default)]
pub(super) struct TabledFrontier {
    weights: Vec<f64>,
    spare: Vec<f64>,
}

impl TabledFrontier {
    pub fn run(&mut self, steps: &[Step], terminals: Terminals) -> Reliability {
        let Self { weights, spare } = self;
        weights.clear();
        weights.push(1.0);
        let (mut tables, mut down) = (Tables::of(0), 0.0);
        for &step in steps {
            match step {
                Step::Enter => {
                    tables = Tables::of(tables.width + 1);
                    weights.resize(tables.partitions.len(), 0.0);
                }
                Step::Link(low, high, link) => {
                    split(weights, tables.join(low, high), link.up, link.down)
                }
                Step::Pass(slot, link) => {
                    if terminals == Terminals::All {
                        let mut alone = 0.0;
                        for &place in tables.alone(slot) {
                            alone += weights[usize::from(place)];
                            weights[usize::from(place)] *= link.up;
                        }
                        down += alone * link.down;
                    }
                    split(weights, tables.detach(slot), link.down, link.up);
                }
                Step::Leave(slot) => {
                    let narrower = Tables::of(tables.width - 1);
                    spare.clear();
                    spare.resize(narrower.partitions.len(), 0.0);
                    add(weights, tables.leave(slot), spare);
                    if terminals == Terminals::All {
                        let alone = tables.alone(slot).iter();
                        down += alone.map(|&place| weights[usize::from(place)]).sum::<f64>();
                    } else {
                        add(weights, tables.leave_alone(slot), spare);
                    }
                    std::mem::swap(weights, spare);
                    tables = narrower;
                }
            }
        }
        let (apart, joined) = weights.split_at(weights.len() - 1);
        Reliability { up: joined[0], down: down + apart.iter().sum::<f64>() }
    }
}

#[inline]
fn add(weights: &[f64], transitions: &[Transition], sums: &mut [f64]) {
    for &[from, to] in transitions {
        sums[usize::from(to)] += weights[usize::from(from)];
    }
}

/// Works in place, since no partition is both a source and a destination.
#[inline]
fn split(weights: &mut [f64], transitions: &[Transition], moving: f64, staying: f64) {
    for &[from, to] in transitions {
        let weight = weights[usize::from(from)];
        weights[usize::from(from)] = weight * staying;
        weights[usize::from(to)] += weight * moving;
    }
}
