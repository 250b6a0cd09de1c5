//! Short forms that all parts of a page share.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::text::{for_markup, shortened};

/// The sheet names so many of anything, each with up to so many letters.
const FEW: usize = 3;
const BRIEF_LETTERS: usize = 28;

/// Such a list is cut shorter still if it would have more letters than this.
const LIST_LETTERS: usize = 90;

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

/// The first, the next few that there is room for, and how many more there are.
pub fn few_of(items: impl Iterator<Item = String>) -> String {
    let (mut items, mut shown) = (items.peekable(), Vec::new());
    let fits = |shown: &[String], next: &String| {
        shown.len() < FEW && (shown.concat() + next).width() <= LIST_LETTERS
    };
    while let Some(next) = items.next_if(|next| shown.is_empty() || fits(&shown, next)) {
        shown.push(next);
    }
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
