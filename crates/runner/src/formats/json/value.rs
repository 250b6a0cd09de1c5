//! JSON values that know where they stand, and are parsed only as deep as they are needed.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::Fault;
use crate::formats::element::Element;
use crate::formats::limits::{MAX_DEPTH, MAX_PARTS};
use crate::formats::lines::lines;
use crate::instance::{Attribute, StatedType};

/// What Python writes for numbers that JSON lacks, each with a string of the same length.
const NOT_STANDARD: [(&str, &str); 3] =
    [("NaN", r#""" "#), ("Infinity", r#""inf"   "#), ("-Infinity", r#""-inf"   "#)];

/// The members that other programs keep an element's attributes in.
const ATTRIBUTE_HOLDERS: [&str; 4] = ["properties", "attributes", "data", "metadata"];

/// The text as standard JSON, with every offset unchanged, if it is within the limits.
pub fn standard(text: &str) -> Result<Cow<'_, str>, Fault> {
    let mut standard = Cow::Borrowed(text);
    let (mut depth, mut parts, mut is_in_string) = (0usize, 0, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match (is_in_string, byte) {
            (true, b'\\') => _ = bytes.next(),
            (_, b'"') => is_in_string = !is_in_string,
            (false, b'[' | b'{') => depth += 1,
            (false, b']' | b'}') => depth = depth.saturating_sub(1),
            (false, b',') => parts += 1,
            (false, b'N' | b'I' | b'-') => {
                let found = NOT_STANDARD.iter().find(|(word, _)| text[offset..].starts_with(word));
                if let Some((word, string)) = found {
                    standard.to_mut().replace_range(offset..offset + word.len(), string);
                    bytes.nth(word.len() - 2);
                }
            }
            _ => {}
        }
        if depth > MAX_DEPTH {
            let cause = format!("values are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Fault::at(offset, cause));
        }
    }
    if parts > MAX_PARTS {
        return Err(Fault::overall(format!(
            "the JSON has more parts than the limit of {MAX_PARTS}"
        )));
    }
    Ok(standard)
}

/// A value in a text that is known to be well formed.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    pub offset: usize,
    pub raw: &'a str,
}

impl<'a> Json<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        match serde_json::from_str(text) {
            Ok(root) => Ok(Self { offset: 0, raw: text }.part(root)),
            Err(error) => Err(Fault::at(
                lines(text).take(error.line()).last().map_or(0, |line| line.0),
                format!("the JSON is not well formed: {error}; mend it or export it again"),
            )),
        }
    }

    fn part(self, part: &'a RawValue) -> Self {
        let raw = part.get();
        Self { offset: self.offset + raw.as_ptr().addr() - self.raw.as_ptr().addr(), raw }
    }

    pub fn to<T: Deserialize<'a>>(self) -> Option<T> {
        serde_json::from_str(self.raw).ok()
    }

    pub fn is_null(self) -> bool {
        self.raw == "null"
    }

    pub fn is_object(self) -> bool {
        self.raw.starts_with('{')
    }

    /// Returns `None` unless the value is an array.
    pub fn items(self) -> Option<Vec<Self>> {
        Some(self.to::<Vec<&RawValue>>()?.into_iter().map(|item| self.part(item)).collect())
    }

    /// Returns no members unless the value is an object.
    pub fn members(self) -> Members<'a> {
        let entries = self.to::<Entries>().map_or(Vec::new(), |entries| entries.0);
        Members(
            entries
                .into_iter()
                .map(|(name, value)| (self.part(name).text(), self.part(value)))
                .collect(),
        )
    }

    /// A string's text, nothing for null, and anything else as it is written, on one line.
    pub fn text(self) -> Cow<'a, str> {
        match self.raw.as_bytes().first() {
            Some(b'"') => self
                .to::<&str>()
                .map(Cow::Borrowed)
                .or_else(|| self.to::<String>().map(Cow::Owned))
                .unwrap_or(self.raw.into()),
            Some(b'[') => self.raw.split_whitespace().collect::<String>().into(),
            _ if self.is_null() => "".into(),
            // pandas turns the node 12 into 12.0.
            _ => self.raw.strip_suffix(".0").unwrap_or(self.raw).into(),
        }
    }

    /// An object's members as attributes, with those that it keeps one level down.
    pub fn element(self) -> Element {
        let mut element = Element::new(self.offset);
        for (name, value) in self.members().0 {
            if value.is_object() && ATTRIBUTE_HOLDERS.contains(&&*name) {
                value
                    .members()
                    .0
                    .into_iter()
                    .for_each(|(name, it)| it.push_as_text(&mut element, &name));
            } else {
                value.push_to(&mut element, &name);
            }
        }
        element
    }

    /// Adds this value as an attribute. An object counts by its `id` or `name`, since some tools write
    /// whole nodes as a link's ends. If it has both, the name comes under `NAME.name`.
    pub fn push_to(self, element: &mut Element, name: &str) {
        if !self.is_object() {
            return self.push_as_text(element, name);
        }
        let members = self.members();
        let mut known = ["id", "name"].into_iter().filter_map(|key| members.text(key));
        match known.next() {
            Some(id) => element.push(name, id),
            None => self.carry_if_nested(element, name),
        }
        known.for_each(|label| element.push(format!("{name}.name"), label));
    }

    fn push_as_text(self, element: &mut Element, name: &str) {
        let is_decimal = self.raw.ends_with(".0").then_some(StatedType::Decimal);
        element.push_typed(
            name,
            self.text(),
            self.raw.starts_with('"').then_some(StatedType::Text).or(is_decimal),
        );
        self.carry_if_nested(element, name);
    }

    fn carry_if_nested(self, element: &mut Element, name: &str) {
        if self.raw.starts_with(['[', '{']) {
            // No string of JSON holds a line break.
            let on_one_line: String = self.raw.split(['\n', '\r']).map(str::trim).collect();
            element.carry(Attribute::new(name, on_one_line).with_type(Some(StatedType::Json)));
        }
    }
}

pub struct Members<'a>(pub Vec<(Cow<'a, str>, Json<'a>)>);

impl<'a> Members<'a> {
    /// The last of that name, as other readers take it.
    pub fn get(&self, name: &str) -> Option<Json<'a>> {
        self.0.iter().rfind(|(key, _)| key == name).map(|&(_, value)| value)
    }

    pub fn text(&self, name: &str) -> Option<Cow<'a, str>> {
        self.get(name).map(Json::text)
    }
}

/// An object's names and values in their order, with nothing copied.
struct Entries<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
