//! An algorithm as a flag spells it: `nce`, or `nce:c=10:rho=0.1`.

use itertools::Itertools;
use netrel_algorithms::{Acceptance, Method, Registry};

use super::{Configuration, StudyOptions};
use crate::error::Error;
use crate::text::quoted;

/// The name of [`Method::Exact`], which is not in any registry.
pub const EXACT: &str = "exact";

pub struct Spelling<'a> {
    text: &'a str,
    name: &'a str,
    parameters: Vec<(&'a str, f64)>,
}

impl<'a> Spelling<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        let mut parts = text.trim().split(':');
        let name = parts.next().unwrap_or_default();
        let parameter = |part: &'a str| {
            let pair = part.split_once('=');
            pair.and_then(|(name, value)| Some((name, value.parse().ok()?))).ok_or_else(|| {
                Error::bad_input(format!(
                    "{} is not a parameter and a number; write it as in nce:rho=0.1",
                    quoted(part)
                ))
            })
        };
        Ok(Self { text, name, parameters: parts.map(parameter).try_collect()? })
    }

    pub fn configuration(
        &self,
        options: &StudyOptions,
        acceptance: Acceptance,
    ) -> Result<Configuration, Error> {
        let heuristic =
            |given| options.registry.heuristic(self.name, given).map_err(Error::bad_input);
        let mut configuration = match options.function(self.name, acceptance) {
            Some(function) => function,
            None => {
                heuristic(&self.parameters)?;
                Configuration::of_heuristic(&heuristic(&[])?, acceptance)
            }
        };
        self.parameters.iter().for_each(|&(name, value)| configuration.set(name, value.into()));
        Ok(configuration
            .labelled(self.name, &self.parameters.iter().map(|(name, _)| *name).collect_vec()))
    }

    /// The method for `solve`, which also has its proof to offer.
    pub fn method(&self, registry: &Registry) -> Result<Method, Error> {
        use netrel_algorithms::Error::UnknownAlgorithm;
        match registry.heuristic(self.name, &self.parameters) {
            Ok(heuristic) => Ok(Method::Heuristic(heuristic)),
            Err(UnknownAlgorithm { .. }) if self.text == EXACT => Ok(Method::Exact),
            Err(UnknownAlgorithm { known, .. }) => {
                let (name, known) = (self.text.to_owned(), format!("{EXACT}, {known}"));
                Err(Error::bad_input(UnknownAlgorithm { name, known }))
            }
            Err(other) => Err(Error::bad_input(other)),
        }
    }
}
