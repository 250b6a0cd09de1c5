//! The open subproblems, least bound first.

use std::collections::BTreeMap;

use crate::branch_and_cut::lp::subproblem::Subproblem;

/// Past this much memory, new subproblems are taken first, which finishes them off depth first.
const MOST_BYTES: usize = 600 << 20;

#[derive(Default)]
pub struct Queue {
    /// The key is the bound's bits, which order as the bound does. Among equals the newest comes
    /// first.
    by_bound: BTreeMap<(u64, u64), Subproblem>,
    overflow: Vec<Subproblem>,
    pushed: u64,
    bytes: usize,
}

impl Queue {
    pub fn push(&mut self, subproblem: Subproblem) {
        if self.bytes > MOST_BYTES {
            self.overflow.push(subproblem);
            return;
        }
        self.pushed += 1;
        self.bytes += subproblem.bytes();
        self.by_bound.insert((subproblem.bound.abs().to_bits(), !self.pushed), subproblem);
    }

    /// The next subproblem whose bound is within `cutoff`.
    pub fn pop(&mut self, cutoff: f64) -> Option<Subproblem> {
        if let Some(newest) = self.overflow.pop() {
            return Some(newest);
        }
        let least = self.by_bound.first_entry().filter(|it| it.get().bound <= cutoff)?.remove();
        self.bytes -= least.bytes();
        Some(least)
    }

    pub fn least_bound(&self) -> f64 {
        let open = self.by_bound.values().take(1).chain(&self.overflow);
        open.map(|subproblem| subproblem.bound).fold(f64::INFINITY, f64::min)
    }
}
