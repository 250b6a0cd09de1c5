//! Tables, plots and verdicts, worked out from stored records alone.

pub mod claims;
mod comparisons;
mod contents;
mod factorial;
mod findings;
pub mod iohprofiler;
mod measures;
mod page;
mod plots;
mod results;
mod stats;
mod tables;

use std::path::Path;

use anyhow::Result;

use crate::files;
use crate::render::{self, Table};
use crate::study::folder::Stored;
pub use contents::Report;
pub use results::Results;
pub use tables::runs as runs_table;

/// The stems of all the CSV files that a report can write.
const CSV_FILES: [&str; 15] = [
    "runs",
    "summary",
    "table",
    "overall",
    "algorithms",
    "references",
    "design_points",
    "anova",
    "anova_blocked",
    "duncan",
    "wilcoxon",
    "wilcoxon_matrices",
    "wilcoxon_levels",
    "friedman",
    "claims",
];

/// Writes everything that derives from the records in `folder`, each file in one step.
pub fn write(folder: &Path, stored: &Stored) -> Result<Report> {
    let results = Results::new(stored);
    let report = Report::new(&results)?;
    let claims = claims::table(&report.verdicts);
    let mut written = vec![("report.html".to_owned(), page::study(&report, &claims.note))];
    for table in report.tables.iter().chain([&claims, &tables::runs(&results, &results.runs)]) {
        debug_assert!(CSV_FILES.contains(&table.name));
        written.push((format!("{}.csv", table.name), render::csv(table)?));
    }
    let legible: Vec<_> =
        [&claims].into_iter().chain(&report.tables).filter(|table| table.is_legible()).collect();
    for table in &legible {
        written.push((format!("tables/{}.md", table.name), render::markdown(table)));
        written.push((format!("tables/{}.tex", table.name), render::latex(table)));
    }
    written.push(("tables.tex".to_owned(), render::latex_document(&legible)));
    written.extend(
        report.plots.iter().map(|plot| (format!("plots/{}.svg", plot.name), plot.svg.clone())),
    );
    remove_links_to_folders(folder)?;
    for (name, contents) in &written {
        files::replace(&folder.join(name), contents)?;
    }
    // A table of an earlier, fuller report must not outlive the runs that it came from.
    let is_current = |name: &String| written.iter().any(|(current, _)| current == name);
    derived_files()
        .filter(|name| !is_current(name))
        .try_for_each(|name| files::remove(&folder.join(name)))?;
    Ok(report)
}

/// The verdicts of several studies side by side, in the folder that holds them, named as given.
/// Returns their summary.
pub fn write_overview(folder: &Path, reports: &[(String, Report)]) -> Result<Table> {
    let verdicts = reports.iter().flat_map(|(_, report)| report.verdicts.iter().cloned());
    let verdicts = claims::in_order(verdicts.collect());
    let (claims, summary) = (claims::table(&verdicts), claims::side_by_side(&verdicts));
    for table in [&claims, &summary] {
        files::replace(&folder.join(format!("{}.csv", table.name)), render::csv(table)?)?;
    }
    let page = page::overview(reports, &summary, &verdicts, &claims.note);
    files::replace(&folder.join("report.html"), page).map(|()| summary)
}

/// Removes what reports may have written, and nothing else.
pub fn remove(folder: &Path) -> Result<()> {
    remove_links_to_folders(folder)?;
    files::remove(&folder.join(iohprofiler::FOLDER))?;
    derived_files().try_for_each(|name| files::remove(&folder.join(name)))
}

fn remove_links_to_folders(folder: &Path) -> std::io::Result<()> {
    ["tables", "plots"].iter().try_for_each(|name| files::remove_link(&folder.join(name)))
}

fn derived_files() -> impl Iterator<Item = String> {
    let tables = CSV_FILES.into_iter().flat_map(|name| {
        [format!("{name}.csv"), format!("tables/{name}.md"), format!("tables/{name}.tex")]
    });
    let plots = plots::NAMES.into_iter().map(|name| format!("plots/{name}.svg"));
    tables.chain(plots).chain(["report.html", "tables.tex"].map(str::to_owned))
}
