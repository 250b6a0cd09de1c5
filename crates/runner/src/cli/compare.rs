//! `netrel compare`: a study without a study file.

use std::path::PathBuf;

use anyhow::Result;
use itertools::{Itertools, iproduct};
use netrel_algorithms::Heuristic;

use super::reading::ReadFlags;
use super::studies::StudyFlags;
use super::values::target_argument;
use crate::error::Error;
use crate::formats::{self, Purpose};
use crate::study::file::{DEFAULT_ACCEPTANCE, DEFAULT_REPLICATIONS, DEFAULT_SEED};
use crate::study::{
    Analysis, Budget, Configuration, Instance, Loaded, Study, heuristic_argument, instance,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Network files, in any format that `solve` reads
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// From annealing, nce, nga, ls-nga, kroese-ce and sda; parameters follow as in
    /// nce:c=10:rho=0.1
    #[arg(
        long,
        value_name = "A,B",
        required = true,
        value_delimiter = ',', value_parser = heuristic_argument
    )]
    algorithms: Vec<(Heuristic, Vec<String>)>,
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
    pub fn run(self) -> Result<()> {
        let overrides = self.flags.overrides();
        let configuration = |(heuristic, given): &(Heuristic, Vec<String>)| {
            let shown = given.iter().map(String::as_str).collect_vec();
            Configuration::new(
                heuristic,
                heuristic.name(),
                &shown,
                overrides.acceptance.unwrap_or(DEFAULT_ACCEPTANCE),
            )
        };
        let study = Study {
            name: "compare".into(),
            description: String::new(),
            seed: overrides.seed.unwrap_or(DEFAULT_SEED),
            replications: overrides.replications.unwrap_or(DEFAULT_REPLICATIONS),
            analysis: Analysis::AllPairs,
            claims: Vec::new(),
            algorithms: self.algorithms.iter().map(configuration).collect(),
            instances: Vec::new(),
        };
        let mut loaded = Loaded { study, cases: Vec::new(), notes: Vec::new() };
        for (file, &target) in iproduct!(&self.files, &self.target) {
            let topology = formats::read(file, &self.reading.options(), Purpose::Design)?;
            let matrix = instance::matrix_name(file);
            let name = instance::name(&matrix, self.reading.options().link_reliability, target);
            let budget = overrides.evaluations.map_or(Budget::Paper, Budget::Fixed);
            let (instance, case) =
                Instance::new(name, matrix, &topology, target, budget).map_err(|error| {
                    let message = format!("{}: {error}", file.display());
                    match error {
                        Error::Unreachable(_) => Error::Unreachable(message),
                        _ => Error::BadInput(message),
                    }
                })?;
            loaded.study.instances.push(instance);
            loaded.cases.push(case);
            loaded.notes.extend(topology.notes);
        }
        loaded.check().map_err(Error::BadInput)?;
        self.flags.run(loaded)
    }
}
