//! The limits that several formats share.

/// This limit holds for a file, and for what it unpacks to.
pub const MAX_BYTES: usize = 64 << 20;

pub const MAX_DEPTH: usize = 64;

/// Elements and texts in XML, values in JSON, and words in a list of TSPLIB's.
pub const MAX_PARTS: usize = 8_000_000;

pub fn too_large(what: &str) -> String {
    format!("{what} is over the limit of 64 MiB; leave out what is not nodes or links")
}
