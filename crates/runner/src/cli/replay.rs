//! `netrel replay`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use netrel_algorithms::Registry;

use super::console;
use super::values::count_argument;
use crate::error::Error;
use crate::report::{self, Results, render};
use crate::study::folder::Stored;
use crate::study::run::run_one;

#[derive(clap::Args)]
pub struct Arguments {
    /// The study's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The row of runs.csv, from 1, not counting the header
    #[arg(long, value_name = "N", value_parser = count_argument)]
    row: u64,
}

impl Arguments {
    pub fn run(self, registry: &Registry) -> Result<()> {
        let stored = Stored::read(&self.folder)?;
        let results = Results::new(&stored);
        let Some(&(mut scored)) = results.runs.get(self.row as usize - 1) else {
            bail!(Error::in_file(
                &self.folder,
                format!("--row is {}; the study has rows 1 to {}", self.row, results.runs.len())
            ));
        };
        let case = results.study.instances[scored.run.instance].load(&self.folder)?;
        let again = run_one(results.study, &case.problem, scored.run, registry)?;
        let replays = again.replays(scored.record);
        (scored.record, scored.delta) = (&again, scored.reference.delta(again.cost));
        console::print(&render::csv(&report::runs_table(&results, &[scored]))?)?;
        if !replays {
            bail!(
                "the run differs from the stored one, which netrel {} made; replay it with that \
                 version",
                stored.manifest.program_version
            );
        }
        console::note("the run matches the stored one in all but its times");
        Ok(())
    }
}
