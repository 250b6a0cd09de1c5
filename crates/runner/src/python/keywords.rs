//! Python's keywords. They set declared options, and messages name the options by them.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};

use crate::instance::Options;
use crate::message::{Mention, Message, Place, Spot, Wording, message};
use crate::option::{Declaration, Declared, ValueKind};
use crate::tasks::studies::StudyRequest;

/// Takes the keywords that `O` declares out of `keywords`. A keyword that is `None` counts as absent.
pub fn take<O: Declared>(keywords: &Bound<PyDict>) -> PyResult<O> {
    let mut options = O::default();
    for (key, value) in keywords.copy()? {
        let keyword: String = key.extract()?;
        if let Some(option) = O::declaration(keyword.trim_end_matches('_')) {
            keywords.del_item(key)?;
            if !value.is_none() {
                set(&mut options, option, &keyword, &value)?;
            }
        }
    }
    let combination = check_combination(&options);
    combination.map_err(|rule| PyValueError::new_err(rule.worded(&Keywords::default())))?;
    Ok(options)
}

/// Refuses options that contradict each other, and any that lacks its companion.
fn check_combination<O: Declared>(options: &O) -> Result<(), Message> {
    let named = |name| Message::option(name, None);
    for Declaration { name, form, .. } in O::declarations() {
        if !options.has(name) {
            if form.is_required {
                return Err(message!("{} is missing; give it a value", named(name)));
            }
        } else if let Some(other) = form.conflicts.iter().find(|other| options.has(other)) {
            let (one, other) = (named(name), named(other));
            return Err(message!("{} cannot be used with {}; leave one out", one, other));
        } else if let Some(other) = form.requires.filter(|other| !options.has(other)) {
            return Err(message!("{} needs {}; give both", named(name), named(other)));
        }
    }
    Ok(())
}

fn set<O>(
    options: &mut O,
    option: &Declaration<O>,
    keyword: &str,
    value: &Bound<PyAny>,
) -> PyResult<()> {
    let form = &option.form;
    let texts = match value.extract::<bool>() {
        Ok(is_on) if form.kind == ValueKind::Switch || form.alone.is_some() => {
            Vec::from_iter(is_on.then(|| form.alone.unwrap_or_default().into()))
        }
        Ok(truth) => vec![truth.to_string().into()],
        Err(_) if form.kind == ValueKind::Switch => {
            return Err(PyTypeError::new_err(format!("{keyword} must be True or False")));
        }
        Err(_) => texts(keyword, value, option)?,
    };
    texts.iter().try_for_each(|text| (option.set)(options, text)).or_else(|rule| {
        Err(PyValueError::new_err(format!("{keyword} is {}; {rule}", value.repr()?)))
    })
}

/// One value or a list of them, as text for the option's rule.
fn texts<O>(
    keyword: &str,
    value: &Bound<PyAny>,
    option: &Declaration<O>,
) -> PyResult<Vec<OsString>> {
    let mut texts = match items(value)? {
        Some(items) => items.iter().map(|item| text(keyword, item)).collect::<PyResult<_>>()?,
        None => vec![text(keyword, value)?],
    };
    if option.form.has_commas {
        let split =
            |text: &OsString| text.to_string_lossy().split(',').map(Into::into).collect::<Vec<_>>();
        texts = texts.iter().flat_map(split).collect();
    }
    match texts.len() {
        0 => Err(PyValueError::new_err(format!(
            "{keyword} is empty; give it a value, or leave it out"
        ))),
        2.. if !option.form.is_list => {
            Err(PyValueError::new_err(format!("{keyword} is a list; give it one value")))
        }
        _ => Ok(texts),
    }
}

/// The items of a value that stands for several.
pub fn items<'py>(value: &Bound<'py, PyAny>) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
    let is_one = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyDict>();
    value.try_iter().ok().filter(|_| !is_one).map(Iterator::collect).transpose()
}

fn text(keyword: &str, value: &Bound<PyAny>) -> PyResult<OsString> {
    if let Ok(whole) = value.extract::<i128>() {
        Ok(whole.to_string().into())
    } else if let Ok(path) = value.extract::<PathBuf>() {
        Ok(path.into())
    } else if let Ok(number) = value.extract::<f64>() {
        Ok(number.to_string().into())
    } else {
        let kind = value.get_type().name()?;
        Err(PyTypeError::new_err(format!(
            "{keyword} must be a number, text or a path, not a {kind}"
        )))
    }
}

/// Python's wording.
#[derive(Default)]
pub struct Keywords<'py> {
    /// The graphs and tables of the call, by their names. Each can tell where one of its items is.
    pub inputs: Vec<(String, Bound<'py, PyAny>)>,
}

impl Wording for Keywords<'_> {
    fn option(&self, Mention { name, value }: &Mention) -> String {
        let form = Options::declaration(name).map(|option| &option.form);
        let kind = form.or(StudyRequest::declaration(name).map(|it| &it.form)).map(|it| it.kind);
        let keyword = if name == "from" { "from_" } else { name };
        let is_literal =
            |value: &str| value.parse::<f64>().is_ok() || value.starts_with(char::is_uppercase);
        match value.as_deref() {
            None if kind == Some(ValueKind::Switch) => format!("{keyword}=True"),
            None => keyword.to_owned(),
            Some("yes") => format!("{keyword}=True"),
            Some("no") => format!("{keyword}=False"),
            Some(value) if is_literal(value) => format!("{keyword}={value}"),
            Some(value) => format!("{keyword}=\"{value}\""),
        }
    }

    fn place(&self, place: &Place) -> String {
        let Some(Spot::Item(item)) = place.spot else { return place.to_string() };
        let input = self.inputs.iter().find(|(name, _)| *name == place.input);
        let described = input.and_then(|(_, input)| input.call_method1("place", (item,)).ok());
        described.map_or_else(|| place.input.clone(), |text| text.to_string())
    }
}

/// The name and the kind of value of each keyword for reading.
#[pyfunction]
pub fn reading_keywords() -> Vec<(&'static str, String)> {
    let describe = |it: &Declaration<Options>| (it.name, format!("{:?}", it.form.kind));
    Options::declarations().iter().map(describe).collect()
}
