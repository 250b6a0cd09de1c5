//! The parts of any page. A page is one file that needs no network.

use itertools::Itertools;

use super::Table;
use super::tabular::html;
use crate::text::for_markup;

/// A longer table starts folded.
const MOST_OPEN_ROWS: usize = 20;

/// A whole page that starts with its title.
pub fn page(title: &str, body: &str) -> String {
    document(title, "", &format!("<h1>{}</h1>\n{body}", for_markup(title)))
}

/// A whole page, whose `own_style` is added to the style that all pages share.
pub fn document(title: &str, own_style: &str, body: &str) -> String {
    let (title, style) = (for_markup(title), include_str!("page.css"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} - netrel</title>
<style>
{style}{own_style}</style>
</head>
<body>
{body}</body>
</html>
"#
    )
}

pub fn script(code: &str) -> String {
    format!("<script>\n{code}</script>\n")
}

pub fn paragraphs(texts: &[impl AsRef<str>], class: &str) -> String {
    texts
        .iter()
        .map(AsRef::as_ref)
        .filter(|text| !text.is_empty())
        .map(|text| format!("<p class=\"{class}\">{}</p>\n", for_markup(text)))
        .join("")
}

/// The table, folded if it is long.
pub fn folded(table: &Table) -> String {
    match (table.rows.len(), html(table)) {
        (..=MOST_OPEN_ROWS, html) => html,
        (rows, html) => {
            format!("<details><summary>Show the {rows} rows</summary>\n{html}</details>\n")
        }
    }
}
