//! Estimates of reliability, by crude Monte Carlo or by recursive contraction.

pub(crate) mod batches;
pub(crate) mod contraction;
mod crude;
mod estimate;
mod interval;
mod repeated;
pub(crate) mod sites;

pub use crude::{Sampler, VectorPath};
pub use estimate::{Estimate, Estimator};
pub(crate) use repeated::RepeatedSampling;
