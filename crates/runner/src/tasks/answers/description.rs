//! A network as it was read.

use std::sync::Arc;

use anyhow::Result;
use serde_json::Value;

use super::output::Interrupt;
use super::{Answer, FileKind, Files};
use crate::instance::Instance;
use crate::render::{Map, MapMarks};
use crate::text::counted;

pub struct Described(pub Arc<Instance>);

impl Answer for Described {
    fn text(&self) -> String {
        let (nodes, links) = (self.0.nodes.len(), self.0.network.links().len());
        format!("{} and {}", counted(nodes, "node"), counted(links, "link"))
    }

    /// What was inferred, by option.
    fn json(&self) -> Value {
        self.0.inferred.iter().map(|it| (it.name.clone(), Value::from(it.value.clone()))).collect()
    }

    fn instance(&self) -> &Instance {
        &self.0
    }
}

impl Files for Described {
    fn kinds(&self) -> &'static [FileKind] {
        &[FileKind::Json, FileKind::Svg]
    }

    fn file(&self, kind: FileKind, _: &Interrupt) -> Result<String> {
        Ok(match kind {
            FileKind::Json => self.0.to_json(),
            _ => Map::of_whole(&self.0).svg(
                &self.0.all_links(),
                &MapMarks::default(),
                &[&self.text()],
            ),
        })
    }
}
