//! Who a command works for: a terminal, or a script.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use indicatif::ProgressBar;
use itertools::Itertools;

use crate::instance::HeldFiles;
use crate::report::Report;
use crate::study::StudyOptions;
use crate::study::folder::Folder;
use crate::tasks::answers::Answer;

pub trait Front: Sync {
    /// The algorithms that can be named, and whatever else no flag can say of a study.
    fn study_options(&self) -> &StudyOptions;

    fn held_files(&self) -> HeldFiles {
        HeldFiles::default()
    }

    /// A flag that Ctrl-C sets.
    fn catch_interrupt(&self) -> Result<Arc<AtomicBool>>;

    fn print(&self, text: &str) -> Result<()>;

    fn show(&self, answer: Arc<dyn Answer>, as_json: bool) -> Result<()>;

    /// Hears of a study that has all its runs. A shard has no report.
    fn finished(&self, _folder: &Folder, _report: Option<&Report>) {}

    /// Of the course of a command, such as where its files are.
    fn status(&self, text: &str);

    /// Of what was decided on the user's behalf, or fell short.
    fn note(&self, text: &str);

    fn warning(&self, text: &str);

    /// The same bar, drawn if anyone can see it.
    fn draw(&self, bar: ProgressBar) -> ProgressBar;
}

impl dyn Front + '_ {
    pub fn notes<'a>(&self, notes: impl IntoIterator<Item = &'a String>) {
        notes.into_iter().unique().for_each(|text| self.note(text));
    }
}
