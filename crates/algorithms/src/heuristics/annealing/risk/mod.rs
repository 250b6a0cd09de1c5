//! Fast estimates of a design's risk from its small cuts, and their calibration against the true risk.

mod cut_sets;
mod cycles;
mod delta;
mod estimator;
mod labels;
mod rings;
mod service;
mod site_cuts;
mod small_cuts;
mod surrogate;

pub(super) use estimator::{LARGEST_CUT_OF_WHOLE, RiskEstimator, estimate_once};
pub(super) use labels::{Label, LabelledForest};
pub(super) use service::ServiceRisk;
pub(super) use small_cuts::TrackedCuts;
pub(super) use surrogate::{Surrogate, weak_cuts};
