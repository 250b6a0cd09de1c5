//! Short forms that all parts of a page share.

use itertools::Itertools;

use crate::text::{for_markup, shortened};

/// The sheet names so many of anything, each with up to so many letters.
const FEW: usize = 3;
const BRIEF_LETTERS: usize = 28;

/// Labels and their values.
pub fn facts(fields: &[(&str, String)]) -> String {
    let fact = |(label, value): &(&str, String)| {
        format!("<dt>{label}</dt><dd>{}</dd>\n", for_markup(value))
    };
    format!("<dl>\n{}</dl>\n", fields.iter().map(fact).join(""))
}

pub fn brief(name: &str) -> String {
    shortened(name, BRIEF_LETTERS)
}

/// The first few, and how many more there are.
pub fn few_of(mut items: impl Iterator<Item = String>) -> String {
    let first = items.by_ref().take(FEW).join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
