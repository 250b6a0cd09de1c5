//! Errors that the user can mend.

use std::fmt::Display;
use std::path::Path;

/// No design meets the target, which exits with status 3.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unreachable(pub String);

/// Bad input or usage, which exits with status 2. The message gives the place, the value and the
/// remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

impl BadInput {
    pub fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    pub fn in_file(path: &Path, message: impl Display) -> Self {
        Self(format!("{}: {message}", path.display()))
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
