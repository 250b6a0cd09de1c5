//! The kinds of value that options take. Each function takes the value's placeholder in help.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use netrel_algorithms::Acceptance;
use netrel_algorithms::reliability::{Estimator, Technique};

use crate::choice::Choice;
use crate::number::probability_argument;
use crate::option::{Rule, ValueKind};

pub const MOST_SECONDS: f64 = 1e9;

/// A rule that needs the value as text.
pub fn parsed<T, E: ToString>(
    kind: ValueKind,
    placeholder: &'static str,
    parse: impl Fn(&str) -> Result<T, E> + Send + Sync + 'static,
) -> Rule<T> {
    Rule::new(kind, Some(placeholder), move |text| {
        parse(text.to_str().ok_or("it must be UTF-8 text")?).map_err(|rule| rule.to_string())
    })
}

pub fn switch() -> Rule<bool> {
    Rule::new(ValueKind::Switch, None, |_| Ok(true))
}

pub fn yes_or_no() -> Rule<bool> {
    parsed(ValueKind::YesOrNo, "yes|no", |text| match &*text.to_lowercase() {
        "yes" | "y" | "true" | "t" | "on" | "1" => Ok(true),
        "no" | "n" | "false" | "f" | "off" | "0" => Ok(false),
        _ => Err("it must be yes or no"),
    })
}

pub fn text(placeholder: &'static str) -> Rule<String> {
    parsed(ValueKind::Text, placeholder, String::from_str)
}

pub fn column() -> Rule<String> {
    parsed(ValueKind::Column, "NAME", String::from_str)
}

pub fn nodes() -> Rule<String> {
    parsed(ValueKind::Nodes, "A,B,C", String::from_str)
}

pub fn link() -> Rule<String> {
    parsed(ValueKind::Links, "A,B", String::from_str)
}

pub fn path(placeholder: &'static str) -> Rule<PathBuf> {
    Rule::new(ValueKind::Path, Some(placeholder), |text| {
        if text.is_empty() { Err("it must be a path".into()) } else { Ok(text.into()) }
    })
}

pub fn table() -> Rule<PathBuf> {
    path("FILE").with(|form| form.kind = ValueKind::Table)
}

pub fn choice<T: Choice>() -> Rule<T> {
    let names: Vec<_> = T::named().into_iter().map(|(name, _)| name).collect();
    parsed(ValueKind::Text, "", T::called)
        .with(|form| (form.placeholder, form.choices) = (None, names))
}

pub fn probability(placeholder: &'static str) -> Rule<f64> {
    parsed(ValueKind::Probability, placeholder, probability_argument)
}

pub fn target(placeholder: &'static str) -> Rule<f64> {
    parsed(ValueKind::Probability, placeholder, |text| match probability_argument(text)? {
        0.0 => Err("it must be above 0, such as 0.95".to_owned()),
        target => Ok(target),
    })
}

pub fn share() -> Rule<f64> {
    parsed(ValueKind::Probability, "SHARE", |text| {
        let share = probability_argument(text).ok().filter(|&share| share > 0.0 && share < 1.0);
        share.ok_or("it must be a share above 0 and below 1, such as 0.001 or 5%")
    })
}

pub fn number(placeholder: &'static str) -> Rule<f64> {
    parsed(ValueKind::Number, placeholder, |text| text.parse().or(Err("it must be a number")))
}

pub fn budget() -> Rule<f64> {
    parsed(ValueKind::Number, "B", |text| {
        let budget =
            text.replace('_', "").parse().ok().filter(|it| (0.0..f64::INFINITY).contains(it));
        let rule = "it must be a number from 0 up, in the unit of the costs, such as 2500 or 1.2e6";
        budget.map(f64::abs).ok_or(rule)
    })
}

pub fn seconds() -> Rule<Duration> {
    parsed(ValueKind::Number, "SECONDS", |text| {
        let seconds = text.parse().ok().filter(|&it: &f64| it > 0.0 && it <= MOST_SECONDS);
        seconds
            .map(Duration::from_secs_f64)
            .ok_or("it must be a number of seconds above 0, such as 2.5")
    })
}

pub fn seconds_or_0() -> Rule<Duration> {
    parsed(ValueKind::Number, "SECONDS", |text| {
        let seconds = text.parse().ok().filter(|it| (0.0..=MOST_SECONDS).contains(it));
        seconds
            .map(|it| Duration::from_secs_f64(f64::abs(it)))
            .ok_or("it must be a number of seconds from 0 up, such as 2.5")
    })
}

pub fn cost() -> Rule<f64> {
    parsed(ValueKind::Number, "COST", |text| {
        let cost = text.parse().ok().filter(|&it: &f64| it > 0.0 && it.is_finite());
        cost.ok_or("it must be a number above 0")
    })
}

/// A count from 1 up, which may be written as `1e6` or `1_000_000`.
pub fn count(placeholder: &'static str) -> Rule<u64> {
    parsed(ValueKind::Number, placeholder, |text| {
        let count = text.replace('_', "").parse::<f64>().ok();
        let count = count.filter(|count| (1.0..=1e15).contains(count) && count.fract() == 0.0);
        count.map(|count| count as u64).ok_or("it must be a whole number from 1 to 1e15")
    })
}

pub fn whole<T: TryFrom<u64>>(placeholder: &'static str, range: RangeInclusive<u64>) -> Rule<T> {
    parsed(ValueKind::Number, placeholder, move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.and_then(|number| T::try_from(number).ok()).ok_or_else(|| match *range.end() {
            u64::MAX => format!("it must be a whole number from {} up", range.start()),
            end => format!("it must be a whole number from {} to {end}", range.start()),
        })
    })
}

pub fn seed() -> Rule<u64> {
    whole("N", 0..=u64::MAX)
}

pub fn acceptance() -> Rule<Acceptance> {
    choice().with(|form| form.placeholder = Some("MODE"))
}

impl Choice for Acceptance {
    fn named() -> Vec<(&'static str, Self)> {
        Self::ALL.iter().map(|&mode| (mode.name(), mode)).collect()
    }
}

impl Choice for Estimator {
    fn named() -> Vec<(&'static str, Self)> {
        Self::ALL.iter().map(|&estimator| (estimator.name(), estimator)).collect()
    }
}

impl Choice for Technique {
    fn named() -> Vec<(&'static str, Self)> {
        vec![
            ("exact", Self::Exact),
            ("estimate", Self::Estimate),
            ("monte-carlo", Self::MonteCarlo),
        ]
    }
}
