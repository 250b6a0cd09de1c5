//! What `solve`, `frontier` and `reliability` found, as text, JSON, tables and pages.

mod answer;
pub mod assessment;
#[cfg(feature = "python")]
mod description;
mod files;
pub mod frontier;
pub mod page;
pub mod solution;

pub use answer::{Answer, Kind, Source};
