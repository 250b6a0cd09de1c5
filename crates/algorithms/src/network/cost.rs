//! Comparing sums of costs.

/// How far two sums of the same costs can differ, relative to their size.
const SUM_ROUNDING: f64 = 4e-15;

/// Whether `cost` is below `other` by more than the rounding of a sum.
#[inline]
pub(crate) fn is_cheaper(cost: f64, other: f64) -> bool {
    cost < other * (1.0 - SUM_ROUNDING)
}
