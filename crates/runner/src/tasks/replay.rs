//! Makes one stored run again, and compares the two.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use itertools::Itertools;

use super::control::{Control, Event};
use crate::error::Error;
use crate::message::message;
use crate::option::options;
use crate::render;
use crate::report::{self, Results};
use crate::rules;
use crate::study::folder::Stored;
use crate::study::program::Program;
use crate::study::run::run_one;
use crate::study::{Record, StudyOptions};
use crate::text::for_terminal;

options! {
    pub struct ReplayRequest {
        /// The row of runs.csv, from 1, not counting the header.
        pub row: Option<u64> = rules::count("N").required(),
        /// Start the program that the folder names, if the row is a program's run.
        pub allow_command: bool = rules::switch(),
        /// Where to start it.
        pub command_folder: Option<PathBuf> = rules::path("DIR")
            .requires("allow_command")
            .by_default("the study file's folder, when the study ran"),
    }
}

impl ReplayRequest {
    pub fn run(&self, folder: &Path, control: &Control) -> Result<()> {
        let (stored, row) = (Stored::read(folder)?, self.row.unwrap_or(1));
        let options =
            StudyOptions { registry: control.registry.clone(), ..StudyOptions::default() };
        let results = Results::new(&stored);
        let Some(&(mut scored)) = results.runs.get(row as usize - 1) else {
            bail!(Error::in_file(
                folder,
                message!("--row is {}; the study has rows 1 to {}", row, results.runs.len())
            ));
        };
        let case = results.study.instances[scored.run.instance].load(folder)?;
        let mut study = results.study.clone().into_owned();
        let program = study.algorithms[scored.run.algorithm].program.as_mut();
        let is_program =
            program.map(|program| self.allow(program, folder, row)).transpose()?.is_some();
        let terms = study.terms_of(scored.run).replaying(scored.record);
        let again = run_one(&study, &case, scored.run, &terms, &options)?;
        let again = Record { machine: stored.manifest.this_machine(), ..again };
        let (replays, revision) = (again.replays(scored.record), &scored.record.revision);
        (scored.record, scored.delta) = (&again, scored.reference.delta(again.objective()));
        control.tell(Event::Output(&render::csv(&report::runs_table(&results, &[scored]))?));
        if !replays && *revision != again.revision {
            bail!(
                "the run differs from the stored one, which revision {} of {} made with netrel {}; \
                 this is revision {}, so replay it with the older one",
                for_terminal(revision),
                again.algorithm,
                stored.manifest.versions().join(" or "),
                again.revision
            );
        } else if !replays && is_program {
            bail!(
                "the run differs from the stored one; the program has changed, or does not draw \
                 all its randomness from the seed"
            );
        } else if !replays {
            bail!(
                "the run differs from the stored one, which netrel {} made; replay it with that \
                 version",
                stored.manifest.versions().join(" or ")
            );
        }
        control.status("the run matches the stored one in all but its times");
        Ok(())
    }

    /// A study's folder may come from anyone, so its commands start only on the user's word.
    fn allow(&self, program: &mut Program, folder: &Path, row: u64) -> Result<()> {
        if !self.allow_command {
            let place = for_terminal(&program.folder.to_string_lossy());
            let message = message!(
                "row {} would start {} in {}; if you trust that, add --allow-command",
                row,
                program,
                place
            );
            bail!(Error::in_file(folder, message));
        }
        if let Some(moved) = &self.command_folder {
            program.folder = std::path::absolute(moved)?;
        }
        program.prepare().map(drop).map_err(|cause| {
            let message = message!("{}; --command-folder says where the program is now", cause);
            Error::in_file(folder, message).into()
        })
    }
}
