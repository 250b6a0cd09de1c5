//! Whether a design meets the target, and why none can.
//!
//! A search asks in three steps. [`Screen`] turns away designs that plainly fall short,
//! [`Acceptance`] is the run's rule for the rest, and [`Verifier`] gives that rule its estimates,
//! exact values and certificates.

mod acceptance;
mod calls;
mod certifier;
mod found;
mod obstacle;
mod sampling_plan;
mod screen;
mod standing;
mod unserved;
mod verifier;

pub use acceptance::Acceptance;
pub(crate) use acceptance::Decision;
pub use calls::Calls;
pub(crate) use calls::{Counter, Tally};
pub use found::Found;
pub(crate) use obstacle::MOST_LINKS_TO_EVALUATE;
pub use obstacle::{Ceiling, Culprit, Obstacle};
pub(crate) use screen::Screen;
pub(crate) use standing::exact_standing;
pub(crate) use unserved::beyond_any_link;
pub(crate) use verifier::Verifier;

use crate::Problem;
use crate::deadline::Deadline;

impl Obstacle {
    /// Looks, in a fraction of a second, for a reason why `problem` has no feasible design.
    pub fn find(problem: &Problem) -> Option<Self> {
        Self::find_until(problem, Deadline::default())
    }

    /// The same, but it gives up on the exact ceiling at the deadline.
    pub(crate) fn find_until(problem: &Problem, deadline: Deadline) -> Option<Self> {
        match problem.sites() {
            [] => Self::between_terminals(problem, deadline),
            _ => unserved::find(problem, &deadline),
        }
    }
}
