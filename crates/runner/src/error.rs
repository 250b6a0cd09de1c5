//! Errors, and where in a text they are.

use std::fmt::Display;
use std::path::Path;

/// Why something could not be done. Each message gives the place, the value and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a flag or an option cannot be used. The command exits with 2.
    #[error("{0}")]
    BadInput(String),
    /// No design meets the target. The command exits with 3.
    #[error("{0}")]
    Unreachable(String),
    /// Anything else, such as a full disk. The command exits with 1.
    #[error("{0}")]
    Other(String),
}

impl Error {
    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self::BadInput(message.to_string())
    }

    /// Bad input in the file or folder at `path`.
    pub(crate) fn in_file(path: &Path, message: impl Display) -> Self {
        Self::bad_input(message).at(path.display())
    }

    /// The same error, with its place in front.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        let (Self::BadInput(message) | Self::Unreachable(message) | Self::Other(message)) =
            &mut self;
        *message = format!("{place}: {message}");
        self
    }

    /// The kind of the cause, with all the context that has been added to it.
    pub(crate) fn flatten(error: anyhow::Error) -> Self {
        let message = format!("{error:#}");
        match error.downcast_ref() {
            Some(Self::BadInput(_)) => Self::BadInput(message),
            Some(Self::Unreachable(_)) => Self::Unreachable(message),
            _ => Self::Other(message),
        }
    }
}

/// Something wrong at a byte offset of a text, or with the text as a whole.
#[derive(Debug)]
pub struct Fault {
    pub offset: Option<usize>,
    pub message: String,
    /// The text is sound, but asks for a target that no design meets.
    pub is_unreachable: bool,
}

impl Fault {
    pub fn at(offset: usize, message: impl Display) -> Self {
        Self { offset: Some(offset), ..Self::overall(message) }
    }

    pub fn overall(message: impl Display) -> Self {
        Self { offset: None, message: message.to_string(), is_unreachable: false }
    }

    /// `path:line: message`.
    pub fn locate(&self, path: &Path, text: &str) -> String {
        let line = self.offset.map(|offset| format!(":{}", line_at(text.as_bytes(), offset)));
        format!("{}{}: {}", path.display(), line.unwrap_or_default(), self.message)
    }
}

pub fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}
