//! Fast estimates of a design's risk from its small cuts, and their calibration against the true risk.

mod cut_sets;
mod cycles;
mod delta;
mod estimator;
mod labels;
mod small_cuts;
mod surrogate;

pub(super) use estimator::RiskEstimator;
pub(super) use labels::{Label, LabelledForest};
pub(super) use small_cuts::{SmallCuts, TrackedCuts};
pub(super) use surrogate::{Surrogate, needs_windows, weak_cuts};
