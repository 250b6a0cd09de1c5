//! How to read a network file: flags on the command line, keys in a study file.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;

use super::Geometry;
use crate::message::{Message, message};
use crate::number::Decimal;

/// What a network is read for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Purpose {
    /// To evaluate it. Costs are not read.
    Reliability,
    /// To choose among its links, which must have costs.
    Design,
}

/// The contents of files that are only in memory, by the paths that messages give them.
pub type HeldFiles = Arc<HashMap<PathBuf, Vec<u8>>>;

/// The command's flags for reading a file, by the same names. What is left at its default is
/// recognised from the content.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The reliability of every link, whatever the file says.
    #[serde(skip)]
    pub link_reliability: Option<f64>,
    /// The reliability of the links that have none in the file.
    pub default_reliability: Option<f64>,
    /// With `repair_hours`, gives every link a reliability from its length: the kilometres of link
    /// that have one cut a year.
    pub km_per_cut: Option<f64>,
    /// The hours that it takes to repair a cut.
    pub repair_hours: Option<f64>,
    /// The nodes that must stay joined, by name or by label. An entry may list several, with commas.
    #[serde(skip)]
    pub terminals: Vec<String>,
    /// The reliability of each node that `node_file` gives none.
    #[serde(skip)]
    pub node_reliability: Option<f64>,
    /// A table of the nodes' names, with any of `reliability`, `terminal` and coordinates.
    #[serde(skip)]
    pub node_file: Option<PathBuf>,
    /// A table of `group`, `reliability`, `source` and `target`.
    #[serde(skip)]
    pub risk_groups: Option<PathBuf>,
    /// The column, by name or by number from 1, or the attribute that holds costs.
    pub cost_column: Option<String>,
    /// The same for reliabilities.
    pub reliability_column: Option<String>,
    /// The same for probabilities of failure, in place of reliabilities.
    pub failure_column: Option<String>,
    /// The same for the mark of a built link.
    pub built_column: Option<String>,
    /// The column that holds one end of each link.
    pub source_column: Option<String>,
    /// The column that holds the other end.
    pub target_column: Option<String>,
    /// Whether each link costs its length.
    pub distance_costs: bool,
    /// Whether every pair of nodes is a candidate, at its length.
    pub all_pairs: bool,
    /// Whether all the file's links count as built.
    pub keep_existing: bool,
    /// Whether none of them does, whatever the file says.
    pub ignore_built: bool,
    /// Whether a node without coordinates is put among its neighbours.
    pub place_missing: bool,
    /// What the coordinates mean, whatever the file says.
    pub coordinates: Option<Geometry>,
    /// The file's format.
    pub format: Option<Format>,
    /// The sheet of a workbook that holds the links.
    pub sheet: Option<String>,
    /// The one that holds the nodes, or `none`.
    pub node_sheet: Option<String>,
    /// The file's encoding, such as `windows-1251`.
    pub encoding: Option<String>,
    /// What separates the cells of a table.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// Whether an edge list's first row names its columns.
    pub header: Option<bool>,
    /// What a link listed in both directions means.
    pub both_directions: Option<BothDirections>,
    /// What names in an edge list that differ only in case or spacing mean.
    pub similar_names: Option<SimilarNames>,
    /// What a 0 off the diagonal of a matrix means.
    pub matrix_zero: Option<MatrixZero>,
    /// Whether a GeoJSON line is cut where it meets a point or another line on its way.
    pub split_lines: Option<bool>,
    /// How near the ends of GeoJSON lines must be to meet: in metres, or in the unit of a plane.
    pub snap: Option<f64>,
    /// What stands in for files on the disk.
    #[serde(skip)]
    pub(crate) held: HeldFiles,
}

impl Options {
    /// A study file or a program can say what the command's flags cannot.
    pub(crate) fn check(&self) -> Result<(), Message> {
        if self.keep_existing && self.ignore_built {
            return Err(message!(
                "--keep-existing and --ignore-built contradict each other; leave one out"
            ));
        }
        if self.reliability_column.is_some() && self.failure_column.is_some() {
            return Err(message!(
                "--reliability-column and --failure-column give one value; leave one out"
            ));
        }
        if self.snap.is_some_and(|distance| !(0.0..f64::INFINITY).contains(&distance)) {
            return Err(message!("--snap must be a distance of 0 or more, such as 50"));
        }
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        match (self.km_per_cut, self.repair_hours, self.link_reliability) {
            (None, None, _) => Ok(()),
            (Some(km), Some(hours), None) if is_positive(km) && is_positive(hours) => Ok(()),
            (.., Some(_)) => {
                Err(message!("--km-per-cut and --link-reliability give one value; leave one out"))
            }
            _ => Err(message!(
                "--km-per-cut and --repair-hours go together, each above 0, such as 450 and \
                     24"
            )),
        }
    }
}

/// A format of network files.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// A table with a row for each link.
    Edges,
    /// A full or triangular matrix of costs.
    Matrix,
    /// GML.
    Gml,
    /// GraphML.
    Graphml,
    /// SNDlib's native or XML format.
    Sndlib,
    /// TSPLIB.
    Tsplib,
    /// Node-link JSON or GeoJSON.
    Json,
}

impl Format {
    pub(crate) const NAMED: [(&str, Self); 7] = [
        ("edges", Self::Edges),
        ("matrix", Self::Matrix),
        ("gml", Self::Gml),
        ("graphml", Self::Graphml),
        ("sndlib", Self::Sndlib),
        ("tsplib", Self::Tsplib),
        ("json", Self::Json),
    ];
}

/// What separates the cells of a table.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Delimiter {
    /// A tab.
    Tab,
    /// `;`
    Semicolon,
    /// `|`
    Bar,
    /// `,`
    Comma,
    /// Any run of spaces and tabs.
    Space,
}

impl Delimiter {
    /// The rarer ones first.
    pub(crate) const NAMED: [(&str, Self); 5] = [
        ("tab", Self::Tab),
        ("semicolon", Self::Semicolon),
        ("bar", Self::Bar),
        ("comma", Self::Comma),
        ("space", Self::Space),
    ];
}

/// What a link listed in both directions means.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BothDirections {
    /// One link.
    Merge,
    /// Two links, which fail independently.
    Parallel,
}

impl BothDirections {
    pub(crate) const NAMED: [(&str, Self); 2] =
        [("merge", Self::Merge), ("parallel", Self::Parallel)];
}

/// What a 0 off the diagonal of a matrix means.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MatrixZero {
    /// There is no link.
    Absent,
    /// The link costs nothing.
    Free,
}

impl MatrixZero {
    pub(crate) const NAMED: [(&str, Self); 2] = [("absent", Self::Absent), ("free", Self::Free)];
}

/// What names in an edge list that differ only in case or spacing mean.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SimilarNames {
    /// One node, spelled as it is first.
    Merge,
    /// Different nodes.
    Distinct,
}

impl SimilarNames {
    pub(crate) const NAMED: [(&str, Self); 2] =
        [("merge", Self::Merge), ("distinct", Self::Distinct)];
}
