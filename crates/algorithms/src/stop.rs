//! Why a run ends.

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It accepted a design no dearer than the known optimum.
    Reference,
    /// It used up its evaluations.
    Budget,
    /// It reached its time limit.
    TimeLimit,
    /// It was asked to stop.
    Interrupted,
    /// The algorithm ended before any limit.
    Finished,
}

impl Stop {
    /// The name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reference => "reference",
            Self::Budget => "budget",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
            Self::Finished => "finished",
        }
    }
}
