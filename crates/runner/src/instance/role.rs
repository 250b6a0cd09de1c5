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
    InService,
    /// How many parallel links a record stands for.
    Circuits,
}

impl Role {
    pub const ALL: [Self; 8] = [
        Self::Source,
        Self::Target,
        Self::Cost,
        Self::Reliability,
        Self::Failure,
        Self::Built,
        Self::InService,
        Self::Circuits,
    ];

    /// A column of this name wins over other spellings.
    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Target => "target",
            Self::Cost => "cost",
            Self::Reliability => "reliability",
            Self::Failure => "failure",
            Self::Built => "built",
            Self::InService => "in service",
            Self::Circuits => "circuits",
        }
    }

    /// Whether its column is read only if the user names it, since it changes which links there are.
    pub fn is_on_request(self) -> bool {
        matches!(self, Self::InService | Self::Circuits)
    }

    /// The option that chooses its column.
    pub fn option_name(self) -> &'static str {
        match self {
            Self::Source => "source_column",
            Self::Target => "target_column",
            Self::Cost => "cost_column",
            Self::Reliability => "reliability_column",
            Self::Failure => "failure_column",
            Self::Built => "built_column",
            Self::InService => "in_service_column",
            Self::Circuits => "circuits_column",
        }
    }

    pub fn option(self) -> Message {
        Message::option(self.option_name(), None)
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
            Self::InService => &options.in_service_column,
            Self::Circuits => &options.circuits_column,
        }
        .as_deref()
    }
}
