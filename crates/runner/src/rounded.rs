//! Figures as a reader who decides wants them: with few digits, and in everyday units.

use itertools::Itertools;
use netrel_algorithms::reliability::Evidence;

use crate::explain::{self, in_unit_of_time, to_digits};

const COST_DIGITS: usize = 3;
const TIME_DIGITS: usize = 2;

/// An estimate that is less precise than this share is shown as a range.
const FAIR_PRECISION: f64 = 0.25;

/// These stand before an amount, and other units after it.
const CURRENCY_SIGNS: [char; 8] = ['€', '$', '£', '¥', '₹', '₩', '₦', '₺'];

/// `1,230` for 1230.
pub fn grouped(value: f64) -> String {
    let text = value.to_string();
    let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
    let groups = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.format(",").to_string() + fraction
}

/// `1,230 links`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}

/// `€1.23 million`, or `45,600 km`.
pub fn cost(value: f64, unit: Option<&str>) -> String {
    let amount = match to_digits(value, COST_DIGITS) {
        large @ 1e9.. => grouped(to_digits(large / 1e9, COST_DIGITS)) + " billion",
        large @ 1e6.. => grouped(to_digits(large / 1e6, COST_DIGITS)) + " million",
        small => grouped(small),
    };
    match unit {
        Some(sign) if sign.ends_with(CURRENCY_SIGNS) && !sign.starts_with(['k', 'M']) => {
            format!("{sign}{amount}")
        }
        Some(unit) => format!("{amount} {unit}"),
        None => amount,
    }
}

/// The time in a year that this unreliability stands for, such as `5.7 hours`.
pub fn time(unreliability: f64) -> String {
    let (amount, unit) = in_unit_of_time(unreliability);
    match to_digits(amount, TIME_DIGITS) {
        0.0 => "none".into(),
        ..1e-3 => "under 0.001 seconds".into(),
        // A year would round to 370 days.
        _ if amount >= 100.0 => format!("{amount:.0} {unit}"),
        1.0 => "1 second".into(),
        amount => format!("{amount} {unit}"),
    }
}

/// The same for a value that may be an estimate, which it then says.
pub fn downtime(evidence: &Evidence) -> String {
    let value = time(evidence.reliability().unreliability());
    match evidence.estimate().map(|it| (it.precision(), it.unreliability_interval())) {
        None => value,
        Some((..=FAIR_PRECISION, _)) => format!("an estimated {value}"),
        Some((_, [0.0, high])) => {
            format!("likely under {}", time(high).trim_start_matches("under "))
        }
        Some((_, [low, high])) => format!("likely {} to {}", time(low), time(high)),
    }
}

/// A probability that the user gave, in percent and with all its digits.
pub fn percent(probability: f64) -> String {
    format!("{}%", explain::cost(100.0 * probability))
}

/// One that was worked out. It is rounded down, with two digits past its nines.
pub fn percent_reached(probability: f64) -> String {
    const MOST_NINES: f64 = 11.0;
    let nines = (-(1.0 - probability).log10()).clamp(1.0, MOST_NINES) as i32;
    let step = 10f64.powi(nines + 2);
    percent(
        explain::cost(probability * step).floor().min(step - f64::from(probability < 1.0)) / step,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_rounded_on_both_sides_of_each_threshold() {
        let costs = [0.0, 0.012345, 999.4, 999.6, 999_499.0, 999_999.0, 1_234_567.0, 4.5e12];
        let shown = "€0 €0.0123 €999 €1,000 €999,000 €1 million €1.23 million €4,500 billion";
        assert_eq!(costs.map(|it| cost(it, Some("€"))).join(" "), shown);
        assert_eq!([cost(12.0, Some("k€")), cost(12.0, Some("km"))], ["12 k€", "12 km"]);
        let times = [0.0, 1e-12, 3.2e-8, 3.7e-6, 3.9e-6, 6.5e-4, 0.999, 1.0].map(time).join(", ");
        let shown = "none, under 0.001 seconds, 1 second, 117 seconds, 2 minutes, 5.7 hours, 365 days, 365 days";
        assert_eq!(times, shown);
        let reached =
            [0.0, 0.8488, 0.99, 0.99934893, 0.9999996, 1.0 - 1e-16, 1.0].map(percent_reached);
        assert_eq!(reached.join(" "), "0% 84.8% 99% 99.934% 99.99996% 99.99999999999% 100%");
    }
}
