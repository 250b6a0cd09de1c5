//! Writing a network, or a design made of some of its links.

mod graphml;
mod json;

pub use graphml::graphml;
pub use json::{geojson, node_link};

use anyhow::Result;

use crate::instance::Instance;
use crate::text::for_spreadsheet;

/// `source,target,cost`, then `reliability`, and `built` and labels where there are any.
pub fn edge_list(instance: &Instance, links: &[usize]) -> Result<String> {
    let has_built = instance.links_with_ends(links).any(|(link, _)| link.built);
    let has_labels = instance.nodes.iter().any(|node| node.label.is_some());
    let wanted =
        [true, true, true, !instance.lacking.reliabilities, has_built, has_labels, has_labels];
    // Quotes keep a name from being read as a comment, or split at another delimiter.
    let needs_quotes =
        instance.nodes.iter().any(|node| node.name.contains(['#', '%', '/', ';', '|', '\t']));
    let style = if needs_quotes { csv::QuoteStyle::NonNumeric } else { csv::QuoteStyle::Necessary };
    let mut writer = csv::WriterBuilder::new().quote_style(style).from_writer(Vec::new());
    let mut write = |cells: [String; 7]| {
        writer.write_record(
            cells.into_iter().zip(wanted).filter_map(|(cell, wanted)| wanted.then_some(cell)),
        )
    };
    write(
        ["source", "target", "cost", "reliability", "built", "source_label", "target_label"]
            .map(str::to_owned),
    )?;
    for (link, ends) in instance.links_with_ends(links) {
        let [source, target] = ends.map(|node| for_spreadsheet(&node.name));
        let [source_label, target_label] =
            ends.map(|node| for_spreadsheet(node.label.as_deref().unwrap_or_default()));
        write([
            source,
            target,
            link.cost.to_string(),
            link.reliability.to_string(),
            link.built.to_string(),
            source_label,
            target_label,
        ])?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
