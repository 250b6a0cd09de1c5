//! Studies. Data flows one way: study file, planned runs, run records.

pub mod built_in;
pub mod claims;
pub mod comparison;
mod configuration;
mod definition;
pub mod file;
mod first_release;
pub mod folder;
pub mod function;
mod identity;
pub mod instance;
mod journal;
mod loaded;
mod manifest;
pub mod merge;
mod options;
mod plan;
pub mod program;
mod record;
pub mod reference;
pub mod reuse;
pub mod run;
mod sets;
pub mod spelling;

pub use configuration::Configuration;
pub use definition::{Analysis, Study};
pub use instance::{Budget, Case, InstanceEntry};
pub use loaded::Loaded;
pub use manifest::Manifest;
pub use options::StudyOptions;
pub use plan::{Run, Shard};
pub use record::Record;
