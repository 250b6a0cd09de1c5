//! Lines under the credit of one cut, as a function of the links that cross it.

use crate::branch_and_cut::cut_sum::{COUNTS, Credits};
use crate::branch_and_cut::tolerances::understated;
use crate::network::{Side, strength};

/// A tangent is taken no further than this much strength above the base, where it would be too flat.
const MOST_EXCESS: f64 = 2.0;

/// The strengths of so many of a cut's links are tried as the base.
const MOST_BASES: usize = 6;

/// A line that falls by less than this share of the budget for a link would spoil the scaling.
const NEGLIGIBLE: f64 = 1e-6;

impl Credits {
    fn shares(&self, side: &Side) -> &[f64; COUNTS] {
        if side.size() == 1 { &self.of_stars } else { &self.of_others }
    }

    /// The best line for a cut whose free links have these strengths and values, and its value there.
    /// The links of a split are so much `short` of one.
    pub fn touch(
        &self,
        side: &Side,
        chosen: Chosen,
        free: &[(f64, f64)],
        short: f64,
    ) -> Option<(Contact, f64)> {
        let taken = free.iter().map(|link| link.1).sum::<f64>() - short;
        let count = (chosen.count + (taken + 1e-6) as usize).max(self.min_size);
        let share = *self.shares(side).get(count).filter(|&&share| share > 0.0)?;
        let at_base = |base: f64| {
            let slope = if self.chance.is_some() {
                f64::MAX
            } else {
                // The tangent that is best for the solution's strength above the base.
                let excess: f64 = free.iter().map(|&(own, x)| (own - base).max(0.0) * x).sum();
                let weight = (count + 1 - chosen.count) as f64 - taken;
                let whole = chosen.strength + (count - chosen.count) as f64 * base;
                share * libm::exp(-whole - (excess / weight).min(MOST_EXCESS))
            };
            let contact = Contact { count, base, slope };
            let line = self.line(side, chosen, contact)?;
            let relief: f64 = free.iter().map(|&(own, x)| line.coefficient(own) * x).sum();
            Some((contact, line.intercept - relief + line.per_split * short))
        };
        let bases = free.iter().map(|link| link.0).filter(|base| base.is_finite());
        let bases = bases.take(if self.chance.is_some() { 1 } else { MOST_BASES });
        // A cut with no free link in the solution still needs some base.
        let is_all_chosen = free.is_empty() && count == chosen.count;
        let fallback = is_all_chosen.then_some(strength(self.budget) / 2.0);
        bases.chain(fallback).filter_map(at_base).max_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// A line under the cut's credit, whichever free links are taken. `None` if it would be 0.
    pub fn line(&self, side: &Side, chosen: Chosen, contact: Contact) -> Option<Underestimator> {
        let (Contact { count, base, slope }, shares) = (contact, self.shares(side));
        // For each number of free links: the least that the credit and `slope` times their strength
        // above the base can add up to.
        let (mut least, ratio) = ([0.0; COUNTS + 1], libm::exp(-base));
        let mut chance = understated(libm::exp(-chosen.strength));
        for (least, share) in least.iter_mut().zip(shares.get(chosen.count..)?) {
            let plain = share * chance;
            *least = if plain <= slope { plain } else { slope * (1.0 + libm::log(plain / slope)) };
            chance *= ratio;
        }
        let touching = count.saturating_sub(chosen.count);
        let per_link = least[touching] - least[touching + 1];
        let heights =
            least.iter().zip(0..).map(|(least, taken)| least + per_link * f64::from(taken));
        let intercept = heights.fold(f64::INFINITY, f64::min);
        let in_two_cuts = (2 * self.min_size) as f64 - chosen.count as f64;
        let per_split = (in_two_cuts * per_link - intercept).max(0.0);
        let line = Underestimator { intercept, per_link, per_split, base, slope };
        (per_link > NEGLIGIBLE * self.budget).then_some(line)
    }
}

/// The chosen links of a cut.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chosen {
    pub count: usize,
    pub strength: f64,
}

impl Chosen {
    pub fn with(self, strength: f64) -> Self {
        Self { count: self.count + 1, strength: self.strength + strength }
    }
}

/// The point at which an underestimator touches a cut's credit. The same point gives one in every
/// subproblem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    /// The point lies between this many links and one more.
    pub count: usize,
    /// A link counts as a whole number of links of this strength, and what is left over takes
    /// `slope` times as much off the credit. This is mixed-integer rounding.
    pub base: f64,
    pub slope: f64,
}

/// The credit is at least the intercept less the coefficients of the free links taken.
#[derive(Clone, Copy, Debug)]
pub struct Underestimator {
    pub intercept: f64,
    pub per_link: f64,
    /// A split is any other cut's links that are not in this one. Without any of them, this cut is two
    /// cuts, and the line is this far below 0. So it may rise by this, and fall by this for each.
    pub per_split: f64,
    base: f64,
    slope: f64,
}

impl Underestimator {
    #[inline]
    pub fn coefficient(&self, strength: f64) -> f64 {
        if strength <= self.base {
            return self.per_link;
        }
        let whole = (strength / self.base).floor();
        let rest = (self.slope * (strength - whole * self.base)).min(self.per_link);
        (whole * self.per_link + rest).min(self.intercept)
    }
}
