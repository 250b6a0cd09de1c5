//! GML: keys and values, where a value is a word, a string or a bracketed list.

use std::borrow::Cow;

use itertools::Itertools;

use super::attributed::{self, Element};
use super::builder::{Builder, Listing};
use super::number::Decimal;
use super::xml::MAX_DEPTH;
use crate::error::Fault;
use crate::text::quoted;

/// The graph opens within this many tokens.
const OPENING_TOKENS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
    /// A quotation mark that nothing closes.
    Unclosed,
}

fn tokens(text: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        let offset = text.len() - rest.len();
        let (token, length) = match rest.chars().next()? {
            '[' => (Token::Open, 1),
            ']' => (Token::Close, 1),
            '"' => rest[1..].find('"').map_or((Token::Unclosed, rest.len()), |end| {
                (Token::Text(&rest[1..=end]), end + 2)
            }),
            _ => {
                let end =
                    rest.find(|letter: char| letter.is_whitespace() || "[]\"".contains(letter));
                (Token::Word(&rest[..end.unwrap_or(rest.len())]), end.unwrap_or(rest.len()))
            }
        };
        rest = &rest[length..];
        Some((offset, token))
    })
}

/// `graph [`, and then a node, an edge or a bracket at the very end. The first alone may be a name.
pub(super) fn is_gml(text: &str) -> bool {
    let opens = |keys: &'static [&str]| {
        move |pair: (Token, Token)| match pair {
            (Token::Word(key), Token::Open) => keys.iter().any(|it| key.eq_ignore_ascii_case(it)),
            _ => false,
        }
    };
    let mut pairs = tokens(text).map(|(_, token)| token).tuple_windows();
    pairs.by_ref().take(OPENING_TOKENS).any(opens(&["graph"]))
        && (text.trim_end().ends_with(']') || pairs.any(opens(&["node", "edge"])))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let (mut nodes, mut edges, mut graphs) = (Vec::new(), Vec::new(), 0);
    // The keys of the lists that are open, in lower case, with their offsets.
    let mut open: Vec<(String, usize)> = Vec::new();
    let (mut tokens, mut listing) = (tokens(text), Listing::Edge);
    while let Some((offset, token)) = tokens.next() {
        let key = match token {
            Token::Close if open.pop().is_some() => continue,
            Token::Word(key) => key,
            _ => {
                return Err(Fault::at(
                    offset,
                    format!(
                        "a key should come before {}; check the brackets and quotes",
                        quoted(text[offset..].lines().next().unwrap_or_default())
                    ),
                ));
            }
        };
        let value = match tokens.next() {
            Some((_, Token::Word(word))) => Cow::Borrowed(word),
            Some((_, Token::Text(text))) => unescape(text),
            Some((_, Token::Open)) if open.len() < MAX_DEPTH => {
                open.push((key.to_lowercase(), offset));
                let element = Element { offset, attributes: Vec::new() };
                match path(&open)[..] {
                    ["graph"] if graphs > 0 => {
                        return Err(Fault::at(
                            offset,
                            "a second graph starts here; keep one graph in a file",
                        ));
                    }
                    ["graph"] => graphs += 1,
                    ["graph", "node"] => nodes.push(element),
                    ["graph", "edge"] => edges.push(element),
                    _ => {}
                }
                continue;
            }
            Some((_, Token::Open)) => {
                return Err(Fault::at(
                    offset,
                    format!("lists are nested deeper than the limit of {MAX_DEPTH}"),
                ));
            }
            Some((start, Token::Unclosed)) => {
                return Err(Fault::at(
                    start,
                    "this string is never closed; add its quotation mark",
                ));
            }
            _ => {
                return Err(Fault::at(
                    offset,
                    format!("{} has no value; give it one", quoted(key)),
                ));
            }
        };
        let owner = match path(&open)[..] {
            ["graph", "node"] => nodes.last_mut(),
            ["graph", "node", "graphics"] if ["x", "y"].contains(&key) => nodes.last_mut(),
            ["graph", "edge"] => edges.last_mut(),
            ["graph"] if key == "directed" => {
                listing = if value == "1" { Listing::Arc } else { Listing::Edge };
                None
            }
            _ => None,
        };
        if let Some(element) = owner {
            // networkx writes a position as `pos` twice.
            let has_x = element.attributes.iter().rev().take(2).any(|(name, _)| *name == "x");
            let key = if key != "pos" {
                key
            } else if has_x {
                "y"
            } else {
                "x"
            };
            if key != "x" && key != "y" || Decimal::Point.parse(&value).is_some() {
                element.attributes.push((key, value));
            }
        }
    }
    if let Some((key, offset)) = open.last() {
        return Err(Fault::at(
            *offset,
            format!("the list {} is never closed; the file may be cut short", quoted(key)),
        ));
    }
    let edges = edges.into_iter().map(|edge| (edge, listing)).collect_vec();
    attributed::fill(&nodes, &edges, builder)
}

/// The keys of the open lists, as far down as any matter.
fn path(open: &[(String, usize)]) -> Vec<&str> {
    open.iter().take(4).map(|(key, _)| key.as_str()).collect()
}

/// Resolves `&amp;` and `&#252;`. A bare `&` stays as it is.
fn unescape(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once('&') else { return Cow::Borrowed(text) };
    let mut plain = start.to_owned();
    for piece in rest.split('&') {
        let resolved = piece.split_once(';').and_then(|(name, after)| Some((entity(name)?, after)));
        let (letter, after) = resolved.unwrap_or(('&', piece));
        plain.push(letter);
        plain.push_str(after);
    }
    Cow::Owned(plain)
}

fn entity(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    }
}
