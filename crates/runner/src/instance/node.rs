//! A node of an instance.

use serde::{Deserialize, Serialize};

use super::Attributes;

/// What an input says about a node.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Node {
    /// What identifies the node in its file.
    pub name: String,
    /// What people call it, if the file says; labels may repeat.
    pub label: Option<String>,
    /// x and y, or longitude and latitude.
    pub position: Option<[f64; 2]>,
    /// The input's other columns or attributes.
    #[serde(default, skip_serializing_if = "Attributes::is_empty")]
    pub attributes: Attributes,
    /// The offset of the record that first names the node, and the column in that record.
    #[serde(skip)]
    pub(crate) origin: Option<[usize; 2]>,
}

/// Two nodes, the lower number first.
pub fn ascending([one, other]: [usize; 2]) -> [usize; 2] {
    [one.min(other), one.max(other)]
}

impl Node {
    pub(crate) fn called(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// The label and the name, for people to read.
    pub(crate) fn title(&self) -> String {
        match &self.label {
            Some(label) if *label != self.name => format!("{label} [{}]", self.name),
            _ => self.name.clone(),
        }
    }
}
