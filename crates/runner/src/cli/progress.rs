//! Bars and spinners, which stay hidden until a front draws them.

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use netrel_algorithms::reliability::Progress;

pub fn bar(name: &str, done: usize, total: usize) -> ProgressBar {
    let bar = hidden(style("{prefix} {wide_bar} {pos}/{len} runs, {elapsed}"));
    bar.set_length(total as u64);
    bar.with_prefix(name.to_owned()).with_position(done as u64)
}

pub fn spinner(message: &'static str) -> ProgressBar {
    hidden(style("{spinner} {elapsed} {msg}")).with_message(message)
}

/// A spinner with the share of the work that is done.
pub fn percentage(progress: Progress) -> ProgressBar {
    let share = move |_: &ProgressState, text: &mut dyn std::fmt::Write| {
        _ = write!(text, "about {:.0}% done", 100.0 * progress.share());
    };
    hidden(style("{spinner} {elapsed} {share}; Ctrl-C stops here").with_key("share", share))
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

fn hidden(style: ProgressStyle) -> ProgressBar {
    ProgressBar::hidden().with_style(style)
}
