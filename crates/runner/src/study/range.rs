//! The values among which tuning looks for a parameter's best.

use std::fmt;

use itertools::Itertools;
use netrel_algorithms::{Parameter, TuningRange};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Beyond this, a floating-point number no longer holds every whole one.
const LARGEST_END: f64 = 1e15;

const FORMS: &str = "write it as { from = 1, to = 9 } or { among = [\"a\", \"b\"] }";

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Range {
    Numbers { from: f64, to: f64, scale: Scale, whole: bool },
    Choices { among: Vec<Value> },
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Scale {
    #[default]
    Linear,
    Log,
}

/// A range as a user writes it, not yet checked.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenRange {
    from: Option<f64>,
    to: Option<f64>,
    scale: Option<Scale>,
    whole: Option<bool>,
    among: Option<Vec<Value>>,
    /// The value that the parameter has when it is not tuned.
    default: Option<Value>,
}

impl WrittenRange {
    /// Returns the range and the default. `is_whole` says that the parameter takes no other numbers.
    pub fn checked(self, is_whole: bool) -> Result<(Range, Option<Value>), String> {
        let range = match (self.from, self.to, self.among) {
            (Some(from), Some(to), None) => {
                let whole = is_whole || self.whole == Some(true);
                Range::numbers(from, to, self.scale.unwrap_or_default(), whole)?
            }
            (None, None, Some(among)) if self.scale.is_none() && self.whole.is_none() => {
                Range::choices(among)?
            }
            (.., Some(_)) => return Err(format!("among takes no ends and no scale; {FORMS}")),
            _ => return Err(format!("the range needs both its ends; {FORMS}")),
        };
        match self.default {
            Some(default) if !range.contains(&default) => {
                Err(format!("the default, {default}, is not {range}; choose one that is"))
            }
            default => Ok((range, default)),
        }
    }
}

impl Range {
    /// The range that an algorithm declares for this parameter.
    pub fn declared(parameter: &Parameter) -> Option<Result<Self, String>> {
        let TuningRange { from, to, is_logarithmic, .. } = parameter.tuning_range()?;
        let scale = if is_logarithmic { Scale::Log } else { Scale::Linear };
        Some(Self::numbers(from, to, scale, parameter.is_whole()))
    }

    fn numbers(from: f64, to: f64, scale: Scale, whole: bool) -> Result<Self, String> {
        let flawed = |is_flawed: fn(&f64) -> bool| [from, to].into_iter().find(is_flawed);
        if let Some(end) = flawed(|end| !(-LARGEST_END..=LARGEST_END).contains(end)) {
            Err(format!("the range ends at {end:e}; keep its ends within ±{LARGEST_END:e}"))
        } else if from > to {
            Err(format!("the range from {from} to {to} is empty; make `to` the greater"))
        } else if from == to {
            Err(format!("the range holds only {from}; widen it, or give the number alone"))
        } else if scale == Scale::Log && from <= 0.0 {
            Err(format!("a log scale cannot start at {from}; start above 0, or leave out scale"))
        } else if let Some(end) = flawed(|end| end.fract() != 0.0).filter(|_| whole) {
            Err(format!("the range ends at {end}; it is of whole numbers, so round that"))
        } else {
            Ok(Self::Numbers { from, to, scale, whole })
        }
    }

    fn choices(among: Vec<Value>) -> Result<Self, String> {
        let is_plain = |it: &Value| it.is_number() || it.is_string() || it.is_boolean();
        if !among.iter().all(is_plain) {
            Err("each value of among must be a finite number, text, true or false".into())
        } else if let Some(repeated) = among.iter().duplicates().next() {
            Err(format!("among has {repeated} twice; list it once"))
        } else if among.len() < 2 {
            Err("among leaves nothing to choose; list two values or more".into())
        } else {
            Ok(Self::Choices { among })
        }
    }

    pub fn contains(&self, value: &Value) -> bool {
        match self {
            Self::Numbers { from, to, whole, .. } => value
                .as_f64()
                .is_some_and(|it| (*from..=*to).contains(&it) && !(*whole && it.fract() != 0.0)),
            Self::Choices { among } => among.iter().any(|it| is_same(it, value)),
        }
    }

    /// Its two ends, or all its choices. A parameter that allows these allows the whole range.
    pub fn extremes(&self) -> Vec<Value> {
        match self {
            Self::Numbers { from, to, .. } => vec![(*from).into(), (*to).into()],
            Self::Choices { among } => among.clone(),
        }
    }
}

/// Whether the two are equal, taking 1 and 1.0 as one number.
pub fn is_same(one: &Value, other: &Value) -> bool {
    one == other || one.is_number() && one.as_f64() == other.as_f64()
}

impl fmt::Display for Range {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Numbers { from, to, scale, whole } => {
                let kind = if *whole { "whole, " } else { "" };
                let scale = if *scale == Scale::Log { ", on a log scale" } else { "" };
                write!(formatter, "{kind}from {from} to {to}{scale}")
            }
            Self::Choices { among } => write!(formatter, "one of {}", among.iter().format(", ")),
        }
    }
}
