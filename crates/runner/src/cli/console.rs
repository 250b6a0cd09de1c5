//! The front for a terminal: standard output and standard error.

use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget};
use itertools::Itertools;

use super::front::Front;
use crate::study::StudyOptions;
use crate::tasks::answers::Answer;
use crate::text::for_terminal;

const TICK: Duration = Duration::from_millis(200);

pub struct Console(pub StudyOptions);

impl Front for Console {
    fn study_options(&self) -> &StudyOptions {
        &self.0
    }

    /// A second Ctrl-C means now.
    fn catch_interrupt(&self) -> Result<Arc<AtomicBool>> {
        let interrupt = Arc::new(AtomicBool::new(false));
        let flag = interrupt.clone();
        ctrlc::set_handler(move || {
            if flag.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        })?;
        Ok(interrupt)
    }

    /// A reader that has seen enough, as `head` does, is no error.
    fn print(&self, text: &str) -> Result<()> {
        let mut output = std::io::stdout().lock();
        match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write to standard output"),
        }
    }

    fn show(&self, answer: Arc<dyn Answer>, as_json: bool) -> Result<()> {
        self.print(&if as_json { answer.json_text()? } else { answer.text() })
    }

    fn status(&self, text: &str) {
        self.note(text);
    }

    fn note(&self, text: &str) {
        tell("note", text);
    }

    fn warning(&self, text: &str) {
        tell("warning", text);
    }

    fn draw(&self, bar: ProgressBar) -> ProgressBar {
        bar.set_draw_target(ProgressDrawTarget::stderr());
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        bar
    }
}

pub fn tell(kind: &str, text: &str) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", text.lines().map(for_terminal).join("\n"));
}
