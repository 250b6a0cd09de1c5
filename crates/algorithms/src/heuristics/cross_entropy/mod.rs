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

const SAMPLES_KNOWN_FAILURES: &str = "Every connected candidate is sampled, as published, even one \
                                      that is known to fail. The other algorithms skip those, \
                                      which saves them time.";
