//! The reader's account of what it made of an input.

use itertools::Itertools;

use crate::message::{Mention, Message, Weight};

#[derive(Clone, Debug, Default)]
pub struct Account {
    /// Each guess, as the option that would state it.
    pub inferred: Vec<Mention>,
    pub columns: Vec<ColumnUse>,
    /// Notes and warnings.
    pub remarks: Vec<Message>,
    /// How a table's first rows were split into cells.
    pub first_rows: Vec<Vec<String>>,
}

/// A column or an attribute.
#[derive(Clone, Debug)]
pub struct ColumnUse {
    /// Its name, or else its number.
    pub name: String,
    /// It is [`LINKS`] or [`NODES`].
    pub of: &'static str,
    pub role: Option<ColumnRole>,
}

pub const LINKS: &str = "links";
pub const NODES: &str = "nodes";

/// What a column is read as, and the option that would choose another for that.
#[derive(Clone, Copy, Debug)]
pub struct ColumnRole {
    pub name: &'static str,
    pub option: Option<&'static str>,
}

impl Account {
    /// Records columns that have no use so far.
    pub fn list_columns(
        &mut self,
        of: &'static str,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) {
        self.columns.extend(names.into_iter().map(|name| ColumnUse {
            name: name.into(),
            of,
            role: None,
        }));
    }

    /// A column with a second use is listed again.
    pub fn use_column(&mut self, of: &'static str, name: &str, role: ColumnRole) {
        let is_open = |it: &ColumnUse| it.role.is_none_or(|own| own.name == role.name);
        match self.columns.iter_mut().find(|it| it.of == of && it.name == name && is_open(it)) {
            Some(column) => column.role = Some(role),
            None => self.columns.push(ColumnUse { name: name.into(), of, role: Some(role) }),
        }
    }

    /// The warnings, as the command words them.
    pub fn warnings(&self) -> Vec<String> {
        self.worded(|weight| weight == Weight::Warning)
    }

    /// The other remarks.
    pub fn notes(&self) -> Vec<String> {
        self.worded(|weight| weight != Weight::Warning)
    }

    fn worded(&self, is_wanted: fn(Weight) -> bool) -> Vec<String> {
        let wanted = self.remarks.iter().filter(|remark| is_wanted(remark.weight));
        wanted.map(Message::with_flags).unique().collect()
    }
}
