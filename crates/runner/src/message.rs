//! What netrel tells its user. A message holds its places and its options as data, so that each
//! front can word them in its own terms: as flags, as Python's keywords, or as a study file's keys.

use std::fmt::{self, Display};

use crate::text::quoted;

/// A sentence for the user. It is not `Display`, since formatting it would lose its data.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message {
    parts: Vec<Part>,
    pub(crate) weight: Weight,
}

/// How much a message that is no error matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Weight {
    /// It states a fact of the input, and calls for nothing.
    Aside,
    /// Something was decided on the user's behalf.
    #[default]
    Note,
    /// The answer may not be that of the network which the user has in mind.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Part {
    Text(String),
    Option(Mention),
    Place(Place),
}

/// An option, and perhaps a value for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Mention {
    /// The name of the option's field, such as `cost_column`.
    pub name: String,
    /// The value as the command takes it.
    pub value: Option<String>,
}

impl Mention {
    pub(crate) fn of(name: &str, value: impl Display) -> Self {
        Self { name: name.to_owned(), value: Some(value.to_string()) }
    }
}

/// Where in the user's input something is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The path of a file, or the name of the values that a program gave.
    pub input: String,
    /// It is `None` for the input as a whole.
    pub spot: Option<Spot>,
}

/// A part of an input.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spot {
    /// A line of a text, counted from 1.
    Line(usize),
    /// The name of a workbook's sheet, and a row of it, counted from 1.
    Row(String, usize),
    /// One of the values that a program gave, counted from 0.
    Item(usize),
}

/// How a front names options and places.
pub trait Wording {
    /// The option as the front's user would write it.
    fn option(&self, mention: &Mention) -> String;

    /// The place as the front's user knows it.
    fn place(&self, place: &Place) -> String {
        place.to_string()
    }
}

/// The command's wording.
pub struct Flags;

impl Wording for Flags {
    fn option(&self, Mention { name, value }: &Mention) -> String {
        let value = value.as_ref().map(|value| format!(" {value}"));
        format!("--{}{}", name.replace('_', "-"), value.unwrap_or_default())
    }
}

/// Makes a [`Message`] as `format!` makes a string. In the template, `--cost-column` names an option
/// and `--header=yes` gives it a value. The arguments may be messages; any other stays plain text.
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        // The compiler checks here that each `{}` has its argument.
        _ = format_args!(concat!($template) $(, stringify!($argument))*);
        $crate::message::Message::fill($template, vec![$($argument.into()),*])
    }};
}
pub(crate) use message;

impl Message {
    /// The text, with options and places in these terms.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Option(mention) => wording.option(mention),
            Part::Place(place) => wording.place(place),
        };
        self.parts.iter().map(word).collect()
    }

    /// The text as the command prints it.
    pub fn with_flags(&self) -> String {
        self.worded(&Flags)
    }

    /// The place that the message is about.
    pub fn place(&self) -> Option<&Place> {
        self.parts
            .iter()
            .find_map(|part| if let Part::Place(place) = part { Some(place) } else { None })
    }

    /// The options that the message names, as the cause or as a remedy.
    pub fn options(&self) -> impl Iterator<Item = &Mention> {
        self.parts
            .iter()
            .filter_map(|part| if let Part::Option(it) = part { Some(it) } else { None })
    }

    fn of(parts: Vec<Part>) -> Self {
        Self { parts, weight: Weight::Note }
    }

    pub(crate) fn weighing(self, weight: Weight) -> Self {
        Self { weight, ..self }
    }

    pub(crate) fn option(name: &str, value: Option<String>) -> Self {
        Self::of(vec![Part::Option(Mention { name: name.replace('-', "_"), value })])
    }

    /// The same message, with its place in front.
    pub(crate) fn at(mut self, input: impl Display, spot: Option<Spot>) -> Self {
        let place = Part::Place(Place { input: input.to_string(), spot });
        self.parts.splice(..0, [place, Part::Text(": ".into())]);
        self
    }

    /// The same message with its options worded for good, since they belong to a study file.
    pub(crate) fn with_options_worded(mut self, wording: &dyn Wording) -> Self {
        for part in &mut self.parts {
            if let Part::Option(mention) = part {
                *part = Part::Text(wording.option(mention));
            }
        }
        self
    }

    pub(crate) fn fill(template: &str, arguments: Vec<Self>) -> Self {
        let (mut parts, mut arguments, mut rest) = (Vec::new(), arguments.into_iter(), template);
        let mut argument = || arguments.next().unwrap_or_default();
        while let Some(start) = ["{}", "--"].iter().filter_map(|mark| rest.find(mark)).min() {
            parts.push(Part::Text(rest[..start].into()));
            let is_option = rest[start..].starts_with("--");
            rest = &rest[start + 2..];
            if !is_option {
                parts.extend(argument().parts);
                continue;
            }
            let name = take_while(&mut rest, |letter| letter.is_ascii_lowercase() || letter == '-');
            let value = rest.strip_prefix('=').map(|after| {
                rest = after.strip_prefix("{}").unwrap_or(after);
                if rest.len() < after.len() {
                    return argument().with_flags();
                }
                take_while(&mut rest, |letter| !" ,;{".contains(letter)).to_owned()
            });
            parts.extend(Self::option(name, value).parts);
        }
        parts.push(Part::Text(rest.into()));
        Self::of(parts)
    }
}

fn take_while<'a>(text: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *text) = text.split_at(text.find(|letter| !belongs(letter)).unwrap_or(text.len()));
    taken
}

impl<T: Display> From<T> for Message {
    fn from(text: T) -> Self {
        Self::of(vec![Part::Text(text.to_string())])
    }
}

impl Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let input = &self.input;
        match &self.spot {
            None => write!(formatter, "{input}"),
            Some(Spot::Line(line)) => write!(formatter, "{input}:{line}"),
            Some(Spot::Row(sheet, row)) => {
                write!(formatter, "{input}: sheet {}, row {row}", quoted(sheet))
            }
            Some(Spot::Item(item)) => write!(formatter, "{input}, item {item}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_template_names_options_and_nested_messages_keep_theirs() {
        let remedy = message!("say --header=yes{} --cost-column={} or --all-pairs", ",", 3);
        let whole = message!("{} is odd; {}", "--a-name {}", remedy).at("f", Some(Spot::Line(2)));
        assert_eq!(
            whole.with_flags(),
            "f:2: --a-name {} is odd; say --header yes, --cost-column 3 or --all-pairs"
        );
        let options: Vec<_> = whole.options().map(|it| (&*it.name, it.value.as_deref())).collect();
        assert_eq!(
            options,
            [("header", Some("yes")), ("cost_column", Some("3")), ("all_pairs", None)]
        );
        assert_eq!(whole.place().unwrap().spot, Some(Spot::Line(2)));
    }
}
