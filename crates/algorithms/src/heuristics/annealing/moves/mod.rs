//! The neighbourhood of a design: the moves that a chain tries, and the links that they draw from.

mod candidates;
mod noise;
mod paths;
mod shortest_paths;
mod trails;

pub(super) use candidates::CandidateLists;
pub(super) use noise::Noise;
pub(super) use paths::PathMoves;
pub(super) use shortest_paths::ShortestPaths;
pub(super) use trails::{CurrentDesign, Move};
