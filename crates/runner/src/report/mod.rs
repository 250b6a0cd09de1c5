//! Tables, plots and verdicts, worked out from stored records alone.

pub mod claims;
mod comparisons;
mod contents;
mod factorial;
mod findings;
pub mod iohprofiler;
mod measures;
mod overview;
mod page;
mod plots;
mod results;
mod runs;
mod standing;
mod tables;
mod tuning;

use std::path::Path;

use anyhow::Result;

use crate::files;
use crate::render;
use crate::study::folder::Stored;
use crate::study::{file, races};
pub use contents::Report;
pub use results::Results;
pub use runs::table as runs_table;
pub use tuning::runs_table as tuning_table;

/// The stems of all the CSV files that a report can write.
const CSV_FILES: [&str; 18] = [
    "runs",
    "summary",
    "table",
    "overall",
    "best",
    "calls",
    "algorithms",
    "references",
    "design_points",
    "anova",
    "anova_blocked",
    "duncan",
    "wilcoxon",
    "wilcoxon_matrices",
    "wilcoxon_evaluations",
    "wilcoxon_levels",
    "friedman",
    "claims",
];

/// The same for a tuned study. In a folder without races, files of these names are the user's own.
const TUNING_CSV_FILES: [&str; 3] = ["winners", "races", "tuning"];
const TUNED_STUDY: &str = "tuned.toml";

/// Writes everything that derives from the records in `folder`, each file in one step.
pub fn write(folder: &Path, stored: &Stored) -> Result<Report> {
    let results = Results::new(stored);
    let report = Report::new(&results)?;
    let claims = claims::table(&report.verdicts);
    let mut written = vec![("report.html".to_owned(), page::study(&report, &claims.note))];
    written.push(("runs.csv".to_owned(), runs::csv(&results)?));
    if results.study.algorithms.iter().any(|it| it.race().is_some()) {
        written.push((TUNED_STUDY.to_owned(), file::writing::tuned_study(&results.study)?));
    }
    let tuning = tuning_table(folder, &results)?;
    for table in report.tables.iter().chain([&claims]).chain(&tuning) {
        debug_assert!(CSV_FILES.contains(&table.name) || TUNING_CSV_FILES.contains(&table.name));
        written.push((format!("{}.csv", table.name), render::csv(table)?));
    }
    let legible: Vec<_> =
        [&claims].into_iter().chain(&report.tables).filter(|table| table.is_legible()).collect();
    for table in &legible {
        written.push((format!("tables/{}.md", table.name), render::markdown(table)));
        written.push((format!("tables/{}.tex", table.name), render::latex(table)));
    }
    written.push(("tables.tex".to_owned(), render::latex_document(&legible)));
    for plot in &report.plots {
        written.push((format!("plots/{}.svg", plot.name), plot.svg.clone()));
        written.push((format!("plots/{}.csv", plot.name), render::csv(&plot.numbers)?));
    }
    remove_links_to_folders(folder)?;
    for (name, contents) in &written {
        files::replace(&folder.join(name), contents)?;
    }
    // A table of an earlier, fuller report must not outlive the runs that it came from.
    let is_current = |name: &String| written.iter().any(|(current, _)| current == name);
    derived_files(folder)
        .filter(|name| !is_current(name))
        .try_for_each(|name| files::remove(&folder.join(name)))?;
    Ok(report)
}

/// The verdicts of several studies side by side, in the folder that holds them, named as given.
/// Returns them as text.
pub fn write_overview(folder: &Path, reports: &[(String, Report)]) -> Result<String> {
    let verdicts = reports.iter().flat_map(|(_, report)| report.verdicts.iter().cloned());
    let verdicts = claims::in_order(verdicts.collect());
    let by_claim = claims::by_claim(&verdicts);
    let (claims, summary) = (claims::table(&verdicts), claims::side_by_side(&by_claim));
    for table in [&claims, &summary] {
        files::replace(&folder.join(format!("{}.csv", table.name)), render::csv(table)?)?;
    }
    let page = overview::html(reports, &by_claim, &claims.note);
    files::replace(&folder.join("report.html"), page).map(|()| overview::text(&by_claim))
}

/// Removes what reports may have written, and nothing else.
pub fn remove(folder: &Path) -> Result<()> {
    remove_links_to_folders(folder)?;
    files::remove(&folder.join(iohprofiler::FOLDER))?;
    // A report leaves this file when its study is no longer tuned, since it may be what was run.
    let tuned_study = races::exist_in(folder).then(|| TUNED_STUDY.to_owned());
    derived_files(folder).chain(tuned_study).try_for_each(|name| files::remove(&folder.join(name)))
}

fn remove_links_to_folders(folder: &Path) -> std::io::Result<()> {
    ["tables", "plots"].iter().try_for_each(|name| files::remove_link(&folder.join(name)))
}

fn derived_files(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let of_tuning = races::exist_in(folder).then_some(TUNING_CSV_FILES).into_iter().flatten();
    let tables = CSV_FILES.into_iter().chain(of_tuning).flat_map(|name| {
        [format!("{name}.csv"), format!("tables/{name}.md"), format!("tables/{name}.tex")]
    });
    let plots = plots::NAMES
        .into_iter()
        .flat_map(|name| ["svg", "csv"].map(|it| format!("plots/{name}.{it}")));
    tables.chain(plots).chain(["report.html", "tables.tex"].map(str::to_owned))
}
