//! A study file's `[tuning]`.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;
use toml::Spanned;

use super::instances::{Collector, Draw, InstanceTable};
use super::values::whole;
use crate::error::Fault;
use crate::study::training::{DEFAULT_RUNS, FEWEST_RUNS, MOST_RUNS, Training};
use crate::study::{Configuration, Evaluations, Loaded, instance};

const NOTHING_TO_DRAW: &str = "tuning needs training instances, and netrel can draw none like the study's \
                               own; list some in a [tuning] table, as in instances = [{ file = \
                               \"other.csv\", target = 0.95 }]";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TuningTable {
    runs: Option<Spanned<i64>>,
    instances: Option<Vec<Spanned<InstanceTable>>>,
}

/// Settles which algorithms are tuned, and on what. `tests` are the study's own instances.
pub(super) fn resolve(
    table: Option<&Spanned<TuningTable>>,
    tests: &[Spanned<InstanceTable>],
    (path, text): (&Path, &str),
    evaluations: Evaluations,
    loaded: &mut Loaded,
) -> Result<(), Fault> {
    let at_table =
        |message| Fault { offset: table.map(|it| it.span().start), ..Fault::overall(message) };
    let has_ranges = loaded.study.algorithms.iter().any(Configuration::is_tuned);
    if loaded.options.tune.is_some() || table.is_some() && !has_ranges {
        loaded.take_declared_ranges().map_err(at_table)?;
    } else if !has_ranges {
        return Ok(());
    }
    let keys = table.map(Spanned::get_ref);
    let runs = keys.map(|it| whole("runs", &it.runs, FEWEST_RUNS as i64, MOST_RUNS as i64));
    let runs = loaded.options.tune.or(runs.transpose()?.flatten()).unwrap_or(DEFAULT_RUNS);
    let (tables, draw) = match keys.and_then(|it| it.instances.as_deref()) {
        Some([]) => {
            return Err(at_table(
                "the list of training instances is empty; add some, or leave it out".into(),
            ));
        }
        Some(tables) => (tables, Draw::Numbered(0)),
        None => (tests, Draw::ForTraining),
    };
    let mut collector = Collector::new(path, evaluations, draw);
    collector.add_tables(tables)?;
    let Collector { instances, cases, notes, .. } = collector;
    if instances.is_empty() {
        return Err(at_table(NOTHING_TO_DRAW.into()));
    }
    loaded.notes.extend(notes);
    loaded.set_training(Training { runs, instances, cases }).map_err(at_table)?;
    // These tables mean the same wherever a copy of them stands.
    let can_move = loaded.study.draw == 0 && tests.iter().all(|it| it.get_ref().is_drawn());
    let file = toml::from_str::<Value>(text).ok().filter(|_| can_move);
    loaded.study.instance_keys =
        instance::keys(evaluations, file.map(|it| it["instances"].clone()));
    Ok(())
}
