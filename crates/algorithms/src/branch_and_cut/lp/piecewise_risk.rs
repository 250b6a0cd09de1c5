//! The risk of one cut, as a piecewise-linear function of the number of free links taken.

use std::ops::RangeInclusive;

use crate::branch_and_cut::tolerances::risk_of;

/// Free links that the programme has no variables for. Any of them may cross any cut.
#[derive(Clone, Copy, Debug)]
pub struct Reserve {
    pub count: usize,
    /// The unreliability of the most reliable.
    pub best: f64,
}

impl Reserve {
    pub const NONE: Self = Self { count: 0, best: 1.0 };
}

pub struct PiecewiseRisk {
    /// The positions of the cut's free links, most reliable first.
    pub links: Vec<usize>,
    /// The fewest of them that leave the cut within the limit.
    pub least: usize,
    /// The risks with `least`, `least` + 1, ... links, supposing the most reliable are taken.
    pub values: Vec<f64>,
}

impl PiecewiseRisk {
    /// `down` is the chance that the cut's chosen links all fail, and `unreliabilities` are by
    /// position. `None` if no `allowed` number of links gets within the limit. A
    /// negligible risk counts as none, which keeps the pieces few.
    pub fn new(
        links: Vec<usize>,
        unreliabilities: &[f64],
        reserve: Reserve,
        mut down: f64,
        allowed: RangeInclusive<usize>,
        [negligible, limit]: [f64; 2],
    ) -> Option<Self> {
        let (mut least, mut values) = (0, Vec::new());
        for taken in 0..=(links.len() + reserve.count).min(*allowed.end()) {
            let risk = if taken < *allowed.start() { f64::INFINITY } else { risk_of(down) };
            if risk > limit {
                least = taken + 1;
            } else if risk < negligible {
                values.push(0.0);
                break;
            } else {
                values.push(risk);
            }
            let next = links.get(taken).map_or(1.0, |&position| unreliabilities[position]);
            down *= next.min(reserve.best);
        }
        (!values.is_empty()).then_some(Self { links, least, values })
    }

    /// How many of the links `solution` takes.
    pub fn taken(&self, solution: &[f64]) -> f64 {
        self.links.iter().map(|&position| solution[position]).sum()
    }

    /// The risk with `taken` links, along a straight line between whole numbers.
    pub fn with_links(&self, taken: f64) -> f64 {
        let above = (taken - self.least as f64).max(0.0);
        let [lower, upper] =
            [0, 1].map(|next| self.values[(above as usize + next).min(self.values.len() - 1)]);
        lower + (upper - lower) * above.fract()
    }

    /// What each further link takes off the risk.
    pub fn gains(&self) -> impl Iterator<Item = f64> {
        self.values.windows(2).map(|step| step[0] - step[1])
    }
}
