//! The command line: flags in, results to standard output, notes to standard error.

mod command;
mod compare;
mod console;
pub mod front;
mod frontier;
mod generate;
#[cfg(feature = "python")]
pub mod keywords;
pub mod output;
pub mod program;
mod progress;
mod reading;
mod reliability;
mod replay;
mod reports;
mod searching;
mod solve;
mod stored;
mod studies;
mod values;
