//! Graphs whose nodes and edges carry named attributes, as in GML, GraphML and JSON.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use itertools::Itertools;

use crate::error::Fault;
use crate::instance::draft::Listing;
use crate::instance::{Attribute, Attributes, StatedType};

pub const HYPEREDGE: &str = "a hyperedge is not a link; replace it with edges";

/// Each node has an `id`, and each edge a `source` and a `target`.
#[derive(Clone, Default)]
pub struct Graph {
    pub nodes: Vec<Element>,
    pub edges: Vec<(Element, Listing)>,
    /// The coordinate reference system, which may say that x and y are degrees.
    pub crs: Option<String>,
    /// The ids of the elements that only hold other nodes, and are no nodes themselves.
    pub groups: HashSet<String>,
}

/// A node or an edge. Its id, source and target are attributes like any other. If two attributes
/// have one name, the first counts.
#[derive(Clone)]
pub struct Element {
    pub offset: usize,
    attributes: Vec<Attribute>,
    /// The reader does not see these. They only come back in the files that are written.
    carried: Vec<Attribute>,
}

impl Element {
    pub fn new(offset: usize) -> Self {
        Self { offset, attributes: Vec::new(), carried: Vec::new() }
    }

    pub fn push(&mut self, name: impl Into<Arc<str>>, value: impl Into<Arc<str>>) {
        self.push_typed(name, value, None);
    }

    pub fn push_typed(
        &mut self,
        name: impl Into<Arc<str>>,
        value: impl Into<Arc<str>>,
        stated_type: Option<StatedType>,
    ) {
        self.attributes.push(Attribute::new(name, value).with_type(stated_type));
    }

    /// The attribute comes back in place of any other that has its name.
    pub fn carry(&mut self, attribute: Attribute) {
        self.carried.push(attribute);
    }

    /// Lets the attribute of this name come back, whatever use the reader has for it.
    pub fn keep(&mut self, name: &str) {
        self.carried.extend(self.attributes.iter().find(|it| &*it.name == name).cloned());
    }

    /// Makes an attribute its id, ahead of any that it has.
    pub fn take_as_id(&mut self, name: &str) {
        if name != "id" {
            self.keep(name);
            self.rename(name, "id");
        }
    }

    /// Gives the attribute `from` the name `to`, ahead of any that has that name.
    pub fn rename(&mut self, from: &str, to: &'static str) {
        if let Some(at) = self.attributes.iter().position(|it| &*it.name == from) {
            self.attributes[at].name = to.into();
            self.attributes[..=at].rotate_right(1);
        }
    }

    pub fn remove(&mut self, name: &str) {
        self.attributes.retain(|it| &*it.name != name);
    }

    /// Makes two attributes its source and its target.
    pub fn take_as_ends(&mut self, names: &[String; 2]) -> Result<(), Fault> {
        let [source, target] =
            names.each_ref().map(|name| self.require("link", name).map(str::to_owned));
        for (name, end) in names.iter().zip(["source.name", "target.name"]) {
            self.remove(name);
            self.rename(&format!("{name}.name"), end);
        }
        self.set("target", target?);
        self.set("source", source?);
        Ok(())
    }

    /// Puts an attribute ahead of any that has its name.
    pub fn set(&mut self, name: &str, value: impl Into<Arc<str>>) {
        self.attributes.insert(0, Attribute::new(name, value));
    }

    /// GML writes a list by repeating its key. Joined, a list cannot pass for its first item.
    pub fn with_lists_joined(mut self) -> Self {
        self.attributes.dedup_by(|item, list| {
            if item.name == list.name && item.value != list.value {
                list.value = format!("{}; {}", list.value, item.value).into();
            }
            item.name == list.name
        });
        self
    }

    pub fn exactly(&self, name: &str) -> Option<&str> {
        self.values(name).next()
    }

    /// The values of all the attributes with this very name.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.attributes().filter_map(move |(key, value)| (key == name).then_some(value))
    }

    /// The value with this very name, or else with the name in another case.
    pub fn get(&self, name: &str) -> Option<&str> {
        let in_any_case = || self.attributes().find(|(key, _)| key.eq_ignore_ascii_case(name));
        self.exactly(name).or_else(|| Some(in_any_case()?.1))
    }

    pub fn require(&self, kind: &str, name: &str) -> Result<&str, Fault> {
        self.get(name).ok_or_else(|| {
            Fault::at(self.offset, format!("this {kind} has no {name}; give it one"))
        })
    }

    /// The attributes that have a value, but for the first of each name that is `used`.
    pub fn others(&self, used: &[&str]) -> Attributes {
        let mut pending = used.to_vec();
        let is_unused = |attribute: &&Attribute| {
            let before = pending.len();
            pending.retain(|name| **name != *attribute.name);
            pending.len() == before
        };
        let is_carried =
            |attribute: &Attribute| self.carried.iter().any(|it| it.name == attribute.name);
        let own = self.attributes.iter().filter(is_unused).filter(|it| !is_carried(it));
        let mut counts = HashMap::new();
        // Of several values with one name, the later ones get a number.
        let numbered = |attribute: &Attribute| {
            let count =
                *counts.entry(attribute.name.clone()).and_modify(|count| *count += 1).or_insert(1);
            let name = if count > 1 {
                format!("{} ({count})", attribute.name).into()
            } else {
                attribute.name.clone()
            };
            Attribute { name, ..attribute.clone() }
        };
        let others = self.carried.iter().chain(own).filter(|it| !it.value.is_empty());
        Attributes(others.unique_by(|it| (&it.name, &it.value)).map(numbered).collect())
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|it| (&*it.name, it.value.trim()))
    }
}

/// The names of all the attributes, in the order in which they first come.
pub fn names_in<'a>(elements: impl IntoIterator<Item = &'a Element>) -> Vec<&'a str> {
    elements.into_iter().flat_map(Element::attributes).map(|(name, _)| name).unique().collect()
}
