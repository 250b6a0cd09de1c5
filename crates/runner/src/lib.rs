//! The `netrel` command, and the library beneath it. The algorithms are a library of their own,
//! `netrel-algorithms`.
//!
//! - [`main_with`] is the whole command, with your own algorithms added.
//! - [`tasks`] evaluates a network and finds designs for it, as the commands do.
//! - [`formats::read`] reads a network file.
//! - [`run_study`] runs a study file.
//!
//! Only the command prints. Everything else returns values and errors.
//!
//! ```
//! use runner::formats::{self, Options, Purpose};
//!
//! # std::env::set_current_dir("../..")?;
//! let islands = formats::read("data/examples/islands.csv", &Options::default(), Purpose::Design)?;
//! assert_eq!((islands.nodes[0].name.as_str(), islands.network.links().len()), ("Port Ansa", 16));
//!
//! # let folder = tempfile::tempdir()?;
//! let mut options = runner::StudyOptions::default();
//! options.evaluations = Some(100);
//! let summary = runner::run_study("experiments/example.toml", &folder, &options)?;
//! assert!(summary.warnings.is_empty() && folder.path().join("report.html").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choice;
mod cli;
mod error;
mod explain;
mod files;
pub mod formats;
mod instance;
mod message;
mod number;
mod option;
#[cfg(feature = "python")]
mod python;
mod render;
mod report;
mod rounded;
mod rules;
mod running;
mod stats;
mod study;
pub mod tasks;
mod text;
#[cfg(feature = "python")]
mod wheel;

pub use cli::program::{main, main_with};
pub use error::PlainError as Error;
pub use running::{StudySummary, run_study};
pub use study::StudyOptions;
