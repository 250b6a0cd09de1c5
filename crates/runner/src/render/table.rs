//! A table, apart from how it is written.

use std::borrow::Cow;

use itertools::Itertools;

pub const FLATTERED_NOTE: &str = "† marks a Δavg with failed runs that score 0, because the \
                                  whole candidate network is the optimum; they are no successes.";

/// The ends of Δavg's confidence interval. CSV files have them last, and pages beside it.
pub const INTERVAL_COLUMNS: [&str; 2] = ["delta_avg_low", "delta_avg_high"];

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(Cow<'static, str>),
    Count(u64),
    /// A value that was given, such as a cost or a level: never rounded.
    Given(f64),
    /// A value that was worked out: rounded for people, in full in CSV.
    Computed(f64),
    /// A mean Δ that failed runs flatter.
    Flattered(f64),
    Empty,
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string().into())
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    /// The cell for people to read, not yet escaped.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.to_string(),
            Self::Count(count) => count.to_string(),
            Self::Given(value) => value.to_string(),
            Self::Computed(value) => three_digits(*value),
            Self::Flattered(value) => three_digits(*value) + "†",
            Self::Empty => "-".to_owned(),
        }
    }
}

impl From<&'static str> for Cell {
    fn from(text: &'static str) -> Self {
        Self::Text(text.into())
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        if value.is_finite() { Self::Computed(value) } else { Self::Empty }
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// Rounds to three significant digits, or to whole numbers from 100 up.
pub fn three_digits(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        ..1e-4 => format!("{value:.2e}"),
        size => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    /// A heading that it shares with its neighbours.
    pub group: Option<String>,
    pub name: String,
    /// Whether only the CSV file has it.
    pub is_detail: bool,
}

impl Column {
    /// The name that programs know, which has its group in front.
    pub fn full_name(&self) -> String {
        self.group.iter().chain([&self.name]).join("_")
    }

    /// The name for people to read.
    pub fn heading(&self) -> String {
        match self.name.as_str() {
            "delta_avg" => "Δavg (%)".into(),
            "delta_std" => "Δstd".into(),
            "delta_avg_feasible" => "Δavg, feasible".into(),
            "t_avg" => "tavg (s)".into(),
            "link_reliability" => "r".into(),
            "target" => "R0".into(),
            "f" => "F".into(),
            "p_value" => "p".into(),
            "p_holm" => "p (Holm)".into(),
            "partial_eta_sq" => "partial η²".into(),
            "chi_square" => "χ²".into(),
            "us_per_evaluation" => "µs an evaluation".into(),
            "s_per_run" => "s a run".into(),
            "paper_protocol" => "paper's protocol".into(),
            "paper_rule" => "paper's protocol and rule".into(),
            "rule_changes_it" => "the rule changes it".into(),
            "delta_avg_low" => "95% from".into(),
            "delta_avg_high" => "to".into(),
            "kendall_w" => "Kendall's W".into(),
            other => other.replace('_', " "),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    /// The stem of its files.
    pub name: &'static str,
    pub title: &'static str,
    pub note: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(name: &'static str, title: &'static str, note: impl Into<String>) -> Self {
        Self { name, title, note: note.into(), columns: Vec::new(), rows: Vec::new() }
    }

    pub fn with_columns(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.columns.extend(names.into_iter().map(|name| Column {
            group: None,
            name: name.into(),
            is_detail: false,
        }));
        self
    }

    pub fn with_rows(mut self, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        self.rows = rows.into_iter().collect();
        if self.rows.iter().flatten().any(|cell| matches!(cell, Cell::Flattered(_))) {
            self.note = format!("{} {FLATTERED_NOTE}", self.note).trim_start().to_owned();
        }
        self
    }

    /// Leaves these columns to the CSV file.
    pub fn with_details(mut self, names: &[&str]) -> Self {
        self.columns
            .iter_mut()
            .for_each(|column| column.is_detail |= names.contains(&column.name.as_str()));
        self
    }

    /// The columns that people see, with their places.
    pub fn shown_columns(&self) -> impl Iterator<Item = (usize, &Column)> + Clone {
        let mean =
            self.columns.iter().position(|it| ["delta_avg", "mean"].contains(&it.name.as_str()));
        let place = |&(place, column): &(usize, &Column)| {
            mean.filter(|_| INTERVAL_COLUMNS.contains(&column.name.as_str())).unwrap_or(place)
        };
        self.columns.iter().enumerate().filter(|(_, column)| !column.is_detail).sorted_by_key(place)
    }

    /// Text is set flush left, and numbers flush right.
    pub fn is_text_column(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].is_text())
    }

    /// Whether it is of a size to put on a page.
    pub fn is_legible(&self) -> bool {
        (1..=1000).contains(&self.rows.len()) && self.shown_columns().count() <= 32
    }
}
