//! GML: keys and values, where a value is a word, a string or a bracketed list.

use std::borrow::Cow;

use html_escape::decode_html_entities;
use itertools::Itertools;

use super::element::{Element, Graph};
use super::limits::MAX_DEPTH;
use crate::error::Fault;
use crate::instance::StatedType;
use crate::instance::draft::Listing;
use crate::number::Decimal;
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

/// `graph [`, and then a node, an edge or a bracket at the very end. `Graph [` alone may start a name.
pub fn is_gml(text: &str) -> bool {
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

pub fn parse(text: &str) -> Result<Graph, Fault> {
    let mut parts = Parts::default();
    // The keys of the lists that are open, in lower case, with their offsets.
    let mut open: Vec<(String, usize)> = Vec::new();
    let mut tokens = tokens(text);
    while let Some((offset, token)) = tokens.next() {
        let refuse = |cause: String| Err(Fault::at(offset, cause));
        let key = match token {
            Token::Close if open.pop().is_some() => continue,
            Token::Word(key) => key,
            _ => {
                let line = quoted(text[offset..].lines().next().unwrap_or_default());
                return refuse(format!(
                    "a key should come before {line}; check the brackets and quotes"
                ));
            }
        };
        match tokens.next() {
            Some((_, Token::Word(word))) => parts.take(&path(&open), key, word.into(), false),
            Some((_, Token::Text(text))) => {
                parts.take(&path(&open), key, decode_html_entities(text), true)
            }
            Some((_, Token::Open)) if open.len() < MAX_DEPTH => {
                open.push((key.to_lowercase(), offset));
                parts.open(&path(&open), offset).map_err(|cause| Fault::at(offset, cause))?;
            }
            Some((_, Token::Open)) => {
                return refuse(format!("lists are nested deeper than the limit of {MAX_DEPTH}"));
            }
            Some((start, Token::Unclosed)) => {
                return Err(Fault::at(
                    start,
                    "this string is never closed; add its quotation mark",
                ));
            }
            _ => return refuse(format!("{} has no value; give it one", quoted(key))),
        }
    }
    if let Some((key, offset)) = open.last() {
        return Err(Fault::at(
            *offset,
            format!("the list {} is never closed; the file may be cut short", quoted(key)),
        ));
    }
    Ok(parts.graph())
}

/// The keys of the open lists, as far down as any matter.
fn path(open: &[(String, usize)]) -> Vec<&str> {
    open.iter().take(4).map(|(key, _)| key.as_str()).collect()
}

#[derive(Default)]
struct Parts {
    /// The graph's own attributes.
    about: Option<Element>,
    nodes: Vec<Element>,
    edges: Vec<Element>,
}

impl Parts {
    fn open(&mut self, path: &[&str], offset: usize) -> Result<(), &'static str> {
        match path {
            ["graph"] if self.about.is_some() => {
                return Err("a second graph starts here; keep one graph in a file");
            }
            ["graph"] => self.about = Some(Element::new(offset)),
            ["graph", "node"] => self.nodes.push(Element::new(offset)),
            ["graph", "edge"] => self.edges.push(Element::new(offset)),
            ["node" | "edge"]
            | ["graph", "node" | "edge" | "graph", "node" | "edge"]
            | ["graph", _, "graph", "node" | "edge"] => {
                return Err(
                    "this is not directly in the graph; move it there, or check the brackets",
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn take(&mut self, path: &[&str], key: &str, value: Cow<str>, is_text: bool) {
        let owner = match path {
            ["graph"] => self.about.as_mut(),
            ["graph", "node"] => self.nodes.last_mut(),
            ["graph", "node", "graphics"] if ["x", "y"].contains(&key) => self.nodes.last_mut(),
            ["graph", "edge"] => self.edges.last_mut(),
            _ => None,
        };
        let is_coordinate = ["x", "y", "pos"].contains(&key);
        if let Some(owner) =
            owner.filter(|_| !is_coordinate || Decimal::Point.parse(&value).is_some())
        {
            owner.push_typed(key, value, is_text.then_some(StatedType::Text));
        }
    }

    fn graph(mut self) -> Graph {
        // yEd draws a group of nodes as one more node.
        let groups =
            self.nodes.extract_if(.., |node| node.get("isGroup") == Some("1")).collect_vec();
        let groups = groups.iter().filter_map(|group| Some(group.get("id")?.to_owned())).collect();
        for node in &mut self.nodes {
            // networkx writes a position as `pos` twice.
            let position = node.values("pos").take(2).map(str::to_owned).collect_vec();
            ["x", "y"].into_iter().zip(position).for_each(|(axis, value)| node.push(axis, value));
            node.remove("pos");
        }
        let about = |name| self.about.as_ref().and_then(|about| about.get(name));
        let is_directed = matches!(about("directed"), Some("1" | "true" | "True"));
        let listing = if is_directed { Listing::Arc } else { Listing::Edge };
        let crs = about("crs").map(str::to_owned);
        let edges =
            self.edges.into_iter().map(|edge| (edge.with_lists_joined(), listing)).collect();
        Graph { nodes: self.nodes, edges, crs, groups }
    }
}
