//! The `netrel` command. Its interface is the command line and the files that it writes; the
//! algorithms are a library of their own, `netrel-algorithms`.
//!
//! Only `cli` prints. Everything below it returns values and errors.

mod cli;
mod error;
mod explain;
mod files;
mod formats;
mod report;
mod stats;
mod study;
mod text;

pub use cli::main;
