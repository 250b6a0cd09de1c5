//! The rules by which an instance got its figures and lost links, for a page to list.

use super::by_length::ByLength;

#[derive(Clone, Debug, Default)]
pub struct Assumptions {
    pub reliabilities_by_length: Option<ByLength>,
    /// Whether that rule only filled the blanks.
    pub keeps_reliabilities: bool,
    pub cost_per_km: Option<f64>,
    /// Whether each link's cost is its measured length.
    pub are_costs_lengths: bool,
    pub detour: Option<f64>,
    /// The ends of each forbidden link.
    pub forbidden: Vec<[usize; 2]>,
}
