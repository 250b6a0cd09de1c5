//! How a caller watches a task, and stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use itertools::Itertools;
use netrel_algorithms::Registry;
use netrel_algorithms::reliability::Progress;

use super::answers::Answer;
use crate::error::Error;
use crate::formats::input::{Input, Reading};
use crate::instance::Instance;
use crate::instance::draft::Need;
use crate::message::{Message, Weight};
use crate::option::options;
use crate::rules;

const MOST_THREADS: u64 = 1024;

/// Long work says how far it has come after the first of these, and then ever less often, up to the second.
const SILENCES: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

/// What a task needs from its caller besides the request.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Control {
    /// The algorithms that a request may name.
    pub registry: Registry,
    /// Set this to end a task early. It then answers with what it knows.
    pub interrupt: Arc<AtomicBool>,
    /// When a search's time limit began to run. By default that is when the task starts.
    pub started: Option<Instant>,
    /// It is called with each event, on any thread.
    pub observer: Option<Observer>,
}

/// A function that watches a task.
pub type Observer = Arc<dyn Fn(Event) + Send + Sync>;

/// Something that happens while a task runs.
#[non_exhaustive]
pub enum Event<'a> {
    /// Something was decided on the user's behalf, or fell short.
    Note(&'a Message),
    /// Something puts the answer or a study's results in doubt.
    Warning(&'a Message),
    /// News that calls for nothing, such as where the files are.
    Status(&'a Message),
    /// The input was parsed, but could not be understood. The task ends with the error.
    Refused,
    /// A part of the result, as text.
    Output(&'a str),
    /// The answer is known. Any files are written after this.
    Answered(&'a dyn Answer),
    /// A long piece of work begins.
    Began(Work<'a>),
    /// A search has found a design of this cost, which is its cheapest so far.
    BestCost(f64),
    /// One of a study's runs or references is done.
    Advanced,
    /// Work is taking long, and this says how far it has come. It is for where no progress bar shows.
    Waiting(&'a Message),
    /// The work that began last has ended.
    Ended,
}

/// A long piece of work.
#[non_exhaustive]
pub enum Work<'a> {
    /// A search for designs.
    Search,
    /// An evaluation, and how far it has come.
    Evaluation(&'a Progress),
    /// A study's search for this many reference costs.
    References(usize),
    /// The races that tune a study's algorithms, with this many runs in all.
    Races(usize),
    /// The runs of the study with this name: how many are done, and how many there are.
    Runs(&'a str, usize, usize),
}

impl Control {
    pub(crate) fn tell(&self, event: Event) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    pub(crate) fn notes<'a>(&self, notes: impl IntoIterator<Item = &'a Message>) {
        for note in notes.into_iter().unique() {
            self.tell(match note.weight {
                Weight::Aside => Event::Status(note),
                Weight::Note => Event::Note(note),
                Weight::Warning => Event::Warning(note),
            });
        }
    }

    pub(super) fn note(&self, note: impl Into<Message>) {
        self.tell(Event::Note(&note.into()));
    }

    pub(super) fn status(&self, status: impl Into<Message>) {
        self.tell(Event::Status(&status.into()));
    }

    pub(super) fn during<T>(&self, work: Work, run: impl FnOnce() -> T) -> T {
        self.tell(Event::Began(work));
        let result = run();
        self.tell(Event::Ended);
        result
    }

    /// Runs `work`, and tells of its `progress` from time to time.
    pub(super) fn while_waiting<T>(
        &self,
        progress: impl Fn() -> Message + Send,
        work: impl FnOnce() -> T,
    ) -> T {
        let (working, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            scope.spawn(move || {
                let [mut silence, longest] = SILENCES;
                while ended.recv_timeout(silence) == Err(RecvTimeoutError::Timeout) {
                    self.tell(Event::Waiting(&progress()));
                    silence = longest.min(2 * silence);
                }
            });
            let _working = working;
            work()
        })
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Reads the instance, and passes on the reader's notes.
    pub(super) fn read(&self, input: Input, need: Need) -> Result<Arc<Instance>, Error> {
        let Reading { instance, notes } =
            input.read(need).inspect_err(|_| self.tell(Event::Refused))?;
        self.notes(&notes);
        Ok(instance)
    }
}

options! {
    /// A task runs on the threads of its caller's rayon pool, which each front makes itself.
    pub(crate) struct Threads {
        /// How many threads to use.
        pub threads: Option<usize> = rules::whole("N", 1..=MOST_THREADS).by_default("one for each core"),
    }
}
