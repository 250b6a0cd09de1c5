//! Algorithms that are functions of the script that runs the study.

use std::fmt::Debug;
use std::sync::Arc;

use netrel_algorithms::Settings;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::handles::Handles;
use super::{Case, Record, Terms};
use crate::error::Error;

pub trait Callback: Debug + Send + Sync {
    fn handles(&self) -> Handles;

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
