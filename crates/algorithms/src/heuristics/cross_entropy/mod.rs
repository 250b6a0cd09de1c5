//! The cross-entropy family: algorithms that draw networks from link probabilities and move
//! those probabilities towards the best networks drawn.

mod generators;
mod kroese;
mod nce;
mod population;
mod probabilities;
mod sda;
mod spanning_tree;

pub(super) use kroese::KroeseCe;
pub(super) use nce::Nce;
pub(super) use sda::Sda;

use crate::search::{Parameter, Range};

/// The networks drawn in an iteration, for each node.
const C: Parameter = Parameter::published("c", Range::Count(1), 20.0);
/// The share of an iteration's networks that the probabilities move towards.
const RHO: Parameter = Parameter::published("rho", Range::Share, 0.2);
/// How far they move.
const ALPHA: Parameter = Parameter::published("alpha", Range::Share, 0.5);

const SAMPLES_KNOWN_FAILURES: &str = "Every connected candidate is sampled, as published, even one \
                                      that is known to fail. The other algorithms skip those, \
                                      which saves them time.";
