//! A study file's `[[algorithms]]`: each table is an algorithm and a grid of parameter levels.

use std::collections::BTreeMap;

use itertools::Itertools;
use netrel_algorithms::{Acceptance, Registry};
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use super::values::{Levels, fault, plain_words, whole};
use crate::error::Fault;
use crate::study::Configuration;

const MAX_ALGORITHMS: usize = 2000;

/// All keys but these are parameters.
const OWN_KEYS: [&str; 4] = ["name", "label", "acceptance", "budget_factor"];

pub(super) type AlgorithmTable = BTreeMap<String, Spanned<Value>>;

pub(super) fn resolve(
    tables: &[Spanned<AlgorithmTable>],
    registry: &Registry,
    acceptance: Acceptance,
) -> Result<Vec<Configuration>, Fault> {
    if tables.is_empty() {
        return Err(Fault::overall(
            "the study has no algorithms; add an [[algorithms]] table with a name",
        ));
    }
    let mut configurations: Vec<Configuration> = Vec::new();
    for table in tables {
        for configuration in
            expand(table, registry, acceptance, MAX_ALGORITHMS - configurations.len())?
        {
            if configurations.iter().any(|earlier| earlier.label == configuration.label) {
                return Err(fault(
                    table,
                    format!(
                        "{} is listed twice; remove one, or give it a label",
                        configuration.label
                    ),
                ));
            }
            configurations.push(configuration);
        }
    }
    Ok(configurations)
}

fn expand(
    table: &Spanned<AlgorithmTable>,
    registry: &Registry,
    acceptance: Acceptance,
    room: usize,
) -> Result<Vec<Configuration>, Fault> {
    let keys = table.get_ref();
    let name = single::<String>(keys, "name")?.ok_or_else(|| {
        fault(table, "this algorithm has no name; add one, such as name = \"nce\"")
    })?;
    let defaults = registry.heuristic(name.get_ref(), &[]).map_err(|error| fault(&name, error))?;
    let stem = single::<String>(keys, "label")?.unwrap_or_else(|| name.clone());
    let acceptance = match single::<String>(keys, "acceptance")? {
        Some(mode) => mode.get_ref().parse().map_err(|error| fault(&mode, error))?,
        None => acceptance,
    };
    let budget_factor =
        whole("budget_factor", &single(keys, "budget_factor")?, 1, 1_000_000)?.unwrap_or(1);

    let mut grid = Vec::new();
    for (key, value) in keys.iter().filter(|(key, _)| !OWN_KEYS.contains(&key.as_str())) {
        // NaN stands in for a value that is no number, so that an unknown key is named first.
        let levels = Levels::<f64>::try_from(value.get_ref().clone());
        for &level in levels.as_ref().map_or(&[f64::NAN][..], |levels| &levels.0) {
            match (registry.heuristic(name.get_ref(), &[(key, level)]), &levels) {
                (Err(netrel_algorithms::Error::Parameter { .. }), Err(cause)) => {
                    return Err(fault(value, format!("{key}: {cause}")));
                }
                (checked, _) => checked.map_err(|error| fault(value, error))?,
            };
        }
        grid.push(
            levels
                .into_iter()
                .flat_map(|levels| levels.0)
                .map(|level| (key.as_str(), level))
                .collect_vec(),
        );
    }
    if grid.iter().fold(1usize, |cells, levels| cells.saturating_mul(levels.len())) > room {
        return Err(fault(
            table,
            format!(
                "this grid takes the study past {MAX_ALGORITHMS} algorithms; take fewer levels"
            ),
        ));
    }
    grid.sort_by_key(|levels| {
        defaults.parameters().iter().position(|(name, _)| *name == levels[0].0)
    });
    // A label of the user's own needs only what varies to make it unique.
    let shown = grid
        .iter()
        .filter(|levels| levels.len() > 1 || !keys.contains_key("label"))
        .map(|levels| levels[0].0)
        .collect_vec();
    let configuration = |values: Vec<(&str, f64)>| {
        let heuristic =
            registry.heuristic(name.get_ref(), &values).map_err(|error| fault(table, error))?;
        let mut configuration = Configuration::new(&heuristic, stem.get_ref(), &shown, acceptance);
        configuration.budget_factor = budget_factor;
        Ok(configuration)
    };
    grid.into_iter().multi_cartesian_product().map(configuration).collect()
}

fn single<T: DeserializeOwned>(
    keys: &AlgorithmTable,
    key: &str,
) -> Result<Option<Spanned<T>>, Fault> {
    let typed = |value: &Spanned<Value>| match value.get_ref().clone().try_into() {
        Ok(typed) => Ok(Spanned::new(value.span(), typed)),
        Err(error) => Err(fault(value, format!("{key}: {}", plain_words(error.message())))),
    };
    keys.get(key).map(typed).transpose()
}
