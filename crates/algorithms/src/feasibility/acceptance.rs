//! When a would-be best design is accepted.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The rule by which a design cheaper than the best so far replaces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// A fresh 3000-sample estimate reaches the target, as published.
    MonteCarlo,
    /// That estimate reaches the target, and then the exact reliability does.
    Confirmed,
    /// The exact reliability reaches the target, and exact values replace all estimates.
    Exact,
}

impl Acceptance {
    pub(crate) const ALL: [Self; 3] = [Self::MonteCarlo, Self::Confirmed, Self::Exact];

    /// The name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::MonteCarlo => "monte-carlo",
            Self::Confirmed => "confirmed",
            Self::Exact => "exact",
        }
    }
}

impl FromStr for Acceptance {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|mode| mode.name() == name);
        known.ok_or_else(|| Error::UnknownAcceptance(name.to_owned()))
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
