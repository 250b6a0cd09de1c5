//! What an input says of a node or a link besides what netrel uses.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// What people call the attribute that tells a link from all others.
const ID_NAMES: [&str; 5] = ["id", "link_id", "link id", "linkid", "link"];

/// Names and values, as text and in the input's order.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct Attributes(pub(crate) Vec<Attribute>);

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub(crate) struct Attribute {
    pub name: Arc<str>,
    pub value: Arc<str>,
    #[serde(default, rename = "type", skip_serializing_if = "Option::is_none")]
    pub stated_type: Option<StatedType>,
}

/// What an input's syntax says of a value, so that `"12"` does not come back as a number.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StatedType {
    Text,
    /// A whole number that has a decimal point, which the reader takes off.
    Decimal,
    /// A list or an object.
    Json,
}

impl Attribute {
    pub fn new(name: impl Into<Arc<str>>, value: impl Into<Arc<str>>) -> Self {
        Self { name: name.into(), value: value.into(), stated_type: None }
    }

    pub fn with_type(self, stated_type: Option<StatedType>) -> Self {
        Self { stated_type, ..self }
    }
}

impl Attributes {
    /// The first value with this name.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter().find_map(|(own, value)| (own == name).then_some(value))
    }

    pub(crate) fn id(&self) -> Option<&str> {
        let called =
            |wanted| self.iter().find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted));
        ID_NAMES.into_iter().find_map(called).map(|(_, id)| id).filter(|id| !id.is_empty())
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|it| (&*it.name, it.value.trim()))
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
