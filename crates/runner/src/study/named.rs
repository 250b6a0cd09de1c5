//! Stores a choice by the name that flags have for it, with `#[serde(with = "named")]`.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serializer};

use crate::choice::Choice;

pub fn serialize<T: Choice, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(value.name())
}

pub fn deserialize<'de, T: Choice, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let name = String::deserialize(deserializer)?;
    T::called(&name).map_err(|rule| D::Error::custom(format!("{name:?} is unknown; {rule}")))
}
