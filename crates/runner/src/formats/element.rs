//! A node or an edge, as a list of named attributes.

use std::borrow::Cow;

use itertools::Itertools;

use crate::error::Fault;

/// Its id, source and target are attributes like any other. The first of two with one name counts.
pub struct Element<'a> {
    pub offset: usize,
    attributes: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl<'a> Element<'a> {
    pub fn new(offset: usize) -> Self {
        Self { offset, attributes: Vec::new() }
    }

    pub fn push(&mut self, name: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>) {
        self.attributes.push((name.into(), value.into()));
    }

    /// Gives the attribute `from` the name `to`, ahead of any that has that name.
    pub fn rename(&mut self, from: &str, to: &'static str) {
        if let Some(at) = self.attributes.iter().position(|(name, _)| name == from) {
            self.attributes[at].0 = to.into();
            self.attributes[..=at].rotate_right(1);
        }
    }

    /// Makes two attributes its source and its target.
    pub fn take_as_ends(&mut self, names: &[String; 2]) -> Result<(), Fault> {
        let [source, target] =
            names.each_ref().map(|name| self.require("link", name).map(str::to_owned));
        self.attributes.retain(|(name, _)| !names.iter().any(|end| end == name));
        self.set("target", target?);
        self.set("source", source?);
        Ok(())
    }

    /// Puts an attribute ahead of any that has its name.
    pub fn set(&mut self, name: &'static str, value: impl Into<Cow<'a, str>>) {
        self.attributes.insert(0, (name.into(), value.into()));
    }

    /// GML writes a list by repeating its key. Joined, a list cannot pass for its first item.
    pub fn with_lists_joined(mut self) -> Self {
        self.attributes.dedup_by(|(name, item), (first_name, list)| {
            if name == first_name && item != list {
                list.to_mut().extend(["; ", item]);
            }
            name == first_name
        });
        self
    }

    pub fn exactly(&self, name: &str) -> Option<&str> {
        self.values(name).next()
    }

    /// All that go by this very name.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.attributes().filter_map(move |(key, value)| (key == name).then_some(value))
    }

    /// By this very name, or else in another case.
    pub fn get(&self, name: &str) -> Option<&str> {
        let in_any_case = || self.attributes().find(|(key, _)| key.eq_ignore_ascii_case(name));
        self.exactly(name).or_else(|| Some(in_any_case()?.1))
    }

    pub fn require(&self, kind: &str, name: &str) -> Result<&str, Fault> {
        self.get(name).ok_or_else(|| {
            Fault::at(self.offset, format!("this {kind} has no {name}; give it one"))
        })
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (&**name, value.trim()))
    }
}

/// The names of all the attributes, in the order in which they first come.
pub fn names_in<'a>(elements: impl IntoIterator<Item = &'a Element<'a>>) -> Vec<&'a str> {
    elements.into_iter().flat_map(Element::attributes).map(|(name, _)| name).unique().collect()
}
