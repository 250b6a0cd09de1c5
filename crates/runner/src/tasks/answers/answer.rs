//! What all answers have in common.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use itertools::Itertools;
use serde_json::Value;

use crate::instance::Instance;

pub trait Answer: Send + Sync {
    fn text(&self) -> String;

    fn json(&self) -> Value;

    /// As `--json` prints it.
    fn json_text(&self) -> Result<String> {
        Ok(serde_json::to_string_pretty(&self.json())? + "\n")
    }

    #[cfg_attr(not(feature = "python"), expect(dead_code))]
    fn instance(&self) -> &Instance;

    /// A frontier's designs.
    #[cfg_attr(not(feature = "python"), expect(dead_code))]
    fn parts(&self) -> Vec<Arc<dyn Answer>> {
        Vec::new()
    }

    /// The kinds of file that it can be written as.
    #[cfg_attr(not(feature = "python"), expect(dead_code))]
    fn kinds(&self) -> &'static [Kind];

    /// `kind` is one of those.
    fn file(&self, kind: Kind) -> Result<String>;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Csv,
    Graphml,
    Json,
    Geojson,
    Svg,
    Html,
}

impl Kind {
    /// Tells the kind from the ending of the name.
    pub fn of(path: &Path, kinds: &[Self]) -> Result<Self, String> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        kinds.iter().copied().find(|kind| kind.ending() == ending).ok_or_else(|| {
            let mut endings = kinds.iter().map(|kind| format!(".{}", kind.ending()));
            let last = endings.next_back().unwrap_or_default();
            match endings.join(", ").as_str() {
                "" => format!("its name must end in {last}"),
                others => format!("its name must end in {others} or {last}"),
            }
        })
    }

    fn ending(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Graphml => "graphml",
            Self::Json => "json",
            Self::Geojson => "geojson",
            Self::Svg => "svg",
            Self::Html => "html",
        }
    }
}

/// Where a search's answer comes from.
#[derive(Clone)]
pub struct Source {
    /// The name of the network's file.
    pub name: String,
    pub seed: u64,
    /// The flag that Ctrl-C sets.
    pub interrupt: Arc<AtomicBool>,
    /// Whether it was set during the search.
    pub interrupted: bool,
    pub seconds: f64,
}
