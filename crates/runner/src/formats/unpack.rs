//! A file's bytes, within the limit on size.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

use super::limits::{MAX_BYTES, too_large};
use crate::error::Error;

const GZIP_MARK: &[u8] = b"\x1f\x8b";

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || {
        let file = std::fs::File::open(path)?;
        // A pipe has no length to ask for, and is measured as it is read.
        if file.metadata()?.len() > MAX_BYTES as u64 { Ok(None) } else { at_most(MAX_BYTES, file) }
    };
    read()
        .map_err(|error| Error::in_file(path, format!("cannot read it: {error}; check the path")))?
        .ok_or_else(|| Error::in_file(path, too_large("the file")))
}

/// What is inside, if the bytes are gzip; else the bytes.
pub fn gunzip(bytes: &[u8]) -> Result<Cow<'_, [u8]>, String> {
    if !bytes.starts_with(GZIP_MARK) {
        return Ok(bytes.into());
    }
    let (mut packed, mut unpacked) = (bytes, Vec::new());
    // A file may have several members, and tapes and some archivers pad it with zeros.
    while packed.iter().any(|&byte| byte != 0) {
        let member =
            at_most(MAX_BYTES - unpacked.len(), GzDecoder::new(&mut packed)).map_err(|error| {
                format!("the gzip file is damaged or cut short: {error}; pack it again")
            })?;
        unpacked.extend(member.ok_or_else(|| too_large("what the file unpacks to"))?);
    }
    Ok(unpacked.into())
}

/// All that `source` gives, or `None` as soon as that is more than `limit`.
pub fn at_most(limit: usize, source: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limit).then_some(bytes))
}
