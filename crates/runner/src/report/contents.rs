//! What a report holds.

use anyhow::Result;
use itertools::Itertools;

use super::claims::{self, Verdict};
use super::factorial::{self, Factorial};
use super::plots::{self, Plot};
use super::tables::Overall;
use super::{Results, comparisons, findings, tables, tuning};
use crate::message::Message;
use crate::render::Table;
use crate::study::Analysis;

/// All that is said about one study.
pub struct Report {
    pub title: String,
    /// What was run, and on what.
    pub about: Vec<String>,
    /// Why the tables fall short of the study, if they do.
    pub warnings: Vec<Message>,
    /// The reader's warnings about the instances' files.
    pub(super) input_warnings: Vec<String>,
    pub verdicts: Vec<Verdict>,
    pub findings: Vec<String>,
    /// The first is the main one, which the terminal shows.
    pub tables: Vec<Table>,
    /// The first is the main one.
    pub(super) plots: Vec<Plot>,
}

impl Report {
    #[cfg(feature = "python")]
    pub fn main_plot(&self) -> Option<&str> {
        self.plots.first().map(|plot| plot.svg.as_str())
    }

    pub(super) fn new(results: &Results) -> Result<Self> {
        let is_factorial = results.study.analysis == Analysis::Factorial;
        let factorial = is_factorial.then(|| Factorial::new(results)).flatten();
        let mut tables = factorial.iter().flat_map(Factorial::tables).collect::<Vec<_>>();
        let overall = Overall::new(results);
        tables.extend([overall.table(results), tables::paper_layout(results, &overall)]);
        let winners = tuning::winners(results);
        tables.extend(tuning::tables(&winners));
        tables.push(tables::best_runs(results, &overall));
        if is_factorial {
            tables.extend([factorial::design_points(results), factorial::level_tests(results)]);
        } else {
            tables.extend(comparisons::tables(results));
        }
        tables.extend([
            tables::algorithms(results),
            tables::calls(results),
            tables::references(results),
            tables::summary(results),
        ]);
        let mut plots = factorial.as_ref().map(plots::effects).transpose()?.unwrap_or_default();
        plots.extend(plots::performance(results)?);
        if !is_factorial && let Some(diagram) = plots::critical_difference(results)? {
            plots.insert(plots.len().min(1), diagram);
        }
        Ok(Self {
            title: results.study.title().to_owned(),
            about: findings::about(results),
            warnings: findings::warnings(results),
            input_warnings: results
                .study
                .instances
                .iter()
                .flat_map(|it| it.warnings.clone())
                .unique()
                .collect(),
            verdicts: claims::judge(results, factorial.as_ref()),
            findings: (winners.iter().map(tuning::Winner::finding))
                .chain(findings::headlines(results, &overall, factorial.as_ref()))
                .collect(),
            tables,
            plots,
        })
    }
}
