//! From a study file to its report, in one call.

use std::path::Path;

use crate::error::{Error, PlainError};
use crate::message::Message;
use crate::report;
use crate::study::folder::LockedFolder;
use crate::study::reuse::MadeRuns;
use crate::study::{StudyOptions, file};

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
/// `folder`, as `netrel run` does. A folder that holds part of the study goes on from there.
///
/// A study file can name programs, which this starts.
pub fn run_study(
    study_file: impl AsRef<Path>,
    folder: impl AsRef<Path>,
    options: &StudyOptions,
) -> Result<StudySummary, PlainError> {
    let (mut loaded, path) = (file::read(study_file.as_ref(), options)?, folder.as_ref());
    let mut run = || {
        let locked = LockedFolder::new(path, &loaded.study, None, options.overwrite)?;
        let mut folder = locked.open(&mut loaded, report::remove)?;
        let outdated = folder.outdated(&loaded);
        folder.complete(&loaded, &MadeRuns::default(), |_| ())?;
        report::write(path, &folder.stored).map(|report| (outdated, report))
    };
    let (mut warnings, report) = run().map_err(Error::flatten)?;
    warnings.extend(report.warnings);
    let warnings = warnings.iter().map(Message::with_flags).collect();
    Ok(StudySummary {
        notes: loaded.notes.iter().map(Message::with_flags).collect(),
        warnings,
        findings: report.findings,
    })
}
