//! What a study is.

use itertools::Itertools;
use netrel_algorithms::Settings;
use netrel_algorithms::reliability::Estimator;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Configuration, InstanceEntry, named};

/// The most runs in one study.
pub(super) const MAX_RUNS: usize = 5_000_000;

/// The tests that a study's tables hold.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Analysis {
    /// The first algorithm against each other, one-sided, as in the paper.
    FirstLower,
    /// Every two algorithms, two-sided.
    AllPairs,
    /// ANOVA, Duncan's test, and tests between the levels of each parameter.
    Factorial,
}

/// A study with nothing left to look up: what a manifest stores.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Study {
    /// Safe as the name of a folder.
    pub name: String,
    /// The name as it was given, if that is not safe.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    pub description: String,
    pub seed: u64,
    pub replications: u32,
    /// The draw of the sets that its instances are from. The committed draw is 0.
    #[serde(default)]
    pub draw: u32,
    /// Each run's budget in CPU time, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    /// How a run estimates a reliability, and from how many samples.
    #[serde(default = "default_estimator", with = "named")]
    pub estimator: Estimator,
    #[serde(default = "default_samples")]
    pub samples: u64,
    pub analysis: Analysis,
    /// The numbers of the paper's claims that it tests.
    pub claims: Vec<u8>,
    pub algorithms: Vec<Configuration>,
    pub instances: Vec<InstanceEntry>,
    /// If the study is tuned, these keys of a study file give its instances and their evaluations.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub instance_keys: Map<String, Value>,
}

pub(super) fn default_estimator() -> Estimator {
    Settings::new(0).estimator
}

pub(super) fn default_samples() -> u64 {
    Settings::new(0).samples
}

impl Study {
    pub fn title(&self) -> &str {
        self.title.as_ref().unwrap_or(&self.name)
    }

    /// A study with the same terms for its runs, and nothing else yet.
    pub(super) fn terms_alone(&self) -> Self {
        Self {
            name: String::new(),
            title: None,
            description: String::new(),
            analysis: Analysis::AllPairs,
            claims: Vec::new(),
            algorithms: Vec::new(),
            instances: Vec::new(),
            instance_keys: Map::new(),
            ..*self
        }
    }

    /// Whether its algorithms are the candidates of a race.
    pub fn is_race(&self) -> bool {
        self.algorithms.first().is_some_and(|it| it.role.is_candidate())
    }

    /// Tells a variant of a study from the study itself, in its name and in its title.
    pub(super) fn add_suffix(&mut self, suffix: &str) {
        [&mut self.name].into_iter().chain(&mut self.title).for_each(|name| *name += suffix);
    }

    /// The parameters that take several values within one algorithm, numbers or not.
    pub fn varied_names(&self) -> Vec<&str> {
        let all = self.algorithms.iter().flat_map(|configuration| {
            configuration
                .parameters
                .iter()
                .map(move |(name, value)| ((&configuration.name, name), value))
        });
        let values = all.clone().into_group_map();
        let varied = all.filter(|(key, _)| !values[key].iter().all_equal());
        varied.map(|((_, name), _)| name.as_str()).unique().collect()
    }

    /// The varied parameters that are numbers, each with its levels in ascending order.
    pub fn varied_parameters(&self) -> Vec<(&str, Vec<f64>)> {
        let levels = |name| {
            let numbers =
                self.algorithms.iter().filter_map(|configuration| configuration.number(name));
            (name, numbers.sorted_by(f64::total_cmp).dedup().collect_vec())
        };
        self.varied_names().into_iter().map(levels).filter(|(_, levels)| levels.len() > 1).collect()
    }

    /// Why the study is no balanced factorial, if it is not.
    pub fn factorial_flaw(&self) -> Option<&'static str> {
        let varied = self.varied_parameters();
        let grid =
            varied.iter().fold(1usize, |cells, (_, levels)| cells.saturating_mul(levels.len()));
        if varied.is_empty()
            || !self.algorithms.iter().all(|each| each.differs_in_numbers_only(&self.algorithms[0]))
        {
            Some("one algorithm, with a list of numbers for at least one parameter")
        } else if self.algorithms.iter().any(Configuration::is_tuned) {
            Some("levels in place of ranges")
        } else if grid != self.algorithms.len() {
            Some("every combination of the levels")
        } else if !self.instances.iter().counts_by(|instance| instance.nodes).values().all_equal() {
            Some("equally many instances of each size")
        } else {
            None
        }
    }
}
