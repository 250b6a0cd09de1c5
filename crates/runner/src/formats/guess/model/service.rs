//! Reads a service: its sources, and its sites' weights and targets.

use itertools::Itertools;

use super::names::named_nodes;
use super::side_file;
use crate::error::{Error, Fault};
use crate::formats::guess::names::{SOURCE_MARKS, TARGETS, WEIGHTS, columns_called, is_in_percent};
use crate::formats::guess::values::filled;
use crate::formats::table::{Row, Sheet};
use crate::instance::Options;
use crate::instance::draft::Draft;
use crate::instance::service::DraftService;
use crate::message::message;
use crate::number::{Decimal, yes_or_no};
use crate::text::{quoted, some_of};

/// No real count of customers is higher, and sums of such weights stay finite.
const MOST_WEIGHT: f64 = 1e15;

/// The node file's columns for a service.
#[derive(Clone, Copy, Default)]
pub struct ServiceColumns {
    source: Option<usize>,
    weight: Option<usize>,
    target: Option<usize>,
}

impl ServiceColumns {
    pub fn find(header: &Row) -> Result<Self, Fault> {
        let names = header.names();
        let only = |spellings: &str, what: &str| {
            columns_called(&names, spellings).into_iter().at_most_one().map_err(|found| {
                let found = some_of(found.map(|column| names[column]));
                Fault::at(header.offset, format!("{found} could each hold the {what}; keep one"))
            })
        };
        Ok(Self {
            source: only(SOURCE_MARKS, "sources")?,
            weight: only(WEIGHTS, "weights")?,
            target: only(TARGETS, "targets")?,
        })
    }

    pub fn used(self) -> impl Iterator<Item = usize> {
        [self.source, self.weight, self.target].into_iter().flatten()
    }

    /// `rows` come with their nodes.
    pub fn read(
        self,
        (table, header): (&Sheet, &Row),
        rows: &[(&Row, usize)],
        options: &Options,
        service: &mut DraftService,
    ) -> Result<(), Fault> {
        let weights = rows.iter().filter_map(|(row, _)| Some((row.offset, row.cell(self.weight?))));
        let decimal = side_file::decimal(table, weights, options)?;
        let in_percent = self.target.is_some_and(|column| is_in_percent(header.cell(column)));
        if self.source.is_some() {
            service.sources.clear();
        }
        for &(row, node) in rows {
            row.check_width(header, "header")?;
            let (cell, fault) =
                (|column: Option<usize>| filled(row.cell(column?)), |it| Fault::at(row.offset, it));
            let is_source = cell(self.source)
                .map(|text| yes_or_no("source", text))
                .transpose()
                .map_err(fault)?;
            service.sources.extend((is_source == Some(true)).then_some(node));
            if let Some(text) = cell(self.weight) {
                service.weights.insert(node, weight(text, decimal).map_err(fault)?);
            }
            if let Some(text) = cell(self.target) {
                service.targets.insert(node, target(text, in_percent).map_err(fault)?);
            }
        }
        Ok(())
    }
}

fn weight(text: &str, decimal: Decimal) -> Result<f64, String> {
    let weight = decimal.parse(text).filter(|it| (0.0..=MOST_WEIGHT).contains(it)).map(f64::abs);
    weight.ok_or_else(|| {
        format!("the weight is {}; it must be a number from 0 to 1e15, such as 250", quoted(text))
    })
}

/// A probability has no thousands, so either mark is the decimal one.
fn target(text: &str, in_percent: bool) -> Result<f64, String> {
    let rule = match Decimal::Point.probability(&text.replace(',', "."), in_percent) {
        Ok(0.0) => "it must be above 0, such as 0.999; leave it empty for the common target".into(),
        Ok(target) => return Ok(target),
        Err(rule) => rule,
    };
    Err(format!("the target is {}; {rule}", quoted(text)))
}

/// The option overrules a node file's marks. Refuses a service with nothing to serve, or nothing to serve it from.
pub fn choose_sources(draft: &mut Draft) -> Result<(), Error> {
    let (options, nodes) = (draft.options, &draft.nodes);
    let Some(service) = &mut draft.service else { return Ok(()) };
    if !options.sources.is_empty() {
        let named = named_nodes(nodes, &options.sources, "sources");
        service.sources = named.map_err(|cause| Error::bad_input(cause).in_option("sources"))?;
    }
    let refuse = |rule| match &options.node_file {
        Some(path) => Err(Error::in_file(path, rule)),
        None => Err(Error::bad_input(rule)),
    };
    let whole = service.for_sites(draft.terminals.as_deref(), nodes.len());
    if whole.sources.is_empty() {
        return refuse(message!(
            "no node is a source; name some with --sources, or mark them `yes` in the column `source` of the --node-file"
        ));
    }
    if whole.sites.iter().map(|site| site.node).chain(whole.sources.iter().copied()).all_equal() {
        return refuse(message!(
            "no node but the source is a site; name others with --terminals, or in the column `terminal`"
        ));
    }
    if whole.total_weight() == 0.0 {
        return refuse(
            "every site's weight is 0, so there is no mean; give some a weight above 0".into(),
        );
    }
    if whole.sites.iter().all(|site| whole.sources.contains(&site.node)) {
        let note = message!(
            "every site is a source, so no link matters; name others with --terminals, or in the column `terminal`"
        );
        draft.notes.push(Fault::overall(note).warning());
    }
    let is_site = |node: &usize| whole.sites.binary_search_by_key(node, |site| site.node).is_ok();
    let unused =
        service.targets.keys().filter(|node| !is_site(node)).sorted().map(|&it| nodes[it].title());
    if let unused @ [_, ..] = &unused.collect_vec()[..] {
        let note = format!(
            "passed over the node file's targets for {}, since only terminals are sites",
            some_of(unused)
        );
        draft.notes.push(Fault::overall(note).warning());
    }
    Ok(())
}
