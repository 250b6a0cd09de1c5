//! All-terminal reliability: exact, sampled, and bounded from above.

pub(crate) mod bound;
mod criticality;
mod evaluation;
mod evidence;
pub(crate) mod exact;
mod interval;
mod probability;
pub(crate) mod sampled;

pub use criticality::{LinkLoss, link_losses};
pub use evaluation::{Assessment, Request, Technique, evaluate};
pub use evidence::Evidence;
pub use exact::{Exact, OutOfReach};
pub(crate) use probability::Connection;
pub use probability::Reliability;
pub use sampled::{Estimate, Sampler, VectorPath};
