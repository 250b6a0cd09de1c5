//! The built-in algorithms, and the registry that names them.

pub(crate) mod annealing;
#[cfg(test)]
mod contract;
mod cross_entropy;
mod genetic;
mod penalty;
mod registry;

pub(crate) use registry::Entry;
pub use registry::Heuristic;
