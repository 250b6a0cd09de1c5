//! What all answers have in common.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::output::{Files, Output};
use crate::error::Error;
use crate::instance::Instance;
use crate::message::{Message, message};

/// What a task found.
pub trait Answer: Files + Send + Sync {
    /// What the command prints.
    fn text(&self) -> String;

    /// What the command prints with `--json`.
    fn json(&self) -> Value;

    /// The instance that the answer is about.
    fn instance(&self) -> &Instance;

    /// Why there is no design, if the task was to find one and did not.
    fn shortfall(&self) -> Option<Message> {
        None
    }

    /// Writes the answer to a file, of the kind that the name's ending says.
    fn save(&self, path: &Path) -> Result<(), Error> {
        let output = Output::new(path, self.kinds(), &[])?;
        output.write(output.contents(self, &Arc::default())?)
    }
}

/// How a search went.
#[derive(Clone, Debug)]
pub struct Course {
    pub seed: u64,
    /// Whether the search was interrupted.
    pub interrupted: bool,
    pub seconds: f64,
    /// The time in which a page may look for the weak points of its designs.
    pub page_time: std::time::Duration,
}

/// The remedy for a search that ended without a design.
pub fn raise_limits() -> Message {
    message!("raise --time-limit or --evaluations")
}
