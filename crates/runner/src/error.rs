//! Errors, and where in an input they are.

use std::path::Path;

use crate::message::{Message, Spot, Weight, message};

/// Why something could not be done. It displays as the command would print it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", message.with_flags())]
#[non_exhaustive]
pub struct Error {
    /// What kind of error it is.
    pub kind: ErrorKind,
    /// The place, the value and the remedy.
    pub message: Message,
}

/// What went wrong, in the terms of the command's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an option cannot be used. The command exits with 2.
    BadInput,
    /// No design meets the target. The command exits with 3.
    Unreachable,
    /// Anything else, such as a full disk. The command exits with 1.
    Other,
}

impl Error {
    pub(crate) fn bad_input(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::BadInput, message: message.into() }
    }

    pub(crate) fn unreachable(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Unreachable, message: message.into() }
    }

    pub(crate) fn other(message: impl Into<Message>) -> Self {
        Self { kind: ErrorKind::Other, message: message.into() }
    }

    /// Bad input in the file or folder at `path`.
    pub(crate) fn in_file(path: &Path, message: impl Into<Message>) -> Self {
        Self::bad_input(message.into().at(path.display(), None))
    }

    /// The same error, with the option that it is about in front.
    pub(crate) fn in_option(self, name: &str) -> Self {
        Self { message: message!("{}: {}", Message::option(name, None), self.message), ..self }
    }

    /// The cause, with all the context that has been added to it.
    pub(crate) fn flatten(error: anyhow::Error) -> Self {
        let Some(cause) = error.downcast_ref::<Self>() else {
            return Self::other(format!("{error:#}"));
        };
        let context = error.chain().rev().skip(1);
        let message =
            context.fold(cause.message.clone(), |inner, it| message!("{}: {}", it, inner));
        Self { kind: cause.kind, message }
    }
}

/// The error of [`formats::read`](crate::formats::read) and [`run_study`](crate::run_study), as text.
/// Each message gives the place, the value and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlainError {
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

impl From<Error> for PlainError {
    fn from(error: Error) -> Self {
        match error.kind {
            ErrorKind::BadInput => Self::BadInput(error.to_string()),
            ErrorKind::Unreachable => Self::Unreachable(error.to_string()),
            ErrorKind::Other => Self::Other(error.to_string()),
        }
    }
}

/// Something wrong or worth noting at an offset of an input, or with the input as a whole.
#[derive(Clone, Debug)]
pub struct Fault {
    pub offset: Option<usize>,
    pub message: Message,
    pub kind: ErrorKind,
}

impl Fault {
    pub fn at(offset: usize, message: impl Into<Message>) -> Self {
        Self { offset: Some(offset), ..Self::overall(message) }
    }

    pub fn overall(message: impl Into<Message>) -> Self {
        Self { offset: None, message: message.into(), kind: ErrorKind::BadInput }
    }

    /// The same note, as one that puts the answer in doubt.
    pub fn warning(self) -> Self {
        Self { message: self.message.weighing(Weight::Warning), ..self }
    }

    /// The error in `input`, where `spot` tells what stands at an offset.
    pub fn locate(self, input: &str, spot: impl FnOnce(usize) -> Spot) -> Error {
        Error { kind: self.kind, message: self.message.at(input, self.offset.map(spot)) }
    }
}

pub fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}
