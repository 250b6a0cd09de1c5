//! Network files, recognised by their content (docs/formats.md).
//!
//! Each format has a file here that knows only its syntax, and turns bytes into records. What the
//! records mean is worked out in `guess/`.

pub(crate) mod decode;
pub(crate) mod element;
mod foreign;
mod gml;
mod graphml;
pub(crate) mod guess;
pub(crate) mod input;
mod json;
mod limits;
mod lines;
mod sndlib;
pub(crate) mod source;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod tsplib;
mod unpack;
mod workbook;
pub(crate) mod write;
mod xml;

pub use input::read;
pub(crate) use unpack::read_bytes;

pub use crate::instance::{
    BothDirections, Delimiter, Format, Geometry, Instance as Topology, LengthUnit, MatrixZero,
    Node, Options, Purpose, SimilarNames,
};
pub use crate::number::Decimal;
