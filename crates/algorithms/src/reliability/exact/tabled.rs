//! The frontier programme for narrow frontiers: every partition has a fixed place in an array,
//! and tables that are built once say where each step sends it.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::partition::Partition;
use super::steps::Step;
use crate::reliability::Reliability;

pub(super) const MAX_WIDTH: usize = 8;

/// Pairs of places: from where, and to where.
type Transitions = Vec<[u16; 2]>;

/// The partitions of one width. Those of the next lower width come first, in their own order.
struct Tables {
    partitions: Vec<Partition>,
    /// By the higher slot, then the lower.
    join: Vec<Vec<Transitions>>,
    alone: Vec<Vec<u16>>,
    detach: Vec<Transitions>,
    leave: Vec<Transitions>,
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
        let mut places: FxHashMap<_, _> = partitions.iter().copied().zip(0u16..).collect();
        for joined in narrower.iter().flat_map(|old| (0..last).filter_map(|to| old.join(to, last)))
        {
            places.entry(joined).or_insert_with(|| {
                partitions.push(joined);
                partitions.len() as u16 - 1
            });
        }
        let numbered = || (0u16..).zip(partitions.iter().copied());
        let transitions = |step: &dyn Fn(Partition) -> Option<Partition>| -> Transitions {
            numbered().filter_map(|(from, old)| Some([from, places[&step(old)?]])).collect()
        };
        let joins = |high| (0..high).map(|low| transitions(&|old| old.join(low, high))).collect();
        let alone = |slot| numbered().filter(move |(_, old)| old.detach(slot).is_none());
        let leave = |slot| transitions(&|old| Some(old.detach(slot)?.relocate(last, slot)));
        Self {
            join: (0..width).map(joins).collect(),
            alone: (0..width).map(|slot| alone(slot).map(|(place, _)| place).collect()).collect(),
            detach: (0..width).map(|slot| transitions(&|old| old.detach(slot))).collect(),
            leave: (0..width).map(leave).collect(),
            partitions,
        }
    }
}

/// The probability of each partition, given that no component has been cut off so far.
#[derive(Debug, Default)]
pub(super) struct TabledFrontier {
    weights: Vec<f64>,
    spare: Vec<f64>,
}

impl TabledFrontier {
    pub fn run(&mut self, steps: &[Step]) -> Reliability {
        let Self { weights, spare } = self;
        weights.clear();
        weights.push(1.0);
        let (mut width, mut tables, mut down) = (0, Tables::of(0), 0.0);
        for &step in steps {
            match step {
                Step::Enter => {
                    width += 1;
                    tables = Tables::of(width);
                    weights.resize(tables.partitions.len(), 0.0);
                }
                Step::Link(low, high, link) => {
                    split(weights, &tables.join[high][low], link.up, link.down)
                }
                Step::Pass(slot, link) => {
                    let mut alone = 0.0;
                    for &place in &tables.alone[slot] {
                        alone += weights[usize::from(place)];
                        weights[usize::from(place)] *= link.up;
                    }
                    down += alone * link.down;
                    split(weights, &tables.detach[slot], link.down, link.up);
                }
                Step::Leave(slot) => {
                    let alone = tables.alone[slot].iter().map(|&place| weights[usize::from(place)]);
                    down += alone.sum::<f64>();
                    let transitions = &tables.leave[slot];
                    width -= 1;
                    tables = Tables::of(width);
                    spare.clear();
                    spare.resize(tables.partitions.len(), 0.0);
                    for &[from, to] in transitions {
                        spare[usize::from(to)] += weights[usize::from(from)];
                    }
                    std::mem::swap(weights, spare);
                }
            }
        }
        Reliability { up: weights[0], down }
    }
}

/// Works in place, since no partition is both a source and a destination.
#[inline]
fn split(weights: &mut [f64], transitions: &Transitions, moving: f64, staying: f64) {
    for &[from, to] in transitions {
        let weight = weights[usize::from(from)];
        weights[usize::from(from)] = weight * staying;
        weights[usize::from(to)] += weight * moving;
    }
}
