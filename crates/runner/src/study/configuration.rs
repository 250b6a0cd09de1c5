//! An algorithm with the values that a study gives it.

use std::collections::BTreeMap;

use itertools::Itertools;
use netrel_algorithms::{Acceptance, Heuristic, Registry};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::function::Function;
use super::handles::Handles;
use super::program::Program;
use super::range::{Range, WrittenRange};
use super::role::{Race, Role};
use super::{first_release, named};

/// A program or a function with this parameter has its value as its revision, in place of a digest.
const STATED_REVISION: &str = "revision";

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Configuration {
    /// Unique within the study.
    pub label: String,
    pub name: String,
    /// Every parameter, so that a later change of defaults does not change the study. A program's
    /// may also be text or truth values.
    pub parameters: Map<String, Value>,
    /// The parameters that were at their defaults when the study began.
    #[serde(default)]
    pub defaulted: Vec<String>,
    /// The parameters that the study file or the flag does not mention.
    #[serde(skip)]
    pub(super) unset: Vec<String>,
    #[serde(with = "named")]
    pub acceptance: Acceptance,
    /// Multiplies each instance's budget.
    pub budget_factor: u32,
    /// An algorithm of the registry has neither of these two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<Program>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub function: Option<Function>,
    /// What a program or a function can solve.
    #[serde(default, skip_serializing_if = "Handles::is_plain")]
    pub handles: Handles,
    /// What a reader must know to compare it with others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caveat: Option<String>,
    /// The parameters that tuning chooses.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub ranges: BTreeMap<String, Range>,
    /// Whether the study file exempts it from `--tune`.
    #[serde(skip)]
    pub is_exempt: bool,
    #[serde(default, skip_serializing_if = "Role::is_given")]
    pub role: Role,
}

impl Configuration {
    pub fn new(name: &str, acceptance: Acceptance) -> Self {
        Self {
            label: name.to_owned(),
            name: name.to_owned(),
            parameters: Map::new(),
            defaulted: Vec::new(),
            unset: Vec::new(),
            acceptance,
            budget_factor: 1,
            program: None,
            function: None,
            handles: Handles::default(),
            caveat: None,
            ranges: BTreeMap::new(),
            is_exempt: false,
            role: Role::Given,
        }
    }

    /// `defaults` is the algorithm with no parameter given.
    pub fn of_heuristic(defaults: &Heuristic, acceptance: Acceptance) -> Self {
        let parameters = defaults.parameters().iter();
        let names = parameters.clone().map(|(name, _)| (*name).to_owned()).collect_vec();
        Self {
            parameters: parameters.map(|&(name, value)| (name.into(), value.into())).collect(),
            defaulted: names.clone(),
            unset: names,
            caveat: defaults.caveat(acceptance).map(str::to_owned),
            ..Self::new(defaults.name(), acceptance)
        }
    }

    pub fn set(&mut self, name: &str, value: Value) {
        self.unset.retain(|unset| unset != name);
        if self.parameters.get(name) != Some(&value) {
            self.defaulted.retain(|defaulted| defaulted != name);
        }
        self.parameters.insert(name.to_owned(), value);
    }

    pub fn is_tuned(&self) -> bool {
        !self.ranges.is_empty()
    }

    pub fn race(&self) -> Option<&Race> {
        if let Role::Winner(race) = &self.role { Some(race) } else { None }
    }

    /// The values of the parameters that have ranges. A program or a function may have none.
    pub fn tuned_values(&self) -> Option<Vec<&Value>> {
        self.ranges.keys().map(|name| self.parameters.get(name)).collect()
    }

    /// The configuration with these values in place of its ranges.
    pub fn at<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Self {
        let mut configuration = Self { ranges: BTreeMap::new(), ..self.clone() };
        for (name, value) in self.ranges.keys().zip(values) {
            // The registry has all its numbers in floating point, and 20 would not equal 20.0.
            let number = value.as_f64().filter(|_| self.is_registered());
            configuration.set(name, number.map_or_else(|| value.clone(), Value::from));
        }
        configuration
    }

    /// Gives a parameter a range. The error says why it cannot have that one.
    pub fn set_range(
        &mut self,
        name: &str,
        written: WrittenRange,
        registry: &Registry,
    ) -> Result<(), String> {
        let heuristic = self.heuristic(registry).ok().filter(|_| self.is_registered());
        let mut declared = heuristic.iter().flat_map(Heuristic::declared_parameters);
        let is_whole = declared.any(|it| it.name() == name && it.is_whole());
        let (range, default) =
            written.checked(is_whole).map_err(|rule| format!("{name}: {rule}"))?;
        self.check_range(name, &range, registry)?;
        match default {
            Some(default) if self.is_registered() => self.set(name, default.as_f64().into()),
            Some(default) => self.set(name, default),
            None => {}
        }
        self.ranges.insert(name.to_owned(), range);
        Ok(())
    }

    fn check_range(&self, name: &str, range: &Range, registry: &Registry) -> Result<(), String> {
        for value in range.extremes().iter().filter(|_| self.is_registered()) {
            let number =
                value.as_f64().ok_or_else(|| format!("{name} takes numbers, not {value}"))?;
            registry.heuristic(&self.name, &[(name, number)]).map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    /// Gives each parameter that has neither a value nor a range the range that its algorithm declares.
    pub fn take_declared_ranges(&mut self, registry: &Registry) -> Result<(), String> {
        if let Some(function) = &self.function {
            for (name, written) in function.declared_ranges()? {
                if !self.parameters.contains_key(&name) && !self.ranges.contains_key(&name) {
                    self.set_range(&name, written, registry)?;
                }
            }
        }
        let heuristic = self.heuristic(registry).ok().filter(|_| self.is_registered());
        for parameter in heuristic.iter().flat_map(Heuristic::declared_parameters) {
            let name = parameter.name().to_owned();
            let is_free = self.unset.contains(&name) && !self.ranges.contains_key(&name);
            if let Some(range) = Range::declared(&parameter).filter(|_| is_free) {
                let range = range.map_err(|rule| format!("{}.{name}: {rule}", self.name))?;
                self.check_range(&name, &range, registry)?;
                self.ranges.insert(name, range);
            }
        }
        Ok(())
    }

    pub fn is_registered(&self) -> bool {
        self.program.is_none() && self.function.is_none()
    }

    pub fn is_defaulted(&self, name: &str) -> bool {
        self.defaulted.iter().any(|defaulted| defaulted == name)
    }

    /// The parameters that enter its runs' seeds, by name. One at its default does not, so that
    /// adding it to an algorithm changes no seed.
    pub fn seeded_parameters(&self) -> impl Iterator<Item = (&String, &Value)> {
        let is_seeded = |name: &str| {
            !self.is_defaulted(name) || first_release::default_of(&self.name, name).is_some()
        };
        self.parameters.iter().filter(|(name, _)| is_seeded(name)).sorted_by_key(|(name, _)| *name)
    }

    /// Goes on from `earlier`, as a folder stores it: a study keeps its first defaults.
    pub fn keep_defaults_of(&mut self, earlier: &Self) {
        for name in earlier.defaulted.iter().filter(|name| self.unset.contains(name)) {
            self.parameters
                .extend(earlier.parameters.get(name).map(|it| (name.clone(), it.clone())));
        }
        let is_as_before =
            |name: &String| earlier.parameters.get(name) == self.parameters.get(name);
        let now = self.defaulted.iter().filter(|name| !is_as_before(name));
        let then = earlier.defaulted.iter().filter(|name| is_as_before(name));
        self.defaulted = then.chain(now).cloned().collect();
    }

    /// Whether the same seed, budget and revision give the two the same run. A parameter that only one
    /// has, at its default, was added to the algorithm between the two.
    pub fn runs_as(&self, other: &Self) -> bool {
        let command = |it: &Self| it.program.as_ref().map(|program| program.command.clone());
        let agrees = |one: &Self, other: &Self| {
            one.parameters.iter().all(|(name, value)| {
                other.parameters.get(name).map_or(one.is_defaulted(name), |it| it == value)
            })
        };
        (&self.name, self.acceptance, self.function.is_some(), self.role.is_candidate())
            == (&other.name, other.acceptance, other.function.is_some(), other.role.is_candidate())
            && command(self) == command(other)
            && agrees(self, other)
            && agrees(other, self)
            && self.seeded_parameters().eq(other.seeded_parameters())
    }

    /// Changes whenever the same seed would give another run.
    pub fn revision(&self, registry: &Registry) -> String {
        let stated = self.parameters.get(STATED_REVISION).filter(|_| !self.is_registered());
        if let Some(stated) = stated {
            return stated.as_str().map_or_else(|| stated.to_string(), str::to_owned);
        }
        match (&self.program, &self.function) {
            (Some(program), _) => program.revision(),
            (_, Some(function)) => function.callback().map(|it| it.revision()).unwrap_or_default(),
            _ => self.heuristic(registry).map(|it| it.revision().to_string()).unwrap_or_default(),
        }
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
