//! The part that a configuration plays in tuning, as a manifest stores it.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// It has the values that the study gives it.
    #[default]
    Given,
    /// It has the values that won this race.
    Winner(Box<Race>),
    /// It is a winner's algorithm at its defaults. Its runs are set against the winner's, and stay out
    /// of all other tables.
    Untuned,
    /// It entered a race in this iteration, counted from 1.
    Candidate { iteration: usize },
}

impl Role {
    pub fn is_given(&self) -> bool {
        *self == Self::Given
    }

    pub fn is_candidate(&self) -> bool {
        matches!(self, Self::Candidate { .. })
    }
}

/// How one algorithm's tuning went.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Race {
    /// The name of the folder that holds its runs.
    pub folder: String,
    /// How many of the training instances it has run on.
    pub training_instances: usize,
    /// Whether none of its runs found a design.
    pub is_blind: bool,
    /// The label under which the study runs the algorithm's defaults, if it has any.
    pub defaults: Option<String>,
    /// The last one's leader is the winner.
    pub iterations: Vec<Iteration>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Iteration {
    /// The candidates that started, and how many of them were new.
    pub candidates: usize,
    pub new: usize,
    /// The candidates that were left at its end.
    pub survivors: usize,
    /// The pairs of an instance and a seed that each survivor has run on.
    pub blocks: usize,
    pub runs: usize,
    /// The runs among those that broke down.
    pub breakdowns: usize,
    /// The number of the best candidate, from 1, and its values.
    pub leader: usize,
    pub values: Map<String, Value>,
    /// The leader's Δavg, measured from the best run of the whole race on each instance.
    pub delta_avg: Option<f64>,
}

impl Race {
    pub fn runs(&self) -> usize {
        self.iterations.iter().map(|it| it.runs).sum()
    }

    pub fn candidates(&self) -> usize {
        self.iterations.iter().map(|it| it.new).sum()
    }
}
