//! A table, apart from how it is written.

use std::borrow::Cow;

use itertools::Itertools;

pub const FLATTERED_NOTE: &str = "† marks a Δavg with failed runs that score 0, because the reference is no \
                                  better than their score; they are no successes.";

const ELSEWHERE_NOTE: &str = "‡ marks a time with runs from another machine.";

const BEST_NOTE: &str =
    "Bold marks the best algorithm, and * those that are not significantly worse.";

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
    /// A value that was worked out, with marks that only people see.
    Marked(f64, Marks),
    /// The name of a column, which people see as its heading.
    Name(&'static str),
    Empty,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    pub standing: Standing,
    /// It is a mean Δ that failed runs flatter.
    pub is_flattered: bool,
    /// It is a time, and some of its runs were made on another machine.
    pub is_from_elsewhere: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Standing {
    #[default]
    Unmarked,
    Best,
    /// It is not significantly worse than the best.
    Close,
}

impl Marks {
    /// The signs that follow the value.
    pub fn signs(self) -> String {
        let signs = [
            (self.standing == Standing::Close, '*'),
            (self.is_flattered, '†'),
            (self.is_from_elsewhere, '‡'),
        ];
        signs.into_iter().filter_map(|(is_set, sign)| is_set.then_some(sign)).collect()
    }
}

impl Cell {
    pub fn with_standing(self, standing: Standing) -> Self {
        match self {
            Self::Marked(value, marks) => Self::Marked(value, Marks { standing, ..marks }),
            other => other,
        }
    }

    pub fn marks(&self) -> Marks {
        if let Self::Marked(_, marks) = self { *marks } else { Marks::default() }
    }

    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string().into())
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Name(_))
    }

    /// The cell for people to read, not yet escaped.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.to_string(),
            Self::Count(count) => count.to_string(),
            Self::Given(value) => value.to_string(),
            Self::Computed(value) => three_digits(*value),
            Self::Marked(value, marks) => three_digits(*value) + &marks.signs(),
            Self::Name(name) => heading(name),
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
        heading(&self.name)
    }
}

fn heading(name: &str) -> String {
    let words = match name {
        "delta_avg" => "Δavg (%)",
        "delta_std" => "Δstd",
        "delta_best" => "Δbest (%)",
        "delta_avg_feasible" => "Δavg, feasible",
        "delta_avg_untuned" => "Δavg, defaults",
        "t_avg" => "tavg (s)",
        "link_reliability" => "r",
        "target" => "R0",
        "f" => "F",
        "sum_sq" => "sum of squares",
        "mean_sq" => "mean square",
        "p_value" => "p",
        "p_holm" => "p (Holm)",
        "rank_biserial" => "rank-biserial r",
        "partial_eta_sq" => "partial η²",
        "chi_square" => "χ²",
        "us_per_evaluation" => "µs an evaluation",
        "s_per_run" => "s a run",
        "delta_avg_low" => "95% from",
        "delta_avg_high" => "to",
        "kendall_w" => "Kendall's W",
        "budget_seconds" => "budget (s)",
        "calls_connected" => "connectivity tests",
        "calls_bound" => "bounds",
        "calls_cuts" => "searches for cuts",
        "calls_estimate" => "estimates",
        "calls_exact" => "exact checks",
        other => return other.replace('_', " "),
    };
    words.to_owned()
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
        self
    }

    /// Adds to the note what the marks in its rows mean. `test` says how "significantly" was decided.
    pub fn with_legend(self, test: &str) -> Self {
        let has = |is_marked: fn(Marks) -> bool| {
            self.rows.iter().flatten().any(|it| is_marked(it.marks()))
        };
        let is_ranked = has(|it| it.standing == Standing::Best);
        let legends = [
            (is_ranked, BEST_NOTE),
            (is_ranked, test),
            (has(|it| it.is_flattered), FLATTERED_NOTE),
            (has(|it| it.is_from_elsewhere), ELSEWHERE_NOTE),
        ];
        let legends =
            legends.into_iter().filter_map(|(is_needed, legend)| is_needed.then_some(legend));
        let note =
            [self.note.as_str()].into_iter().chain(legends).filter(|it| !it.is_empty()).join(" ");
        Self { note, ..self }
    }

    /// The table with only these columns, in this order.
    pub fn select(&self, places: &[usize]) -> Self {
        let rows = self.rows.iter().map(|row| places.iter().map(|&it| row[it].clone()).collect());
        let columns = places.iter().map(|&it| self.columns[it].clone()).collect();
        Self { columns, rows: rows.collect(), ..Self::new(self.name, self.title, &self.note) }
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
