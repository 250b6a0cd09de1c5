//! The files that `--out` writes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use itertools::Itertools;

use crate::error::Error;
use crate::files;

/// A file, and which of a command's kinds it is.
#[derive(Clone)]
pub struct Output<Kind> {
    path: PathBuf,
    pub kind: Kind,
}

impl<Kind: Copy> Output<Kind> {
    /// Tells the kind from the ending of the name.
    pub fn argument(text: &str, kinds: &[(&str, Kind)]) -> Result<Self, String> {
        let path = PathBuf::from(text);
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let Some(&(_, kind)) = kinds.iter().find(|(known, _)| *known == ending) else {
            let endings = kinds.iter().map(|(ending, _)| format!(".{ending}")).collect_vec();
            let (others, last) = endings.split_at(endings.len() - 1);
            return Err(format!("its name must end in {} or {}", others.join(", "), last[0]));
        };
        Ok(Self { path: files::behind_links(&path), kind })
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

    pub fn write(&self, contents: String) -> Result<()> {
        files::replace(&self.path, contents)
    }
}

/// What a page calls the network.
pub fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
