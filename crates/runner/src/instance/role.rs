//! What a column or an attribute can hold.

use super::Options;
use crate::message::Message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Source,
    Target,
    Cost,
    Reliability,
    /// One minus the reliability.
    Failure,
    Built,
}

impl Role {
    pub const ALL: [Self; 6] =
        [Self::Source, Self::Target, Self::Cost, Self::Reliability, Self::Failure, Self::Built];

    /// A column of this name wins over other spellings.
    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Target => "target",
            Self::Cost => "cost",
            Self::Reliability => "reliability",
            Self::Failure => "failure",
            Self::Built => "built",
        }
    }

    /// The option that chooses its column.
    pub fn option(self) -> Message {
        Message::option(&format!("{}_column", self.name()), None)
    }

    /// The column that the user chose for this role.
    pub fn chosen(self, options: &Options) -> Option<&str> {
        match self {
            Self::Source => &options.source_column,
            Self::Target => &options.target_column,
            Self::Cost => &options.cost_column,
            Self::Reliability => &options.reliability_column,
            Self::Failure => &options.failure_column,
            Self::Built => &options.built_column,
        }
        .as_deref()
    }
}
