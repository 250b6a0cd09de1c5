//! A study without a study file: some algorithms on some networks.

use itertools::Itertools;
use serde_json::Map;

use super::definition::{default_estimator, default_samples};
use super::options::{
    DEFAULT_ACCEPTANCE, DEFAULT_REPLICATIONS, DEFAULT_SEED, StudyOptions, nothing_to_draw,
};
use super::spelling::Spelling;
use super::training::Training;
use super::{Analysis, Case, Evaluations, InstanceEntry, Loaded, Question, Study, instance};
use crate::error::Error;
use crate::formats::input::{Input, Reading};
use crate::instance::draft::Need;
use crate::message::{Message, message};

pub struct Comparison<'a> {
    pub algorithms: &'a [String],
    pub inputs: Vec<Input>,
    /// The networks to tune on.
    pub training_inputs: Vec<Input>,
    pub questions: Vec<Question>,
    /// There is none, or one for each instance.
    pub known_costs: &'a [f64],
}

impl Comparison<'_> {
    pub fn load(self, options: &StudyOptions) -> Result<Loaded, Error> {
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
            seconds: options.seconds.map(|it| it.as_secs_f64()),
            estimator: options.estimator.unwrap_or_else(default_estimator),
            samples: options.samples.unwrap_or_else(default_samples),
            analysis: Analysis::AllPairs,
            claims: Vec::new(),
            algorithms: self
                .algorithms
                .iter()
                .chain(&options.add)
                .map(configuration)
                .try_collect()
                .map_err(|error: Error| error.in_option("algorithms"))?,
            instances: Vec::new(),
            instance_keys: Map::new(),
        };
        let mut loaded = Loaded::new(study, options.clone());
        let evaluations = options
            .evaluations
            .map_or(Evaluations::by_default(loaded.study.seconds), Evaluations::Fixed);
        (loaded.study.instances, loaded.cases) =
            read_instances(self.inputs, &self.questions, evaluations, &mut loaded.notes)?;
        if !self.known_costs.is_empty() {
            let refusal = |rule| Error::bad_input(rule).in_option("known_cost");
            instance::set_known_costs(&mut loaded.study.instances, self.known_costs)
                .map_err(refusal)?;
        }
        loaded.limit_searches(None);
        loaded.check().map_err(Error::bad_input)?;
        if options.tune.is_none() && !self.training_inputs.is_empty() {
            return Err(Error::bad_input(message!("--train has no use without --tune; add that")));
        }
        if let Some(runs) = options.tune {
            loaded.take_declared_ranges().map_err(Error::bad_input)?;
            if self.training_inputs.is_empty() {
                return Err(Error::bad_input(message!(
                    "--tune needs other networks to tune on; name them with --train"
                )));
            }
            let (instances, cases) = read_instances(
                self.training_inputs,
                &self.questions,
                evaluations,
                &mut loaded.notes,
            )?;
            loaded.set_training(Training { runs, instances, cases }).map_err(Error::bad_input)?;
            loaded.study.instance_keys = instance::keys(evaluations, None);
        }
        Ok(loaded)
    }
}

fn read_instances(
    inputs: Vec<Input>,
    questions: &[Question],
    evaluations: Evaluations,
    all_notes: &mut Vec<Message>,
) -> Result<(Vec<InstanceEntry>, Vec<Case>), Error> {
    let mut instances = Vec::new();
    for input in inputs {
        let (path, link_reliability) = (input.path().to_owned(), input.options().link_reliability);
        let Reading { instance, notes } = input.read(Need::Design { up_to: None })?;
        if !instance.required.is_empty() {
            return Err(Error::bad_input(message!(
                "a study takes no --require; mark the link as built in the file"
            )));
        }
        let matrix = instance::matrix_name(&path);
        for &question in questions {
            let name =
                instance::name(&matrix, instance.network.model(), link_reliability, question);
            let entry = InstanceEntry::new(name, matrix.clone(), &instance, question, evaluations);
            instances.push(entry.map_err(|error| Error {
                message: error.message.at(path.display(), None),
                ..error
            })?);
        }
        all_notes.extend(notes);
    }
    Ok(instances.into_iter().unzip())
}
