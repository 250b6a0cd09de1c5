//! Risks, rounded so that no feasible design is ever pruned.

use crate::Problem;

/// A sum of many costs may be this share too high.
pub(super) const SUM_ERROR: f64 = 1e-13;

/// A little less than `down`, since rounding in 1 - r could otherwise overstate a risk.
pub(super) fn understated(down: f64) -> f64 {
    down * (1.0 - 1e-13)
}

/// The risk of a cut that fails with this chance, or a little less.
pub(super) fn risk_of(down: f64) -> f64 {
    -libm::log1p(-understated(down))
}

/// The risk limit, widened so that rounding never prunes a design on the boundary.
pub(super) fn generous_limit(problem: &Problem) -> f64 {
    widened(problem.risk_limit(), problem.terminal_risk())
}

/// The same for any limit that is left once the risk `taken_off` is.
pub(super) fn widened(limit: f64, taken_off: f64) -> f64 {
    limit * (1.0 + 1e-9) + taken_off * 1e-9 + 1e-15
}
