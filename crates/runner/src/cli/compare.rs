//! `netrel compare`: a study without a study file.

use std::path::PathBuf;

use anyhow::Result;

use super::front::Front;
use super::reading::ReadFlags;
use super::studies::StudyFlags;
use super::values::target_argument;
use crate::study::comparison::Comparison;

#[derive(clap::Args)]
pub struct Arguments {
    /// Network files, in any format that `solve` reads
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_name = "A,B", required = true, value_delimiter = ',')]
    algorithms: Vec<String>,
    /// The all-terminal reliability to reach
    #[arg(
        long,
        value_name = "R0",
        required = true,
        value_parser = target_argument,
        allow_negative_numbers = true
    )]
    target: Vec<f64>,
    #[command(flatten)]
    flags: StudyFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Arguments {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        let comparison = Comparison {
            algorithms: &self.algorithms,
            files: &self.files,
            reading: self.reading.options(front),
            targets: &self.target,
        };
        self.flags.run(comparison.load(&self.flags.options(front))?, front)
    }
}
