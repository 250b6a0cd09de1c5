//! Whether two studies have the same runs.

use itertools::{EitherOrBoth, Itertools};
use serde_json::{Value, json};

use super::{Configuration, InstanceEntry, Study};

impl Study {
    /// The first thing in which the runs of `other` would differ from this study's. Replications,
    /// references, a program's folder and timeout, and all that only shapes the report are no
    /// difference.
    pub fn difference(&self, other: &Self) -> Option<String> {
        first_difference("", &self.identity_beside(other), &other.identity_beside(self))
    }

    fn identity_beside(&self, other: &Self) -> Value {
        let counterparts =
            other.algorithms.iter().map(Some).pad_using(self.algorithms.len(), |_| None);
        let algorithms =
            self.algorithms.iter().zip(counterparts).map(|(it, other)| identity(it, other));
        let instances = self.instances.iter().map(|it| InstanceEntry {
            reference: None,
            warnings: Vec::new(),
            ..it.clone()
        });
        json!({
            "name": self.name,
            "seed": self.seed,
            "algorithms": algorithms.collect_vec(),
            "instances": instances.collect_vec(),
        })
    }

    /// This study as it goes on from `earlier`, with the defaults that it had there.
    pub fn going_on_from(&self, earlier: &Self) -> Self {
        let mut study = self.clone();
        let pairs = study.algorithms.iter_mut().zip(&earlier.algorithms);
        pairs.for_each(|(now, earlier)| now.keep_defaults_of(earlier));
        study
    }
}

/// A parameter at its default that `other` lacks was added to the algorithm since, and is left out.
fn identity(configuration: &Configuration, other: Option<&Configuration>) -> Value {
    let mut parameters = configuration.parameters.clone();
    parameters.retain(|name, _| {
        !configuration.is_defaulted(name) || other.is_none_or(|it| it.parameters.contains_key(name))
    });
    let seeded = configuration.seeded_parameters().map(|(name, _)| name).collect_vec();
    json!({
        "label": configuration.label,
        "name": configuration.name,
        "command": configuration.program.as_ref().map(|program| &program.command),
        "being a function": configuration.function.is_some(),
        "parameters": parameters,
        "parameters in its seeds": seeded,
        "acceptance": configuration.acceptance.name(),
        "budget_factor": configuration.budget_factor,
    })
}

fn first_difference(place: &str, there: &Value, here: &Value) -> Option<String> {
    let name = |item: &Value| {
        item.get("label").or(item.get("name")).map(Value::to_string).unwrap_or_default()
    };
    match (there, here) {
        _ if there == here => None,
        (Value::Object(there), Value::Object(here)) => {
            there.keys().chain(here.keys()).find_map(|key| {
                let place = if place.is_empty() { key.clone() } else { format!("{place}: {key}") };
                first_difference(
                    &place,
                    there.get(key).unwrap_or(&Value::Null),
                    here.get(key).unwrap_or(&Value::Null),
                )
            })
        }
        (Value::Array(there), Value::Array(here)) if there.iter().all(Value::is_object) => {
            there.iter().zip_longest(here).find_map(|pair| match pair {
                EitherOrBoth::Both(there, here) if name(there) == name(here) => {
                    first_difference(&format!("{place}: {}", name(there)), there, here)
                }
                EitherOrBoth::Both(there, here) => {
                    Some(format!("{place}: {} there, {} here", name(there), name(here)))
                }
                EitherOrBoth::Left(there) => {
                    Some(format!("{place}: {} is only there", name(there)))
                }
                EitherOrBoth::Right(here) => Some(format!("{place}: {} is only here", name(here))),
            })
        }
        _ if place.ends_with("sha256") => Some(place.replace("sha256", "the links differ")),
        _ => Some(format!("{place} is {there} there and {here} here")),
    }
}
