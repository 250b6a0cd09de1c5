//! The tables that follow a page's first sheet.

use netrel_algorithms::reliability::Assessment;

use super::assumptions::groups_table;
use crate::instance::Instance;
use crate::render::page::{folded, paragraphs};
use crate::render::{Cell, Table};
use crate::rounded::grouped;
use crate::tasks::answers::assessment;
use crate::tasks::answers::link::links_table;
use crate::tasks::answers::presentation::Presentation;
use crate::tasks::answers::sites::Sites;
use crate::text::shortened;

/// A table has at most so many rows, and a cell so many letters. They keep the page small.
const MOST_ROWS: usize = 500;
const MOST_LETTERS: usize = 160;

/// Some of an instance's links, and what is known of the network that they make.
pub struct Detail<'a> {
    pub instance: &'a Instance,
    pub links: &'a [usize],
    pub sites: Option<Sites<'a>>,
    pub presentation: &'a Presentation,
}

impl Detail<'_> {
    /// The links of `found` have the numbers that they have in `own`.
    pub fn tables(&self, found: &Assessment, own: &Instance) -> String {
        let Self { instance, links, sites, presentation } = *self;
        let (failures, meaning) = match sites {
            Some(_) => (
                "The costliest failures",
                "Each row gives the customer-minutes a year that would be saved if its part never failed; rows can overlap.",
            ),
            None => (
                "The likeliest failures",
                "Each row's parts bring the network down if they all fail. Its share is of the time that the network is down; rows can overlap.",
            ),
        };
        let losses = match found.is_shortlisted {
            true => "Of the links in the likeliest failures, those whose loss hurts most.",
            false => "The links whose loss hurts most.",
        };
        let mut listed = instance.new_first(links);
        listed.truncate(MOST_ROWS);
        let site_count = sites.map_or(0, |sites| sites.nodes().len());
        [
            section(
                "Links",
                &omission(links.len(), "--out FILE.csv writes them all."),
                Some(links_table(instance, &listed, presentation)),
            ),
            section(
                "The sites, the worst first",
                &omission(site_count, "--out-sites writes them all."),
                sites.map(|it| it.table(MOST_ROWS)),
            ),
            section(failures, meaning, assessment::cuts(found, own)),
            section("Critical links", losses, assessment::losses(found, own)),
            section(
                "Shared risks and hazards",
                &omission(instance.risk_groups.len(), "They are the likeliest."),
                Some(groups_table(instance, links, MOST_ROWS)),
            ),
        ]
        .concat()
    }
}

fn omission(rows: usize, remark: &str) -> String {
    let note = || format!("These are the first {MOST_ROWS} of {}. {remark}", grouped(rows as f64));
    (rows > MOST_ROWS).then(note).unwrap_or_default()
}

fn section(heading: &str, note: &str, table: Option<Table>) -> String {
    let Some(mut table) = table.filter(|table| !table.rows.is_empty()) else {
        return String::new();
    };
    table.rows.truncate(MOST_ROWS);
    for cell in table.rows.iter_mut().flatten().filter(|cell| cell.is_text()) {
        *cell = Cell::text(shortened(&cell.shown(), MOST_LETTERS));
    }
    format!("<h3>{heading}</h3>\n{}{}", paragraphs(&[note], "note"), folded(&table))
}
