//! What all algorithms share: the budget, acceptance, and the best design so far.

mod outcome;
mod parameter;
mod run;
mod settings;

pub use outcome::{Improvement, Outcome};
pub(crate) use parameter::{Parameter, Range, Values};
pub(crate) use run::{Algorithm, Search};
pub use settings::Settings;
