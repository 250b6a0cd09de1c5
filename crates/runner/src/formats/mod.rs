//! Network files, recognised by their content (docs/formats.md).
//!
//! Each reader turns text into a `Builder`, which applies the user's options and checks the result.

mod attributed;
mod builder;
mod completion;
pub mod decode;
mod directions;
mod geometry;
mod gml;
mod graphml;
mod lines;
mod names;
pub mod number;
mod options;
mod read;
mod sndlib;
mod table;
#[cfg(test)]
mod tests;
mod topology;
mod tsplib;
mod values;
pub mod write;
mod xml;

pub use geometry::Geometry;
pub use number::Decimal;
pub use options::{BothDirections, Delimiter, Format, MatrixZero, Options, Purpose};
pub use read::{parse, read};
pub use topology::{Node, Topology};
