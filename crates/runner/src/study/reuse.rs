//! Runs that several studies of one command share, such as NCE's under both protocols.

use std::collections::HashMap;

use super::journal::Records;
use super::{Loaded, Record, Run, Study, run};

/// All that a built-in algorithm's run depends on. The seed covers its name and its parameters.
type Identity = (u64, &'static str, u64, String);

#[derive(Default)]
pub struct MadeRuns(HashMap<Identity, Record>);

impl MadeRuns {
    pub fn add(&mut self, study: &Study, records: &Records) {
        self.0.extend(
            records
                .iter()
                .filter_map(|(&run, record)| Some((identity(study, run)?, record.clone()))),
        );
    }

    /// The record that `run` would give, if it has been made already.
    pub(super) fn find(&self, loaded: &Loaded, run: Run) -> Option<Record> {
        if self.0.is_empty() {
            return None;
        }
        let (record, configuration) =
            (self.0.get(&identity(&loaded.study, run)?)?, &loaded.study.algorithms[run.algorithm]);
        (record.revision == configuration.revision(&loaded.options.registry))
            .then(|| Record { algorithm: configuration.label.clone(), ..record.clone() })
    }
}

fn identity(study: &Study, run: Run) -> Option<Identity> {
    let (instance, configuration) =
        (&study.instances[run.instance], &study.algorithms[run.algorithm]);
    configuration.is_registered().then(|| {
        let problem = format!("{} {:?}", instance.sha256, instance.reference);
        (study.seed_of(run), configuration.acceptance.name(), run::budget(study, run), problem)
    })
}
