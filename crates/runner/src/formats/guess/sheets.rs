//! Finds the sheet of a workbook that holds the links, and the one that holds the nodes.

use itertools::Itertools;

use super::table::{self, Sites};
use crate::error::Fault;
use crate::formats::table::Sheet;
use crate::formats::workbook::NamedSheet;
use crate::instance::Options;
use crate::instance::draft::Draft;
use crate::message::{Mention, Message, message};
use crate::text::{quoted, some_of};

/// What people call a sheet of links, and one of nodes.
const LINK_SHEETS: &str =
    "link edge line branch arc cable circuit pipe span trafo transformer switch";
pub const NODE_SHEETS: &str =
    "node site bus vertex vertices station substation junction location cities";

pub fn fill(mut sheets: Vec<NamedSheet>, draft: &mut Draft) -> Result<(), Fault> {
    let options = draft.options;
    let is_choice = sheets.iter().filter(|sheet| sheet.is_on_offer()).count() > 1;
    let links = match &options.sheet {
        Some(name) => by_name(&sheets, name, message!("--sheet"))?,
        None => sheet_of_links(&sheets, options.node_sheet.as_deref())?,
    };
    let nodes = match options.node_sheet.as_deref() {
        Some("none") if sheets.iter().all(|sheet| sheet.name != "none") => None,
        Some(name) => Some(by_name(&sheets, name, message!("--node-sheet"))?),
        None => sheet_of_nodes(&sheets, links)?,
    };
    if is_choice && (options.sheet.is_none() || (options.node_sheet.is_none() && nodes.is_some())) {
        let with = nodes.map(|at| format!(", with the nodes in {}", quoted(&sheets[at].name)));
        draft.notes.push(Fault::overall(message!(
            "read the sheet {}{}; --sheet and --node-sheet choose others",
            quoted(&sheets[links].name),
            with.unwrap_or_default()
        )));
    }
    draft.infer(Mention::of("sheet", &sheets[links].name));
    draft.infer(Mention::of("node_sheet", nodes.map_or("none", |at| &sheets[at].name)));
    let used = [Some(links), nodes].into_iter().flatten();
    draft.notes.extend(used.filter_map(|at| sheets[at].note_on_formulas()));
    let table = std::mem::replace(&mut sheets[links].table, Sheet::of_workbook(Vec::new()));
    let sites = nodes.filter(|&nodes| nodes != links).map(|at| {
        Sites::with_names(&sheets[at].table, options).ok_or_else(|| {
            Fault::overall(message!(
                "the sheet {} has no header that shows the nodes; head their column `name`, or \
                 say --node-sheet=none",
                quoted(&sheets[at].name)
            ))
        })
    });
    table::fill(table, sites.transpose()?.as_ref(), draft)
}

/// The only sheet, or the only one that is called by one of the `nouns`.
pub fn table_called<'a>(
    sheets: &'a [NamedSheet],
    nouns: &str,
    notes: &mut Vec<Fault>,
) -> Result<&'a Sheet, Fault> {
    let found = best(sheets, &[&|_, sheet| sheet.is_called(nouns), &|_, _| true]);
    let noun = nouns.split(' ').next().unwrap_or_default();
    let found = only(sheets, &found, message!("{}s; call just one of them `{}s`", noun, noun))?;
    let sheet =
        &sheets[found.ok_or_else(|| Fault::overall("the workbook is empty; add the table"))?];
    notes.extend(sheet.note_on_formulas());
    Ok(&sheet.table)
}

impl NamedSheet {
    fn note_on_formulas(&self) -> Option<Fault> {
        let note = "formulas with no saved value are read as empty; save the workbook in a \
                    spreadsheet program to store their values";
        self.uncomputed.map(|offset| Fault::at(offset, note).warning())
    }

    fn is_on_offer(&self) -> bool {
        !self.is_hidden && !self.table.rows.is_empty()
    }

    fn is_called(&self, nouns: &str) -> bool {
        let name = self.name.trim().to_lowercase();
        // `Existing links` are links, but `Link types` are not.
        let last_word = name.rsplit([' ', '_', '-']).next().unwrap_or_default();
        let is_noun = |noun| matches!(last_word.strip_prefix(noun), Some("" | "s" | "es"));
        nouns.split(' ').any(is_noun)
    }

    fn lists_nodes(&self) -> bool {
        self.is_called(NODE_SHEETS)
            || Sites::with_coordinates(&self.table, &Options::default())
                .is_some_and(|it| it.has_names())
    }
}

fn by_name(sheets: &[NamedSheet], name: &str, flag: Message) -> Result<usize, Fault> {
    let names = || sheets.iter().map(|sheet| &sheet.name);
    let number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < sheets.len());
    names().position(|own| own.to_lowercase() == name.to_lowercase()).or_else(number).ok_or_else(
        || {
            Fault::overall(message!(
                "{} is {}, but the workbook has {}",
                flag,
                quoted(name),
                some_of(names())
            ))
        },
    )
}

/// A test of a sheet, given its index.
type Test<'a> = &'a dyn Fn(usize, &NamedSheet) -> bool;

/// The sheets on offer that pass the first of the tests that any passes.
fn best(sheets: &[NamedSheet], tests: &[Test]) -> Vec<usize> {
    let passing = |test: &Test| {
        (0..sheets.len())
            .filter(|&at| sheets[at].is_on_offer() && test(at, &sheets[at]))
            .collect_vec()
    };
    tests.iter().map(passing).find(|found| !found.is_empty()).unwrap_or_default()
}

fn sheet_of_links(sheets: &[NamedSheet], node_sheet: Option<&str>) -> Result<usize, Fault> {
    let is_of_nodes = |sheet: &NamedSheet| sheet.lists_nodes() || Some(&*sheet.name) == node_sheet;
    let found = best(
        sheets,
        &[
            &|_, sheet| sheet.is_called(LINK_SHEETS) && sheet.table.rows.len() > 1,
            &|_, sheet| sheet.table.names_both_ends() && !sheet.is_called(NODE_SHEETS),
            &|_, sheet| !is_of_nodes(sheet),
            &|_, _| true,
        ],
    );
    only(sheets, &found, message!("links; choose with --sheet, or gather them in one sheet"))?
        .ok_or_else(|| Fault::overall("the workbook is empty; it needs a row for each link"))
}

fn sheet_of_nodes(sheets: &[NamedSheet], links: usize) -> Result<Option<usize>, Fault> {
    let found = best(
        sheets,
        &[
            &|at, sheet| at != links && sheet.lists_nodes() && sheet.is_called(NODE_SHEETS),
            &|at, sheet| at != links && sheet.lists_nodes(),
        ],
    );
    only(sheets, &found, message!("nodes; choose with --node-sheet, or say --node-sheet=none"))
}

fn only(sheets: &[NamedSheet], found: &[usize], doubt: Message) -> Result<Option<usize>, Fault> {
    found.iter().copied().at_most_one().map_err(|_| {
        let names = some_of(found.iter().map(|&at| &sheets[at].name));
        Fault::overall(message!("the sheets {} could each hold the {}", names, doubt))
    })
}
