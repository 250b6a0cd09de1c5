//! Algorithms that are functions of the script that runs the study.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use netrel_algorithms::Settings;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::handles::Handles;
use super::range::WrittenRange;
use super::{Case, Record, Terms};
use crate::error::Error;

pub trait Callback: Debug + Send + Sync {
    fn handles(&self) -> Handles;

    /// The ranges in which it asks to be tuned, as a JSON object.
    fn ranges(&self) -> &str;

    /// Changes when the function does.
    fn revision(&self) -> String;

    /// Makes one run, and returns what [`Record::new`] makes of it.
    fn run(
        &self,
        parameters: &Map<String, Value>,
        case: &Case,
        terms: &Terms,
        settings: &Settings,
    ) -> Result<Record, Error>;
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Function {
    /// What its script calls it.
    pub name: String,
    /// A study's folder cannot hold it.
    #[serde(skip)]
    pub callback: Option<Arc<dyn Callback>>,
}

impl Function {
    pub(super) fn declared_ranges(&self) -> Result<BTreeMap<String, WrittenRange>, String> {
        let Some(callback) = &self.callback else { return Ok(BTreeMap::new()) };
        // A `Value` in between keeps the line and column of the JSON out of the message.
        serde_json::from_str::<Value>(callback.ranges()).and_then(serde_json::from_value).map_err(
            |error| {
                format!(
                    "{}.ranges: {error}; write it as {{\"rate\": {{\"from\": 0, \"to\": 1}}}}",
                    self.name
                )
            },
        )
    }

    pub(super) fn callback(&self) -> Result<&dyn Callback, Error> {
        self.callback.as_deref().ok_or_else(|| {
            let name = crate::text::quoted(&self.name);
            Error::bad_input(format!(
                "{name} is a Python function, which only its script can run; give `netrel.run_once` the \
                 seed and the evaluations of its row"
            ))
        })
    }
}
