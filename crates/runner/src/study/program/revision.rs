//! A program's revision: the start of a digest of its script or its executable.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use crate::files::digest;

const DIGITS: usize = 8;

/// A file's time and length.
type Stamp = (Option<SystemTime>, u64);

/// Asked at every run, since a script may be edited while its study goes on. The file is read
/// again only if it has changed.
pub(super) fn of_file(path: &Path) -> Option<String> {
    static KNOWN: Mutex<BTreeMap<(PathBuf, Stamp), String>> = Mutex::new(BTreeMap::new());
    let metadata = path.metadata().ok()?;
    let key = (path.to_owned(), (metadata.modified().ok(), metadata.len()));
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if !known.contains_key(&key) {
        known.insert(key.clone(), digest(std::fs::read(path).ok()?)[..DIGITS].to_owned());
    }
    known.get(&key).cloned()
}
