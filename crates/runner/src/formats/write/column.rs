//! A column of a file to write, whatever its format.

use std::borrow::Cow;
use std::rc::Rc;

use itertools::Itertools;
use serde::de::IgnoredAny;

use crate::formats::guess::names::plain;
use crate::instance::{Attribute, Attributes, StatedType};

/// What goes in front of an input's column whose name netrel needs for one of its own.
const INPUT_PREFIX: &str = "input_";

/// One or two columns may have the names of results by chance. So many are those of an earlier answer.
const FEWEST_EARLIER_RESULTS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Field<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    Count(usize),
    Flag(bool),
    /// A number, a list or an object, as the input spells it. It is valid JSON.
    Literal(&'a str),
}

impl Field<'_> {
    /// The value for a format that has only text.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => (**text).into(),
            Self::Number(number) => number.to_string().into(),
            Self::Count(count) => count.to_string().into(),
            Self::Flag(flag) => flag.to_string().into(),
            Self::Literal(literal) => (*literal).into(),
        }
    }

    pub fn json(&self) -> String {
        match self {
            Self::Empty => "null".into(),
            Self::Text(text) => serde_json::Value::from(&**text).to_string(),
            Self::Number(number) => serde_json::Value::from(*number).to_string(),
            other => other.text().into(),
        }
    }

    fn means_the_same_as(&self, other: &Self) -> bool {
        let is_number = |field: &Self| matches!(field, Self::Number(_));
        let [one_text, other_text] = [self, other].map(Self::text);
        one_text == other_text
            || (is_number(other) && one_text.parse::<f64>() == other_text.parse())
    }
}

impl<'a> From<&'a str> for Field<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Field<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<f64> for Field<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Field<'_> {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<'a, T: Into<Field<'a>>> From<Option<T>> for Field<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// Its fields are worked out as they are written, since a file may have millions of rows.
#[derive(Clone)]
pub struct Column<'a> {
    pub name: String,
    /// Whether it holds what netrel has worked out, which a later answer replaces.
    is_result: bool,
    field: Rc<dyn Fn(usize) -> Field<'a> + 'a>,
}

impl<'a> Column<'a> {
    /// `field` takes the number of a node or of a link.
    pub fn new<T: Into<Field<'a>>>(name: &str, field: impl Fn(usize) -> T + 'a) -> Self {
        Self { name: name.into(), is_result: false, field: Rc::new(move |row| field(row).into()) }
    }

    pub fn into_result(self) -> Self {
        Self { is_result: true, ..self }
    }

    pub fn at(&self, row: usize) -> Field<'a> {
        (self.field)(row)
    }

    pub fn is_filled(&self, rows: &[usize]) -> bool {
        rows.iter().any(|&row| self.at(row) != Field::Empty)
    }

    /// A column has numbers or flags only if all its values are such, as a spreadsheet would have it.
    fn of_input(
        name: &'a str,
        rows: &[usize],
        of_row: impl Fn(usize) -> Option<&'a Attributes> + 'a,
    ) -> Self {
        let attribute = move |row| of_row(row)?.0.iter().find(|it| &*it.name == name);
        let all_are = |is: fn(&str) -> bool| {
            let mut given = rows.iter().filter_map(|&row| attribute(row));
            given.all(|it| {
                matches!(it.stated_type, None | Some(StatedType::Decimal)) && is(it.value.trim())
            })
        };
        let (are_numbers, are_flags) =
            (all_are(is_number), all_are(|it| ["true", "false", "True", "False"].contains(&it)));
        let field = move |Attribute { value, stated_type, .. }: &'a Attribute| match stated_type {
            Some(StatedType::Json) if serde_json::from_str::<IgnoredAny>(value).is_ok() => {
                Field::Literal(value)
            }
            Some(StatedType::Decimal) if are_numbers => value.parse::<f64>().ok().into(),
            _ if are_numbers => Field::Literal(value.trim()),
            _ if are_flags => Field::Flag(value.trim().eq_ignore_ascii_case("true")),
            _ => Field::from(&**value),
        };
        Self::new(name, move |row| attribute(row).map(field))
    }
}

/// `007` is no number here, and nor is a code with more digits than other programs keep.
fn is_number(text: &str) -> bool {
    serde_json::from_str::<f64>(text).is_ok()
        && (text.contains('.') || text.parse::<i64>().is_ok() || text.contains("e-"))
}

/// The input's columns for these rows, to stand beside netrel's `own`. One that only repeats one of
/// those is left out, and so is an earlier result. One is renamed if it has such a name, or if a reader `would_mistake` it.
pub fn of_input<'a>(
    rows: &[usize],
    of_row: impl Fn(usize) -> Option<&'a Attributes> + Copy + 'a,
    own: &[Column<'a>],
    would_mistake: impl Fn(&str) -> bool,
) -> Vec<Column<'a>> {
    let names = rows.iter().filter_map(|&row| of_row(row)).flat_map(|it| &it.0);
    let names = names.map(|it| &*it.name).unique().collect_vec();
    let mut taken = names.iter().map(|&name| name.to_owned()).collect_vec();
    let results = own.iter().filter(|it| it.is_result && names.contains(&&*it.name));
    let has_earlier_results = results.count() >= FEWEST_EARLIER_RESULTS;
    let beside_own = |&name: &&'a str| {
        let mut column = Column::of_input(name, rows, of_row);
        let namesake = own.iter().find(|it| plain(&it.name) == plain(name));
        let is_repeated = |namesake: &Column| {
            let fields = rows.iter().map(|&row| (column.at(row), namesake.at(row)));
            fields
                .filter(|it| it.0 != Field::Empty)
                .all(|(given, own)| given.means_the_same_as(&own))
        };
        if namesake.is_some_and(|it| (it.is_result && has_earlier_results) || is_repeated(it)) {
            return None;
        }
        if namesake.is_some() || name.is_empty() || would_mistake(name) {
            while taken.contains(&column.name) {
                column.name.insert_str(0, INPUT_PREFIX);
            }
            taken.push(column.name.clone());
        }
        Some(column)
    };
    names.iter().filter_map(beside_own).collect()
}
