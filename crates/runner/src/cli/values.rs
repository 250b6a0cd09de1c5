//! The values that flags take.

use std::time::Duration;

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use netrel_algorithms::Acceptance;

pub fn threads_argument(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse()
        .ok()
        .filter(|threads: &NonZeroUsize| threads.get() <= 1024)
        .ok_or("it must be a whole number from 1 to 1024")
}

pub fn target_argument(text: &str) -> Result<f64, String> {
    match crate::number::probability_argument(text)? {
        0.0 => Err("it must be above 0, such as 0.95".into()),
        target => Ok(target),
    }
}

pub fn budget_argument(text: &str) -> Result<f64, &'static str> {
    let budget = text.replace('_', "").parse().ok().filter(|it| (0.0..f64::INFINITY).contains(it));
    budget
        .map(f64::abs)
        .ok_or("it must be a number from 0 up, in the unit of the costs, such as 2500 or 1.2e6")
}

/// A count from 1 up, which may be written as `1e6` or `1_000_000`.
pub fn count_argument(text: &str) -> Result<u64, &'static str> {
    let count = text
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|count| (1.0..=1e15).contains(count) && count.fract() == 0.0);
    count.map(|count| count as u64).ok_or("it must be a whole number from 1 to 1e15")
}

pub fn acceptance_argument() -> impl TypedValueParser<Value = Acceptance> {
    choice(Acceptance::ALL.iter().map(|&mode| (mode.name(), mode)))
}

/// One of these values, by its name.
pub fn choice<T: Copy + Send + Sync + 'static>(
    named: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let named: Vec<_> = named.into_iter().collect();
    PossibleValuesParser::new(named.iter().map(|(name, _)| name)).try_map(move |given| {
        named.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or("unknown")
    })
}

pub fn seconds_argument(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0 && seconds <= 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("it must be a number of seconds above 0, such as 2.5")
}
