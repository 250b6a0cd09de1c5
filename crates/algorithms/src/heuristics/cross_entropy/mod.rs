//! The cross-entropy family: algorithms that draw networks from link probabilities and move
//! those probabilities towards the best networks drawn.

mod baselines;
mod generators;
mod nce;
mod population;
mod probabilities;
mod spanning_tree;

pub(super) use baselines::Baseline;
pub(super) use nce::Nce;
