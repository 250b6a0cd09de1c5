//! The built-in algorithms, and the registry that names them.

mod annealing;
#[cfg(test)]
mod contract;
mod cross_entropy;
mod genetic;
mod heuristic;
mod penalty;
mod registry;

pub(crate) use annealing::first_design;
pub use heuristic::Heuristic;
pub use registry::Registry;
