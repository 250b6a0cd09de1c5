//! A study without a study file: some algorithms on some files.

use std::path::PathBuf;

use itertools::{Itertools, iproduct};

use super::options::{
    DEFAULT_ACCEPTANCE, DEFAULT_REPLICATIONS, DEFAULT_SEED, StudyOptions, nothing_to_draw,
};
use super::spelling::Spelling;
use super::{Analysis, Budget, InstanceEntry, Loaded, Study, instance};
use crate::error::Error;
use crate::formats;
use crate::instance::{Options, Purpose};

pub struct Comparison<'a> {
    pub algorithms: &'a [String],
    pub files: &'a [PathBuf],
    pub reading: Options,
    pub targets: &'a [f64],
}

impl Comparison<'_> {
    pub fn load(&self, options: &StudyOptions) -> Result<Loaded, Error> {
        if options.draw.is_some() {
            return Err(Error::bad_input(nothing_to_draw()));
        }
        let acceptance = options.acceptance.unwrap_or(DEFAULT_ACCEPTANCE);
        let configuration =
            |text: &String| Spelling::parse(text)?.configuration(options, acceptance);
        let study = Study {
            name: "compare".into(),
            title: None,
            draw: 0,
            description: String::new(),
            seed: options.seed.unwrap_or(DEFAULT_SEED),
            replications: options.replications.unwrap_or(DEFAULT_REPLICATIONS),
            analysis: Analysis::AllPairs,
            claims: Vec::new(),
            algorithms: self
                .algorithms
                .iter()
                .map(configuration)
                .try_collect()
                .map_err(|error: Error| error.in_option("algorithms"))?,
            instances: Vec::new(),
        };
        let mut loaded = Loaded::new(study, options.clone());
        let budget = options.evaluations.map_or(Budget::Paper, Budget::Fixed);
        for (file, &target) in iproduct!(self.files, self.targets) {
            let topology = formats::read(file, &self.reading, Purpose::Design)?;
            let matrix = instance::matrix_name(file);
            let name = instance::name(&matrix, self.reading.link_reliability, target);
            let (instance, case) =
                InstanceEntry::new(name, matrix, &topology, target, budget).map_err(|error| {
                    Error { message: error.message.at(file.display(), None), ..error }
                })?;
            loaded.study.instances.push(instance);
            loaded.cases.push(case);
            loaded.notes.extend(topology.notes);
        }
        loaded.check().map_err(Error::bad_input)?;
        Ok(loaded)
    }
}
