//! XML, within limits.

use roxmltree::{Document, Node, ParsingOptions};

use super::limits::{MAX_DEPTH, MAX_PARTS};
use super::lines::lines;
use crate::error::Fault;
use crate::message::Message;

pub fn is_xml(text: &str) -> bool {
    let Some(markup) = text.trim_start().strip_prefix('<') else { return false };
    let tag = markup[..tag_length(markup)].trim_end_matches('/');
    // The root's name may have a namespace prefix.
    let name = tag.split_whitespace().next().and_then(|name| name.rsplit(':').next());
    ["?", "!--", "!DOCTYPE"].iter().any(|opening| markup.starts_with(opening))
        || tag.contains(" xmlns")
        || matches!(name, Some("graphml" | "network" | "html" | "gexf" | "kml" | "osm"))
}

pub fn parse(text: &str) -> Result<Document<'_>, Fault> {
    check_depth(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MAX_PARTS as u32,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options).map_err(|error| {
        let message = format!("the XML is not well formed: {error}; mend it or export it again");
        match error {
            roxmltree::Error::NodesLimitReached => {
                Fault::overall(format!("the XML has more parts than the limit of {MAX_PARTS}"))
            }
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                Fault::at(text.trim_end().len(), message)
            }
            _ => Fault::at(
                lines(text).nth(error.pos().row as usize - 1).map_or(0, |line| line.0),
                message,
            ),
        }
    })
}

/// The parser recurses, so nesting is measured first. Entities could hide more of it.
fn check_depth(text: &str) -> Result<(), Fault> {
    let (mut depth, mut next) = (0usize, 0);
    while let Some(start) = text[next..].find('<').map(|found| next + found) {
        let markup = &text[start..];
        let skip_to = |end: &str| markup.find(end).unwrap_or(markup.len());
        let length = if markup.starts_with("<!ENTITY") {
            return Err(Fault::at(start, "XML entities are not read; write their values out"));
        } else if markup.starts_with("<!--") {
            skip_to("-->")
        } else if markup.starts_with("<![CDATA[") {
            skip_to("]]>")
        } else if markup.starts_with("<?") {
            skip_to("?>")
        } else if markup.starts_with("<!") {
            1
        } else if markup.starts_with("</") {
            depth = depth.saturating_sub(1);
            1
        } else {
            let length = tag_length(markup);
            depth += usize::from(!markup[..length].ends_with('/'));
            length
        };
        if depth > MAX_DEPTH {
            return Err(Fault::at(
                start,
                format!("elements are nested deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        next = start + length.max(1);
    }
    Ok(())
}

/// Up to the `>` that ends a tag, which an attribute's value may hide.
fn tag_length(markup: &str) -> usize {
    let mut quote = None;
    let ends_tag = |byte: u8| {
        match quote {
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    };
    markup.bytes().position(ends_tag).unwrap_or(markup.len())
}

pub fn fault(node: Node, message: impl Into<Message>) -> Fault {
    Fault::at(node.range().start, message)
}

/// The child elements with this name, in any namespace.
pub fn children<'a, 'input>(
    parent: Node<'a, 'input>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    parent.children().filter(move |child| child.tag_name().name() == name)
}

/// The first element below `parent` along this path of names.
pub fn descend<'a, 'input>(
    parent: Node<'a, 'input>,
    path: &[&'static str],
) -> Option<Node<'a, 'input>> {
    path.iter().try_fold(parent, |node, name| children(node, name).next())
}

/// The text directly inside an element, which comments may interrupt.
pub fn text(element: Node) -> String {
    element
        .children()
        .filter(Node::is_text)
        .filter_map(|piece| piece.text())
        .collect::<String>()
        .trim()
        .to_owned()
}
