//! The colours that show each site's downtime.

use crate::instance::HOURS_A_YEAR;

/// The bounds between classes, in seconds a year.
const BOUNDS: [(f64, &str); 8] = [
    (0.1, "0.1 s"),
    (1.0, "1 s"),
    (10.0, "10 s"),
    (60.0, "1 min"),
    (600.0, "10 min"),
    (3600.0, "1 h"),
    (36_000.0, "10 h"),
    (345_600.0, "4 days"),
];

/// Worse sites are darker and larger, so that the classes differ in print and to every eye.
const STYLES: [&str; 4] = [
    r##"r="4" fill="#ffffb2" stroke="#555555""##,
    r##"r="5" fill="#fecc5c" stroke="#555555""##,
    r##"r="6" fill="#f03b20" stroke="#555555""##,
    r##"r="7.5" fill="#67000d" stroke="#555555""##,
];

/// Classes of downtime, of which the last holds the worst site.
pub struct Classes(&'static [(f64, &'static str)]);

impl Classes {
    pub fn of(unavailabilities: &[Option<f64>]) -> Self {
        let worst = seconds(unavailabilities.iter().flatten().copied().fold(0.0, f64::max));
        let count = STYLES.len() - 1;
        let end = BOUNDS.partition_point(|bound| bound.0 <= worst).max(count);
        Self(&BOUNDS[end - count..end])
    }

    pub fn style(&self, unavailability: f64) -> &'static str {
        STYLES[self.0.partition_point(|bound| bound.0 <= seconds(unavailability))]
    }

    /// Each class's style, with its name in the key.
    pub fn key(&self) -> impl Iterator<Item = (&'static str, String)> {
        let first = format!("down under {} a year", self.0[0].1);
        STYLES
            .into_iter()
            .zip([first].into_iter().chain(self.0.iter().map(|it| format!("from {}", it.1))))
    }
}

fn seconds(unavailability: f64) -> f64 {
    unavailability * HOURS_A_YEAR * 3600.0
}
