//! The studies that have commands of their own.

use std::path::Path;

use netrel_algorithms::Acceptance;

use super::{Loaded, StudyOptions, file};
use crate::error::Error;

#[derive(Clone, Copy)]
pub struct BuiltIn {
    file: &'static str,
    text: &'static str,
    /// Whether it repeats its file's study under the paper's own rule of acceptance.
    is_monte_carlo: bool,
}

macro_rules! from_experiments {
    ($name:literal) => {
        BuiltIn {
            file: $name,
            text: include_str!(concat!("../../../../experiments/", $name, ".toml")),
            is_monte_carlo: false,
        }
    };
}

pub const FACTORIAL: BuiltIn = from_experiments!("factorial");
pub const SMALL: BuiltIn = from_experiments!("small");
pub const ABLATION: BuiltIn = from_experiments!("ablation");
pub const MODERATE: BuiltIn = from_experiments!("moderate");
const PUBLISHED_SMALL: BuiltIn = from_experiments!("published-small");
const PUBLISHED_MODERATE: BuiltIn = from_experiments!("published-moderate");
const PUBLISHED_SAMPLING: BuiltIn = from_experiments!("published-sampling");

/// The comparisons under the paper's protocol. The moderate one is not repeated under the paper's
/// rule, which would add a third to the time of `reproduce`.
pub const PUBLISHED: [BuiltIn; 5] = [
    PUBLISHED_SMALL,
    PUBLISHED_SMALL.under_monte_carlo(),
    PUBLISHED_MODERATE,
    PUBLISHED_SAMPLING,
    PUBLISHED_SAMPLING.under_monte_carlo(),
];

/// What each fresh draw of the instances runs.
pub const DRAWN: [BuiltIn; 3] = [FACTORIAL, PUBLISHED_SMALL, SMALL];

/// The whole reproduction, with the paper's protocol first.
pub fn all() -> Vec<BuiltIn> {
    [&[FACTORIAL, FACTORIAL.under_monte_carlo()], &PUBLISHED[..], &[SMALL, ABLATION, MODERATE]]
        .concat()
}

impl BuiltIn {
    const MONTE_CARLO_SUFFIX: &str = "-monte-carlo";

    const fn under_monte_carlo(self) -> Self {
        Self { is_monte_carlo: true, ..self }
    }

    pub fn name(self) -> String {
        format!("{}{}", self.file, if self.is_monte_carlo { Self::MONTE_CARLO_SUFFIX } else { "" })
    }

    pub fn load(self, options: &StudyOptions) -> Result<Loaded, Error> {
        let acceptance =
            self.is_monte_carlo.then_some(Acceptance::MonteCarlo).or(options.acceptance);
        let options = StudyOptions { acceptance, ..options.clone() };
        let mut loaded = file::parse(Path::new(self.file), self.text, &options)?;
        if self.is_monte_carlo {
            loaded.study.add_suffix(Self::MONTE_CARLO_SUFFIX);
        }
        Ok(loaded)
    }
}
