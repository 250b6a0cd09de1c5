//! The kinds of problem that a program or a function says it can solve.

use netrel_algorithms::Problem;
use serde::{Deserialize, Serialize};

/// The key of a study file, and the attribute of a Python function.
pub const KEY: &str = "handles";

/// One that was written before studies had these would misread such a problem, so each is for the asking.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct Handles {
    model: bool,
    budget: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    service: bool,
}

impl Handles {
    /// It is `None` if any word is not `model`, `budget` or `service`.
    pub fn named<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        words.into_iter().try_fold(Self::default(), |handles, word| match word {
            "model" => Some(Self { model: true, ..handles }),
            "budget" => Some(Self { budget: true, ..handles }),
            "service" => Some(Self { service: true, ..handles }),
            _ => None,
        })
    }

    /// Whether it handles only the paper's problem.
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    pub fn words(self) -> Vec<&'static str> {
        [
            self.model.then_some("model"),
            self.budget.then_some("budget"),
            self.service.then_some("service"),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            model: self.model || other.model,
            budget: self.budget || other.budget,
            service: self.service || other.service,
        }
    }

    /// Refuses a problem that the algorithm with this label has not said that it handles.
    pub fn check(self, label: &str, is_function: bool, problem: &Problem) -> Result<(), String> {
        let (model, service) =
            (problem.network().model(), problem.network().model().service.is_some());
        let needed = Self {
            // A service comes with its whole model.
            model: !model.is_all_terminal() && !service,
            service,
            budget: problem.budget().is_some(),
        };
        let lacking = match (needed.model && !self.model, needed.budget && !self.budget) {
            _ if service && !self.service => "sites and sources",
            (false, false) => return Ok(()),
            (true, true) => "a failure model and a budget",
            (true, _) => "terminals, failing nodes or risk groups",
            (_, true) => "a budget",
        };
        let words = self.with(needed).words();
        let place = if is_function { "set the function's attribute" } else { "add to its table" };
        Err(format!(
            "{label} does not say that it handles {lacking}, and would misread the problem; once it does, \
             {place} {KEY} = {words:?}"
        ))
    }
}
