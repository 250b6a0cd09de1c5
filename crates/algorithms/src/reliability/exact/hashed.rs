//! The frontier programme for wide frontiers, which keeps only the partitions that occur. Every
//! node must be a terminal.

use rustc_hash::FxHashMap;

use super::limits::{Limits, OutOfReach};
use super::partition::{Partition, SLOTS};
use super::steps::Step;
use crate::reliability::Reliability;

/// A state in the list and in its index, with room for both to double.
const BYTES_PER_STATE: usize = 96;

/// A hashed state takes about this many times as long as a tabled one.
const WORK_PER_STATE: f64 = 6.0;

/// Partitions and their probabilities. Sums run over the list, since a hash table's order, and
/// with it the rounding, differs between processors.
struct States {
    list: Vec<(Partition, f64)>,
    index: FxHashMap<Partition, u32>,
    capacity: usize,
}

impl States {
    #[inline]
    fn add(&mut self, partition: Partition, weight: f64) -> Result<(), OutOfReach> {
        let place = *self.index.entry(partition).or_insert(self.list.len() as u32) as usize;
        if let Some(state) = self.list.get_mut(place) {
            state.1 += weight;
        } else if place < self.capacity {
            self.list.push((partition, weight));
        } else {
            return Err(OutOfReach);
        }
        Ok(())
    }

    /// Sends a share of each state where `step` leads. No state is both source and destination.
    #[inline]
    fn split(
        &mut self,
        step: impl Fn(Partition) -> Option<Partition>,
        moving: f64,
        staying: f64,
    ) -> Result<(), OutOfReach> {
        for place in 0..self.list.len() {
            let (partition, weight) = self.list[place];
            if let Some(moved) = step(partition) {
                self.list[place].1 = weight * staying;
                self.add(moved, weight * moving)?;
            }
        }
        Ok(())
    }
}

pub(super) fn may_fit(states: f64, limits: &Limits) -> bool {
    states * BYTES_PER_STATE as f64 <= limits.bytes as f64
}

pub(super) fn run(steps: &[Step], limits: &Limits) -> Result<Reliability, OutOfReach> {
    let capacity = (limits.bytes / BYTES_PER_STATE).min(u32::MAX as usize);
    let mut states = States { list: Vec::new(), index: FxHashMap::default(), capacity };
    states.add(Partition::ALL_APART, 1.0)?;
    // Nodes keep their bits when the plan renumbers their slots, so no state has to be rewritten.
    let mut places: [usize; SLOTS] = std::array::from_fn(|slot| slot);
    let (mut width, mut down, mut work) = (0, 0.0, 0.0);
    for (done, &step) in steps.iter().enumerate() {
        limits.report(done as f64 / steps.len() as f64)?;
        work += WORK_PER_STATE * states.list.len() as f64;
        if work > limits.work {
            return Err(OutOfReach);
        }
        match step {
            Step::Enter => width += 1,
            Step::Link(low, high, link) => {
                states.split(|old| old.join(places[low], places[high]), link.up, link.down)?;
            }
            Step::Pass(slot, link) => {
                for (partition, weight) in &mut states.list {
                    if partition.detach(places[slot]).is_none() {
                        down += *weight * link.down;
                        *weight *= link.up;
                    }
                }
                states.split(|old| old.detach(places[slot]), link.down, link.up)?;
            }
            Step::Leave(slot) => {
                states.index.clear();
                for (partition, weight) in std::mem::take(&mut states.list) {
                    match partition.detach(places[slot]) {
                        Some(detached) => states.add(detached, weight)?,
                        None => down += weight,
                    }
                }
                width -= 1;
                places.swap(slot, width);
            }
        }
    }
    Ok(Reliability { up: states.list.iter().map(|state| state.1).sum(), down })
}
