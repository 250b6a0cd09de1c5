//! A table as CSV, Markdown, HTML, or columns on a terminal.

use anyhow::Result;
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::table::{Cell, Standing, Table};
use crate::text::{for_markdown, for_markup, for_spreadsheet, for_terminal};

/// On a page, a column with longer text than this wraps.
const LONGEST_UNWRAPPED: usize = 50;

/// Numbers keep every digit.
pub fn csv(table: &Table) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(table.columns.iter().map(|column| for_spreadsheet(&column.full_name())))?;
    for row in &table.rows {
        writer.write_record(row.iter().map(|cell| match cell {
            Cell::Text(text) => for_spreadsheet(text),
            Cell::Name(name) => (*name).to_owned(),
            Cell::Computed(tiny) | Cell::Marked(tiny, _) if *tiny != 0.0 && tiny.abs() < 1e-5 => {
                format!("{tiny:e}")
            }
            Cell::Given(value) | Cell::Computed(value) | Cell::Marked(value, _) => {
                value.to_string()
            }
            Cell::Count(count) => count.to_string(),
            Cell::Empty => String::new(),
        }))?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// The headings, each with its group in front, and then the rows as people see them.
fn grid(
    table: &Table,
    escape: fn(&str) -> String,
    show: impl Fn(&Cell) -> String,
) -> Vec<Vec<String>> {
    let headings = table
        .shown_columns()
        .map(|(_, column)| escape(&column.group.iter().chain([&column.heading()]).join(" ")))
        .collect();
    let rows = table
        .rows
        .iter()
        .map(|row| table.shown_columns().map(|(place, _)| show(&row[place])).collect());
    [headings].into_iter().chain(rows).collect()
}

/// The escaped cell, between the two signs of `bold` if it is the best.
fn emphasised(cell: &Cell, escape: fn(&str) -> String, bold: [&str; 2]) -> String {
    let [open, close] = if cell.marks().standing == Standing::Best { bold } else { [""; 2] };
    format!("{open}{}{close}", escape(&cell.shown()))
}

/// Runs of shown columns that share a group, and how many each spans; empty if none has one.
pub(super) fn groups(table: &Table) -> Vec<(usize, &str)> {
    let groups =
        table.shown_columns().map(|(_, column)| column.group.as_deref().unwrap_or_default());
    if groups.clone().all(str::is_empty) { Vec::new() } else { groups.dedup_with_count().collect() }
}

pub(super) fn wraps(table: &Table, place: usize) -> bool {
    table.rows.iter().any(|row| row[place].shown().len() > LONGEST_UNWRAPPED)
}

pub fn markdown(table: &Table) -> String {
    let mut lines = grid(table, for_markdown, |cell| emphasised(cell, for_markdown, ["**"; 2]));
    lines.insert(
        1,
        table
            .shown_columns()
            .map(|(place, _)| if table.is_text_column(place) { ":--" } else { "--:" }.to_owned())
            .collect(),
    );
    let body = lines.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).join("");
    format!("**{}**\n\n{body}\n{}\n", for_markdown(table.title), for_markdown(&table.note))
        .trim_end()
        .to_owned()
        + "\n"
}

pub fn terminal(table: &Table) -> String {
    // A terminal shows no legend, and has no bold in a pipe.
    let show = |cell: &Cell| for_terminal(&cell.clone().with_standing(Standing::Unmarked).shown());
    let lines = grid(table, for_terminal, show);
    let layout = table.shown_columns().enumerate().map(|(shown, (place, _))| {
        (
            lines.iter().map(|cells| cells[shown].width()).max().unwrap_or(0),
            table.is_text_column(place),
        )
    });
    let layout = layout.collect_vec();
    let pad = |(cell, &(width, left)): (&String, &(usize, bool))| {
        let padding = " ".repeat(width - cell.width());
        if left { format!("{cell}{padding}") } else { padding + cell }
    };
    lines
        .iter()
        .map(|cells| cells.iter().zip(&layout).map(pad).join("  ").trim_end().to_owned() + "\n")
        .collect()
}

pub fn html(table: &Table) -> String {
    let class = |place| match place {
        _ if wraps(table, place) => r#" class="text long""#,
        _ if table.is_text_column(place) => r#" class="text""#,
        _ => "",
    };
    let classes = (0..table.columns.len()).map(class).collect_vec();
    let spans = groups(table)
        .into_iter()
        .map(|(span, group)| {
            format!(r#"<th colspan="{span}" class="group"><span>{}</span></th>"#, for_markup(group))
        })
        .join("");
    let headings = table
        .shown_columns()
        .map(|(place, column)| {
            format!("<th{}>{}</th>", classes[place], for_markup(&column.heading()))
        })
        .join("");
    let row = |row: &Vec<Cell>| {
        table
            .shown_columns()
            .map(|(place, _)| {
                format!(
                    "<td{}>{}</td>",
                    classes[place],
                    emphasised(&row[place], for_markup, ["<b>", "</b>"])
                )
            })
            .join("")
    };
    let head = [spans, headings]
        .iter()
        .filter(|cells| !cells.is_empty())
        .map(|cells| format!("<tr>{cells}</tr>"))
        .join("\n");
    let body = table.rows.iter().map(|cells| format!("<tr>{}</tr>\n", row(cells))).join("");
    let parts = format!("<thead>{head}</thead>\n<tbody>\n{body}</tbody>");
    format!("<div class=\"scroll\"><table>\n{parts}</table></div>\n")
}
