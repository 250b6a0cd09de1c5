//! From a study file to its report, in one call.

use std::path::Path;
use std::sync::{Arc, mpsc};

use crate::error::{Error, PlainError};
use crate::message::Message;
use crate::report;
use crate::study::opening::LockedFolder;
use crate::study::reuse::Source;
use crate::study::{StudyOptions, file};
use crate::tasks::{Control, Event, Work, completion};

/// What there is to say about a study that has run. Its tables are files in its folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudySummary {
    /// What was decided on the user's behalf while the files were read.
    pub notes: Vec<String>,
    /// Runs that broke down, and runs of an algorithm that has changed since.
    pub warnings: Vec<String>,
    /// The main results, in sentences.
    pub findings: Vec<String>,
}

/// Runs the study in `study_file` on rayon's threads, and writes its runs, tables and report into
/// `folder`, as `netrel run` does. Only the runs that the folder lacks are made.
///
/// A study file can name programs, which this starts.
pub fn run_study(
    study_file: impl AsRef<Path>,
    folder: impl AsRef<Path>,
    options: &StudyOptions,
) -> Result<StudySummary, PlainError> {
    let (loaded, path) = (file::read(study_file.as_ref(), options)?, folder.as_ref());
    let notes = loaded.notes.iter().map(Message::with_flags).collect();
    let (sender, heard) = mpsc::channel();
    // The report sums up the warnings that come during the runs.
    let observer = move |event: Event| match event {
        Event::Warning(warning) => _ = sender.send(Some(warning.clone())),
        Event::Began(Work::Runs(..)) => _ = sender.send(None),
        _ => {}
    };
    let control = Control { observer: Some(Arc::new(observer)), ..Control::default() };
    let run = || {
        completion::check_labels_to_redo([&loaded].into_iter())?;
        let sources = Source::named(&options.reuse)?;
        let locked = LockedFolder::new(path, &loaded.study, None, options.overwrite)?;
        let folder = completion::complete(loaded, locked, &sources, &control)?;
        report::write(path, &folder.stored)
    };
    let report = run().map_err(Error::flatten)?;
    let warnings = heard
        .try_iter()
        .map_while(|it| it)
        .chain(report.warnings)
        .map(|it| it.with_flags())
        .collect();
    Ok(StudySummary { notes, warnings, findings: report.findings })
}
