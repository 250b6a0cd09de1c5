//! Writes a study's report, and tells the gist of it.

use std::path::Path;

use anyhow::Result;
use itertools::Itertools;

use super::control::{Control, Event};
use crate::render;
use crate::report::claims::{self, TWO_ANOVAS, Verdict};
use crate::report::{self, Report};
use crate::study::folder::Folder;
use crate::text::for_terminal;

/// A longer table is left to its file.
const MOST_TERMINAL_ROWS: usize = 40;

/// Writes a folder's report and shows the gist. Returns it with the folder's own name.
pub fn write_report(folder: &Folder, control: &Control) -> Result<(String, Report)> {
    let path = &folder.lock.path;
    let report = report::write(path, &folder.stored)?;
    let table =
        report.tables.first().filter(|table| (1..=MOST_TERMINAL_ROWS).contains(&table.rows.len()));
    let table = table
        .map(|table| format!("{}\n{}\n", table.title, render::terminal(table)))
        .unwrap_or_default();
    let findings = report.findings.iter().map(|finding| for_terminal(finding) + "\n").join("");
    control.tell(Event::Output(&format!(
        "== {} ==\n{table}{findings}{}\n",
        for_terminal(&report.title),
        verdicts(&report.verdicts)
    )));
    report.warnings.iter().for_each(|warning| control.tell(Event::Warning(warning)));
    control.status(format!("the tables and report.html are in {}", path.display()));
    Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), report))
}

/// Writes and shows the verdicts of the studies in one folder, if there are any reports.
pub fn show_overview(parent: &Path, reports: &[(String, Report)], control: &Control) -> Result<()> {
    if reports.is_empty() {
        return Ok(());
    }
    let verdicts = report::write_overview(parent, reports)?;
    control.tell(Event::Output(&format!("== the paper's claims ==\n{verdicts}")));
    control.status(format!("all the verdicts are in {}", parent.join("report.html").display()));
    Ok(())
}

fn verdicts(verdicts: &[Verdict]) -> String {
    let verdict = |verdict: &Verdict| {
        format!(
            "\nClaim {} {} ({}): {}\n  {}\n",
            verdict.claim,
            if verdict.holds.is_some() { verdict.word() } else { "is not testable" },
            verdict.conditions(),
            verdict.full_statement(),
            verdict.figures
        )
    };
    let pointer = claims::pointer(verdicts).map(|text| format!("\n{text}\n"));
    let why = verdicts.iter().any(|it| it.variant.is_some()).then(|| format!("\n{TWO_ANOVAS}\n"));
    why.into_iter().chain(verdicts.iter().map(verdict)).chain(pointer).collect()
}
