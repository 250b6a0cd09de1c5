//! Network files, recognised by their content (docs/formats.md).
//!
//! Each format's reader fills a draft, which applies the options and checks the result.

pub(crate) mod decode;
mod element;
mod foreign;
mod gml;
mod graphml;
pub(crate) mod guess;
mod json;
pub(crate) mod limits;
mod lines;
mod read;
mod sndlib;
mod table;
#[cfg(test)]
mod tests;
mod tsplib;
mod unpack;
mod workbook;
pub(crate) mod write;
mod xml;

#[cfg(feature = "python")]
pub(crate) use read::inspect;
pub use read::read;
pub(crate) use read::{parse, read_problem};
pub(crate) use unpack::read_bytes;

pub use crate::instance::{
    BothDirections, Delimiter, Format, Geometry, Instance as Topology, MatrixZero, Node, Options,
    Purpose, SimilarNames,
};
pub use crate::number::Decimal;
