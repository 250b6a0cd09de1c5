//! An algorithm with the values that a study gives it.

use itertools::Itertools;
use netrel_algorithms::{Acceptance, Heuristic, Registry};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::program::Program;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Configuration {
    /// Unique within the study.
    pub label: String,
    pub name: String,
    /// Every parameter, so that a later change of defaults does not change the study. A program's
    /// may also be text or truth values.
    pub parameters: Map<String, Value>,
    #[serde(serialize_with = "write_acceptance", deserialize_with = "read_acceptance")]
    pub acceptance: Acceptance,
    /// Multiplies each instance's budget.
    pub budget_factor: u32,
    /// `None` for an algorithm of the registry.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<Program>,
}

impl Configuration {
    pub fn new(name: &str, parameters: Map<String, Value>, acceptance: Acceptance) -> Self {
        let (label, name) = (name.to_owned(), name.to_owned());
        Self { label, name, parameters, acceptance, budget_factor: 1, program: None }
    }

    pub fn of_heuristic(heuristic: &Heuristic, acceptance: Acceptance) -> Self {
        let parameters =
            heuristic.parameters().iter().map(|&(name, value)| (name.into(), value.into()));
        Self::new(heuristic.name(), parameters.collect(), acceptance)
    }

    /// Labelled with `stem` and the parameters `shown`, as `--algorithms` would spell it.
    pub fn labelled(self, stem: &str, shown: &[&str]) -> Self {
        let shown = self.parameters.iter().filter(|(name, _)| shown.contains(&name.as_str()));
        Self { label: [stem.to_owned()].into_iter().chain(shown.map(spell)).join(":"), ..self }
    }

    /// Every parameter, as `name=value`.
    pub fn spelled_parameters(&self) -> impl Iterator<Item = String> {
        self.parameters.iter().map(spell)
    }

    /// The parameters that are numbers.
    pub fn numbers(&self) -> impl Iterator<Item = (&str, f64)> + Clone {
        self.parameters.iter().filter_map(|(name, value)| Some((name.as_str(), value.as_f64()?)))
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.parameters.get(name)?.as_f64()
    }

    /// Whether the two differ in nothing but their labels and the values of their numbers.
    pub fn differs_in_numbers_only(&self, other: &Self) -> bool {
        let is_alike = |(name, value): (&String, &Value)| {
            other
                .parameters
                .get(name)
                .is_some_and(|it| it == value || it.is_number() && value.is_number())
        };
        (&self.name, self.acceptance, self.budget_factor, &self.program, self.parameters.len())
            == (
                &other.name,
                other.acceptance,
                other.budget_factor,
                &other.program,
                other.parameters.len(),
            )
            && self.parameters.iter().all(is_alike)
    }

    pub fn heuristic(&self, registry: &Registry) -> Result<Heuristic, netrel_algorithms::Error> {
        registry.heuristic(&self.name, &self.numbers().collect_vec())
    }
}

fn spell((name, value): (&String, &Value)) -> String {
    match (value.as_f64(), value.as_str()) {
        (Some(number), _) => format!("{name}={number}"),
        (_, Some(text)) => format!("{name}={text}"),
        _ => format!("{name}={value}"),
    }
}

fn write_acceptance<S: Serializer>(
    acceptance: &Acceptance,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(acceptance.name())
}

fn read_acceptance<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Acceptance, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}
