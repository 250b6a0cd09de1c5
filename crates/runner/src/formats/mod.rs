//! Network files, recognised by their content (docs/formats.md).
//!
//! Each format's reader fills a builder, which applies the options and checks the result.

mod attributed;
mod availability;
mod builder;
mod by_length;
mod completion;
pub(crate) mod decode;
mod directions;
mod element;
mod ends;
mod foreign;
mod geometry;
mod gml;
mod graphml;
mod index;
mod json;
mod limits;
mod lines;
mod model;
mod names;
mod node;
mod nodes;
pub(crate) mod number;
mod options;
mod pairs;
mod placement;
mod read;
mod similar_names;
mod sndlib;
mod table;
#[cfg(test)]
mod tests;
mod topology;
mod tsplib;
mod unpack;
mod values;
mod workbook;
pub(crate) mod write;
mod xml;

pub(crate) use by_length::HOURS_A_YEAR;
pub use geometry::Geometry;
pub use node::Node;
pub use number::Decimal;
pub(crate) use options::HeldFiles;
pub use options::{BothDirections, Delimiter, Format, MatrixZero, Options, Purpose, SimilarNames};
#[cfg(feature = "python")]
pub(crate) use read::inspect;
pub use read::read;
pub(crate) use read::{parse, read_problem};
pub use topology::Topology;
pub(crate) use unpack::read_bytes;
