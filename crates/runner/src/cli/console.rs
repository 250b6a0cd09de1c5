//! Standard output and standard error.

use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use itertools::Itertools;
use netrel_algorithms::reliability::Progress;

use crate::text::for_terminal;

/// A reader that has seen enough, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}

pub fn notes<'a>(notes: impl IntoIterator<Item = &'a String>) {
    notes.into_iter().unique().for_each(|text| note(text));
}

pub fn note(text: &str) {
    tell("note", text);
}

pub fn warning(text: &str) {
    tell("warning", text);
}

pub fn error(text: &str) {
    tell("error", text);
}

fn tell(kind: &str, text: &str) {
    // With standard error gone there is nowhere left to complain.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", text.lines().map(for_terminal).join("\n"));
}

/// Drawn only on a terminal.
pub fn bar(name: &str, done: usize, total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len} runs, {elapsed}");
    let bar =
        ProgressBar::new(total as u64).with_prefix(name.to_owned()).with_position(done as u64);
    ticking(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
}

/// Drawn only on a terminal.
pub fn spinner(message: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
    ticking(
        ProgressBar::new_spinner()
            .with_message(message)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner())),
    )
}

/// A spinner with the share of the work that is done.
pub fn percentage(progress: Progress) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {share}; Ctrl-C stops here");
    let share = move |_: &ProgressState, text: &mut dyn std::fmt::Write| {
        _ = write!(text, "about {:.0}% done", 100.0 * progress.share());
    };
    let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner()).with_key("share", share);
    ticking(ProgressBar::new_spinner().with_style(style))
}

/// A flag that Ctrl-C sets. A second Ctrl-C means now.
pub fn catch_interrupt() -> Result<Arc<AtomicBool>> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let flag = interrupt.clone();
    ctrlc::set_handler(move || {
        if flag.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    })?;
    Ok(interrupt)
}

fn ticking(bar: ProgressBar) -> ProgressBar {
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}
