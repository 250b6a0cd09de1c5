//! Reliability: exact, sampled, and bounded from above.

pub(crate) mod bound;
mod chains;
mod criticality;
pub(crate) mod cuts;
mod evaluation;
mod evidence;
pub(crate) mod exact;
mod gates;
mod probability;
mod progress;
mod reduce;
pub(crate) mod sampled;
mod service;
mod system;

pub use criticality::{LinkLoss, link_losses};
pub use cuts::Cut;
pub use evaluation::{Assessment, Request, Technique, evaluate};
pub use evidence::Evidence;
pub(crate) use exact::Detail;
pub use exact::{Exact, OutOfReach};
pub(crate) use gates::GateTable;
pub(crate) use probability::Connection;
pub use probability::Reliability;
pub(crate) use progress::Monitor;
pub use progress::Progress;
pub(crate) use reduce::Kernel;
pub use sampled::{Estimate, Estimator, Sampler, VectorPath};
pub use service::Burden;
pub(crate) use service::{Availabilities, ServiceModel};
pub use system::Component;
pub(crate) use system::{Gate, System};
