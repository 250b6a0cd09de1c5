//! The files that `solve --out` writes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use netrel_algorithms::Found;

use crate::error::Error;
use crate::files;
use crate::formats::Topology;
use crate::formats::write::{self, Reliabilities};

#[derive(Clone)]
pub struct Output {
    path: PathBuf,
    kind: OutputKind,
}

#[derive(Clone, Copy)]
enum OutputKind {
    Csv,
    Graphml,
    NodeLink,
    Geojson,
    Svg,
}

impl Output {
    pub fn argument(text: &str) -> Result<Self, &'static str> {
        let path = PathBuf::from(text);
        let kind =
            match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref()
            {
                Some("csv") => OutputKind::Csv,
                Some("graphml") => OutputKind::Graphml,
                Some("json") => OutputKind::NodeLink,
                Some("geojson") => OutputKind::Geojson,
                Some("svg") => OutputKind::Svg,
                _ => return Err("its name must end in .csv, .graphml, .json, .geojson or .svg"),
            };
        Ok(Self { path: files::behind_links(&path), kind })
    }

    /// Finds out before the search, not after it, whether the design can be written.
    pub fn check(&self, input: &Path) -> Result<(), Error> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::in_file(
                &self.path,
                format!("cannot write the design here: {cause}; choose another place with --out"),
            )
        };
        if files::is_same(&self.path, input) {
            return Err(refuse(&"it is the input file"));
        }
        if !files::folder_of(&self.path).is_dir() {
            return Err(refuse(&"its folder does not exist"));
        }
        if self.path.is_dir() {
            return Err(refuse(&"it is a folder"));
        }
        tempfile::tempfile_in(files::folder_of(&self.path))
            .map(drop)
            .map_err(|error| refuse(&error.kind()))
    }

    pub fn write(&self, topology: &Topology, design: &Found, caption: &str) -> Result<()> {
        let contents = match self.kind {
            OutputKind::Csv => write::edge_list(topology, &design.links, Reliabilities::Written)?,
            OutputKind::Graphml => write::graphml(topology, &design.links),
            OutputKind::NodeLink => write::node_link(topology, &design.links),
            OutputKind::Geojson => write::geojson(topology, &design.links),
            OutputKind::Svg => write::svg(topology, &design.links, caption),
        };
        files::replace(&self.path, contents)
    }
}
