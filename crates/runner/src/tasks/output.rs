//! The files that a request asks for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::answers::presentation::{PageOptions, Presentation};
use super::answers::{Answer, FileKind, Output};
use super::control::{Control, Event};
use crate::error::Error;
use crate::formats::input::Input;
use crate::instance::Instance;
use crate::message::{Message, message};
use crate::option::Rule;
use crate::rules;

pub fn rule() -> Rule<PathBuf> {
    rules::path("FILE").alias("output").with(|form| form.letter = Some('o'))
}

/// Finds out before the work, not after it, whether the files can be written.
pub fn prepare(paths: &[PathBuf], kinds: &[FileKind], input: &Input) -> Result<Vec<Output>, Error> {
    let inputs: Vec<&Path> = input.paths().collect();
    paths.iter().map(|path| Output::new(path, kinds, &inputs)).collect()
}

/// The same for the table of the sites, if one is asked for.
pub fn prepare_sites(path: Option<&Path>, input: &Input) -> Result<Option<Output>, Error> {
    let inputs: Vec<&Path> = input.paths().collect();
    path.map(|path| Output::new(path, &[FileKind::Sites], &inputs)).transpose()
}

pub fn presentation(
    options: &PageOptions,
    instance: &Instance,
    control: &Control,
) -> Result<Presentation, Error> {
    let (presentation, warning) = options.settle(instance)?;
    control.notes(&warning);
    Ok(presentation)
}

/// Refuses an option that only a service has a use for.
pub fn demand_service(instance: &Instance, option: &'static str) -> Result<(), Error> {
    let rule = || {
        message!("{} needs sources; give --sources, or --service", Message::option(option, None))
    };
    instance.service().map(drop).ok_or_else(|| Error::bad_input(rule()))
}

/// Shows the answer before it writes the files, so that a full disk cannot lose it.
pub fn deliver<A: Answer>(answer: A, outputs: &[Output], control: &Control) -> Result<A, Error> {
    control.tell(Event::Answered(&answer));
    if answer.shortfall().is_none() {
        // After Ctrl-C the files are still wanted, so only a later one cuts their work short.
        let interrupt =
            if control.is_interrupted() { Arc::default() } else { control.interrupt.clone() };
        outputs
            .iter()
            .try_for_each(|output| output.write(output.contents(&answer, &interrupt)?))?;
    }
    Ok(answer)
}
