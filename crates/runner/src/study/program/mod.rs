//! Algorithms that are programs of their own, in any language (docs/own-algorithms.md).

mod command;
mod conversation;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(test, not(target_os = "linux")))]
mod portable;
mod process;
mod protocol;
mod revision;

pub use command::Program;
pub use conversation::run;
#[cfg(feature = "python")]
pub use protocol::{cut_json, opening};
