//! A file for an answer.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::error::Error;
use crate::files;
use crate::message::message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Csv,
    Graphml,
    Json,
    Geojson,
    Svg,
    Html,
    /// The sites of a service, as a CSV table.
    Sites,
}

impl FileKind {
    fn ending(self) -> String {
        format!(".{:?}", if self == Self::Sites { Self::Csv } else { self }).to_lowercase()
    }
}

pub type Interrupt = Arc<AtomicBool>;

/// How an answer becomes a file. No other crate can name this trait, so it is free to grow.
pub trait Files {
    fn kinds(&self) -> &'static [FileKind];

    /// `kind` must be one of its kinds. Setting `interrupt` cuts short any work that the file takes.
    fn file(&self, kind: FileKind, interrupt: &Interrupt) -> anyhow::Result<String>;
}

pub struct Output {
    path: PathBuf,
    kind: FileKind,
}

impl Output {
    pub fn is(&self, kind: FileKind) -> bool {
        self.kind == kind
    }

    /// Refuses a file that is of none of the `kinds`, is one of the `inputs`, or cannot be written.
    pub fn new(path: &Path, kinds: &[FileKind], inputs: &[&Path]) -> Result<Self, Error> {
        let ending = format!(".{}", path.extension().unwrap_or_default().display()).to_lowercase();
        let Some(&kind) = kinds.iter().find(|kind| kind.ending() == ending) else {
            let mut endings = kinds.iter().map(|kind| kind.ending());
            let last = endings.next_back().unwrap_or_default();
            let others = if kinds.len() > 1 { endings.join(", ") + " or " } else { String::new() };
            let rule = format!("its name must end in {others}{last}");
            return Err(Error::in_file(path, rule));
        };
        let path = files::behind_links(path);
        let refuse = |cause: &dyn Display| {
            let message = message!(
                "cannot write the answer here: {}; choose another place with --out",
                cause
            );
            Err(Error::in_file(&path, message))
        };
        if inputs.iter().any(|input| files::is_same(&path, input)) {
            return refuse(&"it is the input file");
        }
        if !files::folder_of(&path).is_dir() {
            return refuse(&"its folder does not exist");
        }
        if path.is_dir() {
            return refuse(&"it is a folder");
        }
        match tempfile::tempfile_in(files::folder_of(&path)) {
            Ok(_) => Ok(Self { path, kind }),
            Err(error) => refuse(&error.kind()),
        }
    }

    pub fn contents(
        &self,
        answer: &(impl Files + ?Sized),
        interrupt: &Interrupt,
    ) -> Result<String, Error> {
        answer.file(self.kind, interrupt).map_err(Error::flatten)
    }

    pub fn write(&self, contents: String) -> Result<(), Error> {
        files::replace(&self.path, contents).map_err(Error::flatten)
    }
}
