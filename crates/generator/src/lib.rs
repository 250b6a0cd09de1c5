//! Instances in the style of Dengiz, Altiparmak and Smith (1997): whole link costs drawn
//! uniformly from 1 to 100, on a complete or a sparse graph. Others have the distances between
//! random sites as costs. A seed gives the same instance on every platform and in every release.
//!
//! ```
//! let network = netrel_generator::generate(8, None, 0.9, 1)?;
//! assert_eq!(network.links().len(), 28);
//! # Ok::<(), netrel_generator::Error>(())
//! ```

mod graph;
mod sets;

pub use graph::{Error, generate, generate_sites, with_terminals};
pub use sets::{Instance, Set};
