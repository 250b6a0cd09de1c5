//! A link's unreliability as a rule of its length.

pub const HOURS_A_YEAR: f64 = 8760.0;
pub const SECONDS_A_YEAR: f64 = 3600.0 * HOURS_A_YEAR;

/// The rule of `--km-per-cut` and `--repair-hours`.
#[derive(Clone, Copy, Debug)]
pub struct ByLength {
    pub km_per_cut: f64,
    pub repair_hours: f64,
    /// The kilometres of a link for each unit of the straight line between its ends.
    pub scale: f64,
}

impl ByLength {
    pub fn unreliability(self, kilometres: f64) -> f64 {
        let outage = kilometres * self.repair_hours / (self.km_per_cut * HOURS_A_YEAR);
        outage / (1.0 + outage)
    }
}
