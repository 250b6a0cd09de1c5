//! What `solve`, `frontier` and `reliability` found, as text, JSON, tables and pages.

pub mod against;
mod answer;
pub mod assessment;
pub mod before;
#[cfg(feature = "python")]
pub mod description;
mod export;
mod files;
mod for_files;
pub mod frontier;
mod link;
mod output;
pub mod page;
pub mod presentation;
mod question;
mod sites;
pub mod solution;
pub mod weak_points;

pub use answer::{Answer, Course, raise_limits};
pub use output::{FileKind, Files, Output};
