//! The files that `--out` writes.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::error::Error;
use crate::files;
use crate::tasks::answers::{Answer, Kind};

/// A file, and its kind.
#[derive(Clone)]
pub struct Output {
    path: PathBuf,
    kind: Kind,
}

impl Output {
    pub fn new(path: impl AsRef<Path>, kinds: &[Kind]) -> Result<Self, String> {
        let path = path.as_ref();
        Ok(Self { kind: Kind::of(path, kinds)?, path: files::behind_links(path) })
    }

    /// Finds out before the search, not after it, whether the file can be written.
    pub fn check(&self, inputs: &[&Path]) -> Result<(), Error> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::in_file(
                &self.path,
                format!("cannot write the answer here: {cause}; choose another place with --out"),
            )
        };
        if inputs.iter().any(|input| files::is_same(&self.path, input)) {
            return Err(refuse(&"it is the input file"));
        }
        if !files::folder_of(&self.path).is_dir() {
            return Err(refuse(&"its folder does not exist"));
        }
        if self.path.is_dir() {
            return Err(refuse(&"it is a folder"));
        }
        tempfile::tempfile_in(files::folder_of(&self.path))
            .map(drop)
            .map_err(|error| refuse(&error.kind()))
    }

    pub fn write(&self, answer: &dyn Answer) -> Result<()> {
        files::replace(&self.path, answer.file(self.kind)?)
    }
}

/// What a page calls the network.
pub fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
