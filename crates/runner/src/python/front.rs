//! The front for a script, which keeps what a terminal would show.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use indicatif::ProgressBar;
use serde_json::{Map, Value, json};

use crate::cli::front::Front;
use crate::instance::HeldFiles;
use crate::render::{Cell, Table};
use crate::report::{self, Report, Results};
use crate::study::StudyOptions;
use crate::study::folder::Folder;
use crate::tasks::answers::Answer;

pub struct Script {
    pub options: StudyOptions,
    pub held: HeldFiles,
    pub kept: Mutex<Kept>,
}

#[derive(Default)]
pub struct Kept {
    pub answer: Option<Arc<dyn Answer>>,
    pub text: String,
    pub notes: Vec<String>,
    pub folder: Option<PathBuf>,
    /// A study's findings and tables, as JSON.
    pub report: Option<String>,
}

impl Script {
    pub fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Front for Script {
    fn study_options(&self) -> &StudyOptions {
        &self.options
    }

    fn held_files(&self) -> HeldFiles {
        self.held.clone()
    }

    fn catch_interrupt(&self) -> Result<Arc<AtomicBool>> {
        Ok(self.options.interrupt.clone().unwrap_or_default())
    }

    fn print(&self, text: &str) -> Result<()> {
        self.kept().text += text;
        Ok(())
    }

    fn show(&self, answer: Arc<dyn Answer>, _as_json: bool) -> Result<()> {
        self.kept().answer = Some(answer);
        Ok(())
    }

    fn finished(&self, folder: &Folder, report: Option<&Report>) {
        let report = report.map(|report| {
            let results = Results::new(&folder.stored);
            let runs = report::runs_table(&results, &results.runs);
            let tables = report.tables.iter().chain([&runs]);
            let tables: Map<_, _> = tables.map(|it| (it.name.to_owned(), table_json(it))).collect();
            json!({ "findings": report.findings, "tables": tables, "picture": report.main_plot() })
        });
        let mut kept = self.kept();
        (kept.folder, kept.report) =
            (Some(folder.lock.path.clone()), report.map(|it| it.to_string()));
    }

    fn status(&self, _text: &str) {}

    fn note(&self, text: &str) {
        self.kept().notes.push(text.to_owned());
    }

    fn warning(&self, text: &str) {
        self.note(text);
    }

    fn draw(&self, bar: ProgressBar) -> ProgressBar {
        bar
    }
}

fn table_json(table: &Table) -> Value {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => Value::from(text.as_ref()),
        Cell::Count(count) => Value::from(*count),
        Cell::Given(value) | Cell::Computed(value) | Cell::Flattered(value) => Value::from(*value),
        Cell::Empty => Value::Null,
    };
    let columns: Value = table.columns.iter().map(|column| column.full_name()).collect();
    let rows: Value =
        table.rows.iter().map(|row| row.iter().map(cell).collect::<Value>()).collect();
    json!({ "columns": columns, "rows": rows })
}
