//! The colours that show each site's downtime.

use super::pen::{Pen, Shape};
use crate::instance::SECONDS_A_YEAR;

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
const PENS: [Pen; 4] =
    [dot("#f7dc6f", 8.0), dot("#f59a3c", 10.0), dot("#e0301e", 12.0), dot("#67000d", 15.0)];

const fn dot(colour: &'static str, width: f64) -> Pen {
    Pen::new(Shape::Dot, colour, width).with_rim("#555555", 0.8)
}

/// Classes of downtime, of which the last holds the worst site.
pub struct Classes(&'static [(f64, &'static str)]);

impl Classes {
    pub fn of(unavailabilities: &[Option<f64>]) -> Self {
        let worst = seconds(unavailabilities.iter().flatten().copied().fold(0.0, f64::max));
        let count = PENS.len() - 1;
        let end = BOUNDS.partition_point(|bound| bound.0 <= worst).max(count);
        Self(&BOUNDS[end - count..end])
    }

    pub fn class_of(&self, unavailability: f64) -> usize {
        self.0.partition_point(|bound| bound.0 <= seconds(unavailability))
    }

    /// Each class's pen, with its name in the key.
    pub fn key(&self) -> impl Iterator<Item = (Pen, String)> {
        let first = format!("down under {} a year", self.0[0].1);
        PENS.into_iter()
            .zip([first].into_iter().chain(self.0.iter().map(|it| format!("from {}", it.1))))
    }
}

fn seconds(unavailability: f64) -> f64 {
    unavailability * SECONDS_A_YEAR
}
