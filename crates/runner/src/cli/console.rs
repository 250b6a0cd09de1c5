//! Shows a task's events: results on standard output, and all else on standard error.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::Context;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use itertools::Itertools;

use crate::explain::cost;
use crate::message::Message;
use crate::tasks::{Event, Work};
use crate::text::for_terminal;

const TICK: Duration = Duration::from_millis(200);

/// The exit status of a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

const POINTER_TO_INSPECT: &str =
    "`netrel inspect`, with the same file and reading flags, shows how far the reading came";

#[derive(Default)]
pub struct Console {
    pub prints_json: bool,
    pub interrupt: Arc<AtomicBool>,
    pub bar: Mutex<Option<ProgressBar>>,
    /// The first thing that went wrong with the terminal itself.
    pub failure: Mutex<Option<anyhow::Error>>,
}

impl Console {
    pub fn show(&self, event: Event) {
        let bar = lock(&self.bar).clone().unwrap_or_else(ProgressBar::hidden);
        match event {
            Event::Note(note) | Event::Status(note) => tell("note", note),
            Event::Warning(warning) => bar.suspend(|| tell("warning", warning)),
            Event::Refused => tell("note", &POINTER_TO_INSPECT.into()),
            Event::Output(text) => self.print(text),
            Event::Answered(answer) if self.prints_json => {
                self.print(&format!("{:#}\n", answer.json()))
            }
            Event::Answered(answer) => self.print(&answer.text()),
            Event::Began(work) => self.begin(work),
            Event::BestCost(best) => {
                bar.set_message(format!("best cost {}; Ctrl-C stops here", cost(best)))
            }
            Event::Advanced => bar.inc(1),
            Event::Waiting(progress) if bar.is_hidden() => tell("note", progress),
            Event::Waiting(_) => {}
            Event::Ended => bar.finish_and_clear(),
        }
    }

    pub fn finish(&self) -> anyhow::Result<()> {
        lock(&self.failure).take().map_or(Ok(()), Err)
    }

    /// A reader that has seen enough, as `head` does, is no error.
    fn print(&self, text: &str) {
        let mut output = io::stdout().lock();
        match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => self.keep_failure(written.context("cannot write to standard output")),
        }
    }

    fn keep_failure(&self, result: anyhow::Result<()>) {
        if let Err(error) = result {
            lock(&self.failure).get_or_insert(error);
        }
    }

    fn begin(&self, work: Work) {
        if matches!(work, Work::Search | Work::Evaluation(_)) {
            self.catch_interrupt();
        }
        let spinner = |message| hidden(style("{spinner} {elapsed} {msg}")).with_message(message);
        let bar = match work {
            Work::Search => spinner("searching; Ctrl-C stops here"),
            Work::References(count) => {
                let template = "{spinner} {elapsed} reference costs, {pos}/{len} found; --reference-seconds limits each search";
                let bar = hidden(style(template));
                bar.set_length(count as u64);
                bar
            }
            Work::Evaluation(progress) => {
                let progress = progress.clone();
                let share = move |_: &ProgressState, text: &mut dyn std::fmt::Write| {
                    _ = write!(text, "about {:.0}% done", 100.0 * progress.share());
                };
                hidden(
                    style("{spinner} {elapsed} {share}; Ctrl-C stops here")
                        .with_key("share", share),
                )
            }
            Work::Races(runs) => {
                let bar = hidden(style("tuning {wide_bar} {pos}/{len} runs, {elapsed}"));
                bar.set_length(runs as u64);
                bar
            }
            Work::Runs(study, done, total) => {
                let bar = hidden(style("{prefix} {wide_bar} {pos}/{len} runs, {elapsed}"));
                bar.set_length(total as u64);
                bar.with_prefix(study.to_owned()).with_position(done as u64)
            }
        };
        bar.set_draw_target(ProgressDrawTarget::stderr());
        if !bar.is_hidden() {
            bar.enable_steady_tick(TICK);
        }
        *lock(&self.bar) = Some(bar);
    }

    /// The first Ctrl-C asks the work for its answer so far. A second ends the program.
    fn catch_interrupt(&self) {
        let interrupt = self.interrupt.clone();
        let caught = ctrlc::set_handler(move || {
            if interrupt.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED);
            }
        });
        self.keep_failure(caught.map_err(Into::into));
    }
}

pub fn tell(kind: &str, message: &Message) {
    let text = message.with_flags().lines().map(for_terminal).join("\n");
    // With standard error gone there is nowhere left to complain.
    _ = writeln!(io::stderr(), "{kind}: {text}");
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}

fn hidden(style: ProgressStyle) -> ProgressBar {
    ProgressBar::hidden().with_style(style)
}
