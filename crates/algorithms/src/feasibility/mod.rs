//! Whether a design meets the target, and why none can.

mod acceptance;
mod certifier;
pub(crate) mod obstacle;
mod sampling_plan;
mod screen;
mod verifier;

pub use acceptance::Acceptance;
pub use obstacle::{Ceiling, Culprit, Obstacle};
pub(crate) use screen::{Screen, penalty_parameter};
pub(crate) use verifier::Verifier;
