//! Study files (docs/studies.md).

mod algorithms;
mod instances;
#[cfg(test)]
mod tests;
mod tuning;
mod values;
pub mod writing;

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Map;
use toml::Spanned;

use super::definition::{default_estimator, default_samples};
use super::options::{
    DEFAULT_ACCEPTANCE, DEFAULT_REPLICATIONS, DEFAULT_SEED, StudyOptions, nothing_to_draw,
};
use super::{Analysis, Evaluations, Loaded, Study, claims};
use crate::error::{Error, Fault, line_at};
use crate::files::folder_of;
use crate::formats::{self, decode};
use crate::message::{Message, Spot, message};
use crate::text::{for_file_name, quoted};
use instances::{Collector, Draw};
use values::{choice, fault, plain_words, seconds, whole};

const FORMAT_VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StudyFile {
    format_version: Option<Spanned<i64>>,
    name: Option<String>,
    #[serde(default)]
    description: String,
    seed: Option<Spanned<i128>>,
    replications: Option<Spanned<i64>>,
    acceptance: Option<Spanned<String>>,
    evaluations: Option<Spanned<i64>>,
    evaluations_per_link: Option<Spanned<i64>>,
    seconds: Option<Spanned<f64>>,
    estimator: Option<Spanned<String>>,
    samples: Option<Spanned<i64>>,
    reference_seconds: Option<Spanned<f64>>,
    analysis: Option<Spanned<Analysis>>,
    claims: Option<Spanned<Vec<u8>>>,
    command_folder: Option<PathBuf>,
    tuning: Option<Spanned<tuning::TuningTable>>,
    #[serde(default)]
    instances: Vec<Spanned<instances::InstanceTable>>,
    #[serde(default)]
    algorithms: Vec<Spanned<algorithms::AlgorithmTable>>,
}

pub fn read(path: &Path, options: &StudyOptions) -> Result<Loaded, Error> {
    let (text, note) = decode::decode(&formats::read_bytes(path)?, None)
        .map_err(|problem| Error::in_file(path, problem))?;
    let mut loaded = parse(path, &text, options)?;
    loaded.notes.extend(note.map(|_| {
        message!("the file is not UTF-8, so it is read as Windows-1252").at(path.display(), None)
    }));
    Ok(loaded)
}

/// Reads the study in `text`, whose instance files are relative to `path`.
pub fn parse(path: &Path, text: &str, options: &StudyOptions) -> Result<Loaded, Error> {
    let file = toml::from_str::<StudyFile>(text).map_err(|error| syntax_fault(&error, text));
    file.and_then(|file| file.resolve(path, text, options)).map_err(|fault| {
        fault.locate(&path.to_string_lossy(), |offset| Spot::Line(line_at(text.as_bytes(), offset)))
    })
}

/// The parser's message in a user's words, with the line that it is about.
fn syntax_fault(error: &toml::de::Error, text: &str) -> Fault {
    let message = plain_words(error.message());
    let Some(offset) = error.span().map(|span| span.start) else { return Fault::overall(message) };
    let line = text.lines().nth(line_at(text.as_bytes(), offset) - 1).unwrap_or_default();
    let hint = if line.contains(['\u{a0}', '“', '”', '‘', '’']) {
        "; retype its no-break spaces or curly quotes as plain ones"
    } else {
        ""
    };
    Fault::at(offset, format!("{message}, in {}{hint}", quoted(line.trim())))
}

impl StudyFile {
    fn resolve(self, path: &Path, text: &str, options: &StudyOptions) -> Result<Loaded, Fault> {
        if let Some(version) =
            self.format_version.as_ref().filter(|version| *version.get_ref() != FORMAT_VERSION)
        {
            return Err(fault(
                version,
                format!(
                    "format_version is {}, and this netrel reads {FORMAT_VERSION}; upgrade netrel",
                    version.get_ref()
                ),
            ));
        }
        let acceptance = self
            .acceptance
            .as_ref()
            .map(|mode| mode.get_ref().parse().map_err(|error| fault(mode, error)))
            .transpose()?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let title = self.name.as_deref().unwrap_or(&stem);
        let study = Study {
            name: for_file_name(title),
            title: (title != for_file_name(title)).then(|| title.to_owned()),
            draw: options.draw.unwrap_or(0),
            description: self.description.trim().to_owned(),
            seed: options
                .seed
                .or(whole("seed", &self.seed, 0, u64::MAX.into())?)
                .unwrap_or(DEFAULT_SEED),
            replications: options
                .replications
                .or(whole("replications", &self.replications, 1, 1_000_000)?)
                .unwrap_or(DEFAULT_REPLICATIONS),
            seconds: options.seconds.map(|it| it.as_secs_f64()).or(seconds(
                "seconds",
                &self.seconds,
                false,
            )?),
            estimator: options
                .estimator
                .or(choice("estimator", &self.estimator)?)
                .unwrap_or_else(default_estimator),
            samples: options
                .samples
                .or(whole("samples", &self.samples, 1, i64::MAX)?)
                .unwrap_or_else(default_samples),
            analysis: Analysis::AllPairs,
            claims: self.claims.as_ref().map(|claims| claims.get_ref().clone()).unwrap_or_default(),
            algorithms: algorithms::resolve(
                &self.algorithms,
                &self
                    .command_folder
                    .iter()
                    .fold(folder_of(path).to_owned(), |from, it| from.join(it)),
                options,
                options.acceptance.or(acceptance).unwrap_or(DEFAULT_ACCEPTANCE),
            )?,
            instances: Vec::new(),
            instance_keys: Map::new(),
        };
        let budget = self.budget(options)?.unwrap_or(Evaluations::by_default(study.seconds));
        let mut loaded = Loaded::new(study, options.clone());
        let mut collector = Collector::new(path, budget, Draw::Numbered(loaded.study.draw));
        collector.add_tables(&self.instances)?;
        Collector {
            instances: loaded.study.instances,
            cases: loaded.cases,
            notes: loaded.notes,
            ..
        } = collector;
        loaded.limit_searches(seconds("reference_seconds", &self.reference_seconds, true)?);
        loaded.notes.extend(self.doubts().map(|doubt| doubt.at(path.display(), None)));
        if loaded.study.draw > 0 {
            if !self.instances.iter().any(|table| table.get_ref().is_set()) {
                return Err(Fault::overall(nothing_to_draw()));
            }
            loaded.study.add_suffix(&format!("-draw-{}", loaded.study.draw));
        }
        loaded.check().map_err(Fault::overall)?;

        tuning::resolve(self.tuning.as_ref(), &self.instances, (path, text), budget, &mut loaded)?;

        let flaw = loaded.study.factorial_flaw();
        loaded.study.analysis = match (&self.analysis, flaw) {
            (Some(analysis), Some(flaw)) if *analysis.get_ref() == Analysis::Factorial => {
                return Err(fault(analysis, format!("a factorial analysis needs {flaw}")));
            }
            (Some(analysis), _) => *analysis.get_ref(),
            (None, Some(_)) => Analysis::AllPairs,
            (None, None) => Analysis::Factorial,
        };
        if let Some(numbers) = &self.claims {
            claims::check(&loaded.study).map_err(|message| fault(numbers, message))?;
        }
        Ok(loaded)
    }

    fn budget(&self, options: &StudyOptions) -> Result<Option<Evaluations>, Fault> {
        if let (Some(_), Some(second)) = (&self.evaluations, &self.evaluations_per_link) {
            return Err(fault(
                second,
                "evaluations and evaluations_per_link both set the budget; keep one",
            ));
        }
        let fixed = options.evaluations.or(whole("evaluations", &self.evaluations, 1, i64::MAX)?);
        let per_link = whole("evaluations_per_link", &self.evaluations_per_link, 1, i64::MAX)?;
        Ok(fixed.map(Evaluations::Fixed).or(per_link.map(Evaluations::PerLink)))
    }

    /// In TOML a key belongs to the table above it. Files for earlier releases have parameters with these
    /// names, so they cannot be refused there.
    fn doubts(&self) -> impl Iterator<Item = Message> {
        let keys = [
            ("seconds", self.seconds.is_some()),
            ("estimator", self.estimator.is_some()),
            ("samples", self.samples.is_some()),
            ("reference_seconds", self.reference_seconds.is_some()),
        ];
        let last = self.algorithms.last().map(Spanned::get_ref);
        let is_misplaced = move |&(key, is_set): &(&str, bool)| {
            !is_set && last.is_some_and(|it| it.contains_key(key))
        };
        keys.into_iter().filter(is_misplaced).map(|(key, _)| {
            message!(
                "{} is taken as a parameter of the last algorithm; to set it for the study, move it above \
                 the first table",
                key
            )
        })
    }
}
