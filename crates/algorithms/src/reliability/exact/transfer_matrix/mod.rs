//! A planar transfer matrix. It is the frontier programme for a frontier whose nodes stay on a line.
//!
//! If links only ever join neighbours on the line, no two blocks cross. Such a partition is a word
//! of balanced brackets, two for each node, and a word's place in an array can be computed. Joining
//! two neighbours and detaching a node are then one move: the generators of Temperley and Lieb's
//! algebra.
//!
//! Where only some nodes are terminals, those stay on the line to the end. Links cannot pass them, so
//! they must lie on the network's outer face.

mod checkpoints;
mod layout;
mod words;

use std::ops::Range;

use super::limits::{Limits, OutOfReach};
use super::steps::{Step, Terminals};
use crate::reliability::Reliability;
use checkpoints::Checkpoints;
use layout::Transfer;
use words::{Weights, Words, for_each_origin, with_pair};

/// The pass back needs room for this many of the widest frontiers, besides its checkpoints.
const WORKING_FRONTIERS: f64 = 4.0;

pub(super) struct TransferMatrix {
    terminals: Terminals,
    /// Each move, with the frontier's width before it.
    moves: Vec<(Transfer, usize)>,
    /// The number of states that it visits.
    pub work: f64,
    widest: usize,
    last_width: usize,
}

impl TransferMatrix {
    /// Returns `None` unless these steps can keep the frontier on a line.
    pub fn new(steps: &[Step], terminals: Terminals) -> Option<Self> {
        let (mut moves, mut width) = (Vec::new(), 0);
        for next in layout::moves(steps)? {
            moves.push((next, width));
            match next {
                Transfer::Enter(_) => width += 1,
                Transfer::Leave(_) => width -= 1,
                _ => {}
            }
        }
        let widths = || moves.iter().map(|&(_, width)| width);
        let (work, widest) = (widths().map(catalan).sum(), widths().max()?.max(width));
        Some(Self { terminals, moves, work, widest, last_width: width })
    }

    /// Two widths are held at once.
    pub fn bytes(&self) -> f64 {
        size_of::<f64>() as f64 * (catalan(self.widest) + catalan(self.widest.saturating_sub(1)))
    }

    pub fn reliability(&self, limits: &Limits) -> Result<Reliability, OutOfReach> {
        let (product, mut frontier) = (Product::new(self, limits), Frontier::empty());
        product.advance(&mut frontier, 0..self.moves.len())?;
        let (last, Frontier { weights, down }) = (&product.words[self.last_width], frontier);
        let joined = last.all_joined();
        let apart = last.sum(|place, _| if place == joined { 0.0 } else { weights.get(place) });
        Ok(Reliability { up: weights.get(joined), down: down + apart })
    }

    /// The unreliability without each link, in the order of the steps.
    pub fn without_each_link(&self, limits: &Limits) -> Result<Vec<f64>, OutOfReach> {
        let (product, mut losses) = (Product::new(self, limits), Vec::new());
        let last = &product.words[self.last_width];
        let (mut failures, joined) = (Weights::new(last.count), last.all_joined());
        last.for_each(|place, _| failures.set(place, f64::from(place != joined)));
        let states = self.moves.iter().map(|&(_, width)| catalan(width)).collect();
        let room =
            (limits.bytes / size_of::<f64>()) as f64 - WORKING_FRONTIERS * catalan(self.widest);
        let (mut schedule, mut checkpoints) =
            (Checkpoints::new(states, room), vec![Frontier::empty()]);
        for (index, &(last, width)) in self.moves.iter().enumerate().rev() {
            product.report(index)?;
            while let Some(moves) = schedule.next_towards(index) {
                let mut frontier = checkpoints[checkpoints.len() - 1].clone();
                product.advance(&mut frontier, moves)?;
                checkpoints.push(frontier);
            }
            let Frontier { weights, down } = checkpoints.pop().ok_or(OutOfReach)?;
            losses.extend(product.unmake(last, width, &weights, &mut failures).map(|it| it + down));
        }
        losses.reverse();
        Ok(losses)
    }
}

/// Each word's probability, and the probability that a part has been cut off.
#[derive(Clone)]
struct Frontier {
    weights: Weights,
    down: f64,
}

impl Frontier {
    fn empty() -> Self {
        let weights = Weights::new(1);
        weights.set(0, 1.0);
        Self { weights, down: 0.0 }
    }
}

/// Every move sends words to those with a pair at one bit. No two of those share a word that leads
/// to them, so threads do not meet.
struct Product<'a> {
    matrix: &'a TransferMatrix,
    limits: &'a Limits,
    /// The words of each width.
    words: Vec<Words>,
}

impl<'a> Product<'a> {
    fn new(matrix: &'a TransferMatrix, limits: &'a Limits) -> Self {
        Self { matrix, limits, words: (0..=matrix.widest).map(Words::new).collect() }
    }

    fn report(&self, index: usize) -> Result<(), OutOfReach> {
        self.limits.report(index as f64 / self.matrix.moves.len() as f64)
    }

    fn advance(&self, frontier: &mut Frontier, moves: Range<usize>) -> Result<(), OutOfReach> {
        for index in moves {
            self.report(index)?;
            let (next, width) = self.matrix.moves[index];
            self.make(next, width, frontier);
        }
        Ok(())
    }

    fn make(&self, next: Transfer, width: usize, Frontier { weights, down }: &mut Frontier) {
        let (narrower, current) = (&self.words[width.saturating_sub(1)], &self.words[width]);
        // The weight of a word whose node stands alone: fatal if it is cut off, or harmless.
        let split = |alone: f64| match self.matrix.terminals {
            Terminals::All => (alone, 0.0),
            Terminals::Kept => (0.0, alone),
        };
        let gather = |word: u64, bit: usize, staying: f64| {
            let (word, mut gathered) = (with_pair(word, bit), 0.0);
            for_each_origin(word, bit, 2 * width, |origin| {
                let place = current.place(origin);
                gathered += weights.get(place);
                weights.set(place, weights.get(place) * staying);
            });
            (current.place(word), gathered)
        };
        match next {
            Transfer::Enter(node) => {
                let (wider, entered) =
                    (&self.words[width + 1], Weights::new(self.words[width + 1].count));
                current.for_each(|place, word| {
                    entered.set(wider.place(with_pair(word, 2 * node)), weights.get(place))
                });
                *weights = entered;
            }
            Transfer::Link(node, link) => narrower.for_each(|_, word| {
                let (place, gathered) = gather(word, 2 * node + 1, link.down);
                weights.set(place, weights.get(place) + gathered * link.up);
            }),
            Transfer::Pass(node, link) => {
                let cut_off = narrower.sum(|_, word| {
                    let (place, gathered) = gather(word, 2 * node, link.up);
                    let (cut_off, spared) = split(weights.get(place));
                    weights.set(place, cut_off * link.up + gathered * link.down + spared);
                    cut_off
                });
                *down += cut_off * link.down;
            }
            Transfer::Leave(node) => {
                let left = Weights::new(narrower.count);
                *down += narrower.sum(|narrow, word| {
                    let (place, gathered) = gather(word, 2 * node, 0.0);
                    let (cut_off, spared) = split(weights.get(place));
                    left.set(narrow, gathered + spared);
                    cut_off
                });
                *weights = left;
            }
        }
    }

    /// Takes `failures`, each word's chance that the network goes on to fail, back to before the move.
    /// For a link, returns the chance that the network fails from here on without it.
    fn unmake(
        &self,
        last: Transfer,
        width: usize,
        weights: &Weights,
        failures: &mut Weights,
    ) -> Option<f64> {
        let (narrower, current) = (&self.words[width.saturating_sub(1)], &self.words[width]);
        let origins = |word: u64, bit: usize, visit: &mut dyn FnMut(usize)| {
            for_each_origin(word, bit, 2 * width, |origin| visit(current.place(origin)));
        };
        // The chance of failing once a node is cut off, given that chance without the node.
        let once_cut_off = |without: f64| match self.matrix.terminals {
            Terminals::All => 1.0,
            Terminals::Kept => without,
        };
        match last {
            Transfer::Link(node, link) => Some(narrower.sum(|_, word| {
                let word = with_pair(word, 2 * node + 1);
                let (weight, joined) =
                    (weights.get(current.place(word)), failures.get(current.place(word)));
                let mut loss = weight * joined;
                origins(word, 2 * node + 1, &mut |place| {
                    loss += weights.get(place) * failures.get(place);
                    failures.set(place, link.up * joined + link.down * failures.get(place));
                });
                loss
            })),
            Transfer::Pass(node, link) => Some(narrower.sum(|_, word| {
                let (word, alone) =
                    (with_pair(word, 2 * node), current.place(with_pair(word, 2 * node)));
                let detached = failures.get(alone);
                let mut loss = weights.get(alone) * once_cut_off(detached);
                origins(word, 2 * node, &mut |place| {
                    loss += weights.get(place) * detached;
                    failures.set(place, link.up * failures.get(place) + link.down * detached);
                });
                failures.set(alone, link.up * detached + link.down * once_cut_off(detached));
                loss
            })),
            Transfer::Enter(node) => {
                let (wider, earlier) = (&self.words[width + 1], Weights::new(current.count));
                current.for_each(|place, word| {
                    earlier.set(place, failures.get(wider.place(with_pair(word, 2 * node))))
                });
                *failures = earlier;
                None
            }
            Transfer::Leave(node) => {
                let earlier = Weights::new(current.count);
                narrower.for_each(|narrow, word| {
                    let word = with_pair(word, 2 * node);
                    earlier.set(current.place(word), once_cut_off(failures.get(narrow)));
                    origins(word, 2 * node, &mut |place| earlier.set(place, failures.get(narrow)));
                });
                *failures = earlier;
                None
            }
        }
    }
}

fn catalan(width: usize) -> f64 {
    (0..width).fold(1.0, |count, at| count * (4 * at + 2) as f64 / (at + 2) as f64)
}
