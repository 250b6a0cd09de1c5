//! What netrel can be asked about a network. A task takes a typed request and returns a typed answer.
//! The command and the Python package are two fronts on these same functions.
//!
//! ```
//! use runner::formats::Options;
//! use runner::tasks::{self, Control, Input, SolveRequest};
//!
//! # std::env::set_current_dir("../..")?;
//! let islands = Input::open("data/examples/islands.csv", &Options::default())?;
//! let answer = tasks::solve(islands, &SolveRequest::for_target(0.999), &Control::default())?;
//! assert!(answer.design().is_some_and(|design| design.evidence.value() >= 0.999));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod answers;
pub(crate) mod completion;
mod control;
mod evaluate;
mod frontier;
pub(crate) mod generate;
mod inspect;
#[cfg(feature = "python")]
pub(crate) mod one_run;
mod output;
mod own_design;
pub(crate) mod replay;
mod reports;
mod search;
mod solve;
pub(crate) mod stored;
pub(crate) mod studies;
#[cfg(test)]
mod tests;
mod tuning;

pub use answers::Answer;
pub use answers::assessment::Assessed;
pub use answers::frontier::Traced;
pub use answers::presentation::PageOptions;
pub use answers::solution::Solved;
pub(crate) use control::Threads;
pub use control::{Control, Event, Observer, Work};
pub use evaluate::{EvaluateRequest, evaluate};
pub use frontier::{FrontierRequest, frontier};
pub use inspect::{Inspected, inspect};
pub use search::SearchOptions;
pub use solve::{SolveRequest, solve};

pub use crate::error::{Error, ErrorKind};
pub use crate::formats::input::Input;
pub use crate::instance::{Attributes, Instance, Units};
pub use crate::message::{Mention, Message, Place, Spot, Wording};
