//! A study file's `[[algorithms]]`: each table is an algorithm and a grid of parameter levels.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use netrel_algorithms::{Acceptance, Registry};
use serde::de::DeserializeOwned;
use serde_json::Value as Level;
use toml::{Spanned, Value};

use super::values::{Levels, fault, plain_words, whole};
use crate::error::Fault;
use crate::study::handles::{self, Handles};
use crate::study::program::Program;
use crate::study::spelling::Spelling;
use crate::study::{Configuration, StudyOptions};

const MAX_ALGORITHMS: usize = 2000;

/// All keys but these are parameters.
const OWN_KEYS: [&str; 4] = ["name", "label", "acceptance", "budget_factor"];
/// With any value but true or false, this key is a parameter too.
const TUNE: &str = "tune";
const PROGRAM_KEYS: [&str; 2] = ["command", "timeout"];

/// In TOML a key belongs to the table above it, so one of these would pass for a program's
/// parameter and leave the study as it was.
const STUDY_KEYS: [&str; 7] = [
    "seed",
    "replications",
    "evaluations",
    "evaluations_per_link",
    "analysis",
    "claims",
    "description",
];

pub(super) type AlgorithmTable = BTreeMap<String, Spanned<Value>>;

pub(super) fn resolve(
    tables: &[Spanned<AlgorithmTable>],
    folder: &Path,
    options: &StudyOptions,
    acceptance: Acceptance,
) -> Result<Vec<Configuration>, Fault> {
    if tables.is_empty() && options.functions.is_empty() && options.add.is_empty() {
        return Err(Fault::overall(
            "the study has no algorithms; add an [[algorithms]] table with a name",
        ));
    }
    let mut configurations: Vec<Configuration> = Vec::new();
    for table in tables {
        for configuration in
            expand(table, folder, options, acceptance, MAX_ALGORITHMS - configurations.len())?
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
    for added in &options.add {
        let configuration =
            Spelling::parse(added).and_then(|it| it.configuration(options, acceptance));
        configurations
            .push(configuration.map_err(|error| Fault::overall(error.in_option("add").message))?);
    }
    // A function that the file does not name joins the study as it is.
    for name in options.functions.keys() {
        if !configurations.iter().any(|it| it.name == *name && it.function.is_some()) {
            configurations.extend(options.function(name, acceptance));
        }
    }
    Ok(configurations)
}

/// A configuration for each point of the table's grid.
fn expand(
    table: &Spanned<AlgorithmTable>,
    folder: &Path,
    options: &StudyOptions,
    acceptance: Acceptance,
    room: usize,
) -> Result<Vec<Configuration>, Fault> {
    let keys = table.get_ref();
    let name = single::<String>(keys, "name")?.ok_or_else(|| {
        fault(table, "this algorithm has no name; add one, such as name = \"nce\"")
    })?;
    let acceptance = match single::<String>(keys, "acceptance")? {
        Some(mode) => mode.get_ref().parse().map_err(|error| fault(&mode, error))?,
        None => acceptance,
    };
    let program = program(keys, folder)?;
    let (registry, function) = (&options.registry, options.function(name.get_ref(), acceptance));
    let mut base = match (&program, function) {
        (Some(_), _) => Configuration::new(name.get_ref(), acceptance),
        (_, Some(function)) => function,
        _ => registry
            .heuristic(name.get_ref(), &[])
            .map(|defaults| Configuration::of_heuristic(&defaults, acceptance))
            .map_err(|error| fault(&name, format!("{error}, or give it a command")))?,
    };
    base.program = program;
    base.budget_factor =
        whole("budget_factor", &single::<i64>(keys, "budget_factor")?, 1, 1_000_000)?.unwrap_or(1);

    // With any other value the key is a parameter, as it was in earlier releases.
    let words = keys.get(handles::KEY).filter(|_| !base.is_registered());
    let words = words.and_then(|it| Levels::<String>::try_from(it.get_ref().clone()).ok());
    let stated = words.and_then(|Levels(words)| Handles::named(words.iter().map(String::as_str)));
    base.handles = base.handles.with(stated.unwrap_or_default());

    // A program's or a function's `tune` is its own parameter, as it was in earlier releases.
    let tune = keys.get(TUNE).filter(|_| base.is_registered());
    let tune = tune.and_then(|it| Some((it, it.get_ref().as_bool()?)));

    let mut grid = Vec::new();
    for (key, value) in keys.iter().map(|(key, value)| (key.as_str(), value)) {
        let levels = match &base.program {
            _ if OWN_KEYS.contains(&key) => continue,
            _ if key == handles::KEY && stated.is_some() => continue,
            Some(_) if PROGRAM_KEYS.contains(&key) => continue,
            _ if key == TUNE && tune.is_some() => continue,
            _ if value.get_ref().is_table() => {
                set_range(&mut base, key, value.get_ref(), registry)
                    .map_err(|rule| fault(value, rule))?;
                continue;
            }
            _ if base.is_registered() => checked_levels(registry, &base.name, key, value.get_ref()),
            _ => unchecked_levels(key, value.get_ref()),
        };
        grid.push((key, levels.map_err(|message| fault(value, message))?));
    }
    if grid.iter().fold(1usize, |cells, (_, levels)| cells.saturating_mul(levels.len())) > room {
        let message = format!(
            "this grid takes the study past {MAX_ALGORITHMS} algorithms; take fewer levels"
        );
        return Err(fault(table, message));
    }
    grid.sort_by_key(|(key, _)| base.parameters.keys().position(|declared| declared == key));
    let label = single::<String>(keys, "label")?;
    // A label of the user's own needs only what varies to make it unique.
    let shown = grid.iter().filter(|(_, levels)| levels.len() > 1 || label.is_none());
    let (stem, shown) =
        (label.as_ref().unwrap_or(&name).get_ref(), shown.map(|(key, _)| *key).collect_vec());
    let configuration = |point: Vec<&Level>| {
        let mut configuration = base.clone();
        grid.iter().zip(point).for_each(|((key, _), level)| configuration.set(key, level.clone()));
        if let Some((key, is_wanted)) = tune {
            apply_tune(&mut configuration, is_wanted, registry).map_err(|rule| fault(key, rule))?;
        }
        Ok(configuration.labelled(stem, &shown))
    };
    grid.iter().map(|(_, levels)| levels).multi_cartesian_product().map(configuration).collect()
}

fn set_range(
    configuration: &mut Configuration,
    key: &str,
    table: &Value,
    registry: &Registry,
) -> Result<(), String> {
    if !configuration.is_registered() {
        check_name(key)?;
    }
    let written = table.clone().try_into().map_err(|error: toml::de::Error| {
        format!(
            "{key} is a table, so it must be a range: {}; each parameter is a key of its own",
            plain_words(error.message())
        )
    })?;
    configuration.set_range(key, written, registry)
}

fn apply_tune(
    configuration: &mut Configuration,
    is_wanted: bool,
    registry: &Registry,
) -> Result<(), String> {
    configuration.is_exempt = !is_wanted;
    if is_wanted {
        configuration.take_declared_ranges(registry)?;
    }
    match (is_wanted, configuration.is_tuned()) {
        (true, false) => {
            Err("tune is true, but no parameter is left that has a range; leave it out".into())
        }
        (false, true) => {
            Err("tune is false, but a parameter has a range; leave one of the two out".into())
        }
        _ => Ok(()),
    }
}

/// The levels of a parameter that a registered algorithm declares.
fn checked_levels(
    registry: &Registry,
    algorithm: &str,
    key: &str,
    value: &Value,
) -> Result<Vec<Level>, String> {
    let check = |level| registry.heuristic(algorithm, &[(key, level)]).map(|_| Level::from(level));
    match Levels::<f64>::try_from(value.clone()) {
        Ok(Levels(levels)) => {
            levels.into_iter().map(check).try_collect().map_err(|error| error.to_string())
        }
        // An unknown key is the more useful thing to hear of.
        Err(cause) => Err(match check(f64::NAN) {
            Err(unknown @ netrel_algorithms::Error::UnknownParameter { .. }) => unknown.to_string(),
            _ => format!("{key}: {cause}"),
        }),
    }
}

/// Refuses a name for a program's or a function's parameter that was probably meant for netrel.
fn check_name(key: &str) -> Result<(), String> {
    if STUDY_KEYS.contains(&key) {
        return Err(format!(
            "{key} is a key of the study; move it above the first table, or give the parameter \
             another name"
        ));
    }
    if let Some(meant) = misspelt(key) {
        return Err(format!(
            "{key} looks like netrel's own key {meant}; write that, or give the parameter another name"
        ));
    }
    Ok(())
}

/// The levels of a parameter that only a program or a function can check. Whole numbers stay whole.
fn unchecked_levels(key: &str, value: &Value) -> Result<Vec<Level>, String> {
    check_name(key)?;
    let level = |value| match value {
        Value::Integer(number) => Ok(number.into()),
        Value::Float(number) if number.is_finite() => Ok(number.into()),
        Value::String(text) => Ok(text.into()),
        Value::Boolean(truth) => Ok(truth.into()),
        other => Err(format!(
            "{key} is {other}; each parameter is a key of its own, whose value is a finite number, \
             text, true or false, or a list of such levels"
        )),
    };
    let levels =
        if let Value::Array(levels) = value { levels.clone() } else { vec![value.clone()] };
    if levels.is_empty() {
        return Err(format!("{key}: the list is empty; give it at least one value"));
    }
    levels.into_iter().map(level).collect()
}

/// The key of netrel's that this differs from by case or by one slip. Short keys are too near to other words.
fn misspelt(key: &str) -> Option<&'static str> {
    const SHORTEST: usize = 7;
    let known = OWN_KEYS.into_iter().chain(PROGRAM_KEYS).chain(STUDY_KEYS);
    known
        .filter(|it| it.len() >= SHORTEST && *it != key)
        .find(|it| strsim::osa_distance(it, &key.to_lowercase()) <= 1)
}

/// The table's program, if it has a command. One that cannot start is refused.
fn program(keys: &AlgorithmTable, folder: &Path) -> Result<Option<Program>, Fault> {
    let Some(command) = keys.get("command") else { return Ok(None) };
    let words = command.get_ref().clone().try_into().map_err(|_| {
        let form =
            "no shell reads it, so list its words in quotes, as in [\"python3\", \"mine.py\"]";
        fault(command, format!("command is {}; {form}", command.get_ref()))
    })?;
    let timeout = match single::<f64>(keys, "timeout")? {
        None => Program::DEFAULT_TIMEOUT,
        Some(given) if Program::allows_timeout(*given.get_ref()) => given.into_inner(),
        Some(given) => {
            let message = format!(
                "timeout is {}; it must be a number of seconds above 0, such as 60",
                given.get_ref()
            );
            return Err(fault(&given, message));
        }
    };
    let folder = std::path::absolute(folder).map_err(|error| fault(command, error))?;
    let program = Program { command: words, folder, timeout };
    program.prepare().map_err(|cause| fault(command, cause))?;
    Ok(Some(program))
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
