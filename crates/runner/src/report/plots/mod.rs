//! The plots of a report, as SVG.

mod effects;
mod performance;
mod ranks;

pub(super) use effects::effects;
pub(super) use performance::performance;
pub(super) use ranks::critical_difference;

/// The stems of all the plots' files.
pub(super) const NAMES: [&str; 7] = [
    "critical_difference",
    "main_effects",
    "interactions",
    "deltas",
    "convergence",
    "hits_by_evaluations",
    "hits_by_time",
];

pub(super) struct Plot {
    pub name: &'static str,
    pub title: &'static str,
    pub caption: String,
    pub svg: String,
}
