//! An algorithm with the values that a study gives it.

use itertools::Itertools;
use netrel_algorithms::{Acceptance, Heuristic, Registry};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Configuration {
    /// Unique within the study.
    pub label: String,
    pub name: String,
    /// Every parameter, so that a later change of defaults does not change the study.
    parameters: serde_json::Map<String, serde_json::Value>,
    #[serde(serialize_with = "write_acceptance", deserialize_with = "read_acceptance")]
    pub acceptance: Acceptance,
    /// Multiplies each instance's budget.
    pub budget_factor: u32,
}

impl Configuration {
    /// Labelled with its name and the parameters `shown`, as `--algorithms` would spell it.
    pub fn new(heuristic: &Heuristic, stem: &str, shown: &[&str], acceptance: Acceptance) -> Self {
        let parameters = heuristic.parameters().iter();
        let shown = parameters.clone().filter(|(name, _)| shown.contains(name));
        Self {
            label: [stem.to_owned()]
                .into_iter()
                .chain(shown.map(|(name, value)| format!("{name}={value}")))
                .join(":"),
            name: heuristic.name().to_owned(),
            parameters: parameters.map(|&(name, value)| (name.to_owned(), value.into())).collect(),
            acceptance,
            budget_factor: 1,
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> + Clone {
        self.parameters
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_f64().unwrap_or(f64::NAN)))
    }

    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.parameters.get(name)?.as_f64()
    }

    pub fn heuristic(&self, registry: &Registry) -> Result<Heuristic, netrel_algorithms::Error> {
        registry.heuristic(&self.name, &self.parameters().collect::<Vec<_>>())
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
