//! Algorithms that are programs of their own, in any language (docs/own-algorithms.md).

mod command;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(test, not(target_os = "linux")))]
mod portable;
mod process;
mod protocol;
mod revision;

pub use command::Program;
#[cfg(feature = "python")]
pub use protocol::opening;
pub use protocol::run;
