//! Reliability: exact, sampled, and bounded from above.

pub(crate) mod bound;
pub(crate) mod contraction;
mod criticality;
mod cuts;
mod estimate;
mod evaluation;
mod evidence;
pub(crate) mod exact;
mod interval;
mod probability;
mod progress;
pub(crate) mod sampled;
pub(crate) mod sampling;
mod system;

pub use criticality::{LinkLoss, link_losses};
pub use cuts::Cut;
pub use estimate::{Estimate, Estimator};
pub use evaluation::{Assessment, Request, Technique, evaluate};
pub use evidence::Evidence;
pub use exact::{Exact, OutOfReach};
pub(crate) use probability::Connection;
pub use probability::Reliability;
pub(crate) use progress::Monitor;
pub use progress::Progress;
pub use sampled::{Sampler, VectorPath};
pub use system::Component;
pub(crate) use system::System;
