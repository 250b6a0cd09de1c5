//! What all algorithms share: parameters, the budget, and the best design so far.

mod algorithm;
mod outcome;
mod parameter;
mod run;
mod settings;
#[cfg(test)]
mod tests;
mod tools;

pub use algorithm::Algorithm;
pub use outcome::{Evaluation, Improvement, Outcome};
pub use parameter::{Parameter, Parameters, Range, TuningRange};
pub use run::Search;
pub(crate) use settings::Hints;
pub use settings::Settings;
