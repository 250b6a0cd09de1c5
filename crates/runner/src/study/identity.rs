//! How two studies differ.

use std::collections::HashSet;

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

    /// Why `grown` cannot go on in this study's folder, if it cannot. It may gain, lose and change
    /// algorithms, and gain and lose instances. It may not change the terms on which they are compared.
    pub fn conflict(&self, grown: &Self) -> Option<String> {
        let [there, here] =
            [(self, grown), (grown, self)].map(|(one, other)| one.terms_shared_with(other));
        let shares_none = |kind: &str| there[kind].as_array().is_some_and(Vec::is_empty);
        if self.name != grown.name && (shares_none("instances") || shares_none("algorithms")) {
            return first_difference("name", &json!(self.name), &json!(grown.name));
        }
        first_difference("", &there, &here)
    }

    fn identity_beside(&self, other: &Self) -> Value {
        let counterparts =
            other.algorithms.iter().map(Some).pad_using(self.algorithms.len(), |_| None);
        let algorithms =
            self.algorithms.iter().zip(counterparts).map(|(it, other)| identity(it, other));
        let mut terms = self.terms(algorithms, self.instances.iter());
        terms["name"] = json!(self.name);
        terms
    }

    fn terms_shared_with(&self, other: &Self) -> Value {
        let labels: HashSet<_> = other.algorithms.iter().map(|it| &it.label).collect();
        let names: HashSet<_> = other.instances.iter().map(|it| &it.name).collect();
        let algorithms = self.algorithms.iter().filter(|it| labels.contains(&it.label));
        let rule =
            |it: &Configuration| json!({ "label": it.label, "acceptance": it.acceptance.name() });
        let instances = self.instances.iter().filter(|it| names.contains(&it.name));
        self.terms(
            algorithms.sorted_by_key(|it| &it.label).map(rule),
            instances.sorted_by_key(|it| &it.name),
        )
    }

    fn terms<'a>(
        &self,
        algorithms: impl Iterator<Item = Value>,
        instances: impl Iterator<Item = &'a InstanceEntry>,
    ) -> Value {
        let instance = |it: &InstanceEntry| {
            let InstanceEntry { name, question, evaluations, sha256, .. } = it;
            json!({ "name": name, "question": question, "evaluations": evaluations, "sha256": sha256 })
        };
        json!({
            "seed": self.seed,
            "seconds": self.seconds,
            "estimator": self.estimator.name(),
            "samples": self.samples,
            "algorithms": algorithms.collect_vec(),
            "instances": instances.map(instance).collect_vec(),
        })
    }

    /// This study as it goes on from `earlier`, with the defaults that it had there.
    pub fn going_on_from(&self, earlier: &Self) -> Self {
        let mut study = self.clone();
        for now in &mut study.algorithms {
            let is_same = |it: &&Configuration| (&it.label, &it.name) == (&now.label, &now.name);
            earlier
                .algorithms
                .iter()
                .find(is_same)
                .into_iter()
                .for_each(|it| now.keep_defaults_of(it));
        }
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
        _ => {
            let [there, here] = [there, here]
                .map(|it| if it.is_null() { "not set".into() } else { it.to_string() });
            Some(format!("{place} is {there} there and {here} here"))
        }
    }
}
