//! `netrel replay`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use itertools::Itertools;

use super::front::Front;
use super::values::count_argument;
use crate::error::Error;
use crate::render;
use crate::report::{self, Results};
use crate::study::folder::Stored;
use crate::study::program::Program;
use crate::study::run::run_one;
use crate::text::for_terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// The study's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The row of runs.csv, from 1, not counting the header
    #[arg(long, value_name = "N", value_parser = count_argument)]
    row: u64,
    /// Start the program that the folder names, if the row is a program's run
    #[arg(long)]
    allow_command: bool,
    /// Where to start it [default: the study file's folder, when the study ran]
    #[arg(long, value_name = "DIR", requires = "allow_command")]
    command_folder: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        let stored = Stored::read(&self.folder)?;
        let results = Results::new(&stored);
        let Some(&(mut scored)) = results.runs.get(self.row as usize - 1) else {
            bail!(Error::in_file(
                &self.folder,
                format!("--row is {}; the study has rows 1 to {}", self.row, results.runs.len())
            ));
        };
        let case = results.study.instances[scored.run.instance].load(&self.folder)?;
        let mut study = results.study.clone();
        let program = study.algorithms[scored.run.algorithm].program.as_mut();
        let is_program = program.map(|program| self.allow(program)).transpose()?.is_some();
        let again = run_one(&study, &case.problem, scored.run, front.study_options())?;
        let (replays, revision) = (again.replays(scored.record), &scored.record.revision);
        (scored.record, scored.delta) = (&again, scored.reference.delta(again.cost));
        front.print(&render::csv(&report::runs_table(&results, &[scored]))?)?;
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
        front.status("the run matches the stored one in all but its times");
        Ok(())
    }

    /// A study's folder may come from anyone, so its commands start only on the user's word.
    fn allow(&self, program: &mut Program) -> Result<()> {
        if !self.allow_command {
            let place = for_terminal(&program.folder.to_string_lossy());
            let message = format!(
                "row {} would start {program} in {place}; if you trust that, add --allow-command",
                self.row
            );
            bail!(Error::in_file(&self.folder, message));
        }
        if let Some(folder) = &self.command_folder {
            program.folder = std::path::absolute(folder)?;
        }
        program.prepare().map(drop).map_err(|cause| {
            let message = format!("{cause}; --command-folder says where the program is now");
            Error::in_file(&self.folder, message).into()
        })
    }
}
