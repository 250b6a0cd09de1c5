//! The values of a study file's keys, and where each one stands.

use std::fmt::Display;
use std::time::Duration;

use serde::Deserialize;
use serde::de::{DeserializeOwned, Deserializer, Error as _};
use toml::Spanned;

use crate::choice::Choice;
use crate::error::Fault;
use crate::message::Message;
use crate::rules::MOST_SECONDS;
use crate::text::quoted;

pub(super) fn plain_words(message: &str) -> String {
    let words = [
        ("unknown field", "unknown key"),
        ("unknown variant", "unknown word"),
        ("i128", "a whole number"),
        ("i64", "a whole number"),
        ("usize", "a whole number"),
        ("f64", "a number"),
    ];
    words.iter().fold(message.to_owned(), |message, (jargon, plain)| message.replace(jargon, plain))
}

pub(super) fn fault<T>(value: &Spanned<T>, message: impl Into<Message>) -> Fault {
    Fault::at(value.span().start, message)
}

/// A whole number within its range, if it is given.
pub(super) fn whole<T: TryFrom<N>, N: Copy + Display + From<i64> + Ord>(
    key: &str,
    value: &Option<Spanned<N>>,
    least: N,
    most: N,
) -> Result<Option<T>, Fault> {
    let Some(value) = value else { return Ok(None) };
    let number = *value.get_ref();
    let range = if most >= i64::MAX.into() && number <= most {
        format!("at least {least}")
    } else {
        format!("from {least} to {most}")
    };
    let within = T::try_from(number).ok().filter(|_| (least..=most).contains(&number));
    within.map(Some).ok_or_else(|| fault(value, format!("{key} is {number}; it must be {range}")))
}

/// A time in seconds, if it is given.
pub(super) fn seconds(
    key: &str,
    value: &Option<Spanned<f64>>,
    may_be_0: bool,
) -> Result<Option<f64>, Fault> {
    let Some(value) = value else { return Ok(None) };
    let (seconds, least) = (*value.get_ref(), if may_be_0 { "from 0 up" } else { "above 0" });
    if !(0.0..=MOST_SECONDS).contains(&seconds) || seconds == 0.0 && !may_be_0 {
        return Err(fault(
            value,
            format!("{key} is {seconds}; it must be a number {least}, such as 2.5"),
        ));
    }
    // A flag's time passes through a `Duration`, and the two must be equal.
    Ok(Some(Duration::from_secs_f64(seconds.abs()).as_secs_f64()))
}

pub(super) fn choice<T: Choice>(
    key: &str,
    value: &Option<Spanned<String>>,
) -> Result<Option<T>, Fault> {
    let chosen = |name: &Spanned<String>| {
        T::called(name.get_ref())
            .map_err(|rule| fault(name, format!("{key} is {}; {rule}", quoted(name.get_ref()))))
    };
    value.as_ref().map(chosen).transpose()
}

/// One value, or a list of one or more.
pub(super) struct Levels<T>(pub Vec<T>);

impl<T: DeserializeOwned> TryFrom<toml::Value> for Levels<T> {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let values = if let toml::Value::Array(values) = value { values } else { vec![value] };
        if values.is_empty() {
            return Err("the list is empty; give it at least one value".into());
        }
        let typed = values.into_iter().map(|value| {
            value.try_into().map_err(|error: toml::de::Error| plain_words(error.message()))
        });
        typed.collect::<Result<_, _>>().map(Self)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Levels<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::try_from(toml::Value::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
