//! Studies. Data flows one way: study file, planned runs, run records.

pub mod claims;
mod configuration;
mod definition;
pub mod file;
pub mod folder;
pub mod instance;
mod journal;
mod loaded;
mod manifest;
pub mod merge;
mod plan;
mod record;
pub mod reference;
pub mod run;
mod sets;

pub use configuration::{Configuration, heuristic_argument};
pub use definition::{Analysis, Study};
pub use instance::{Budget, Case, Instance};
pub use loaded::Loaded;
pub use manifest::Manifest;
pub use plan::{Run, Shard};
pub use record::Record;
