//! How to read a network.

use std::path::PathBuf;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::Geometry;
use crate::choice::{Choice, choices};
use crate::message::{Message, message};
use crate::number::Decimal;
use crate::option::options;
use crate::rules;

/// What a network is read for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Purpose {
    /// The network is to be evaluated, so its costs are not read.
    Reliability,
    /// A design is to be chosen from its links, which must have costs.
    Design,
}

/// Reads nodes from a study file, where they are one name, one number, or a list of those.
fn names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let name = |value| match value {
        Value::String(name) => Ok(name),
        Value::Number(number) => Ok(number.to_string()),
        other => {
            Err(D::Error::custom(format!("{other} is no node; give names, as in [\"A\", \"B\"]")))
        }
    };
    match Value::deserialize(deserializer)? {
        Value::Array(values) if !values.is_empty() => values.into_iter().map(name).collect(),
        value => name(value).map(|name| vec![name]),
    }
}

/// What help says of an option that the reader can work out for itself.
const RECOGNISED: &str = "recognised by content";

options! {
    /// How to read a network. The command's flags and Python's keywords have the same names. What is
    /// left at its default is recognised from the content.
    #[derive(Deserialize)]
    #[serde(default, deny_unknown_fields)]
    pub struct Options {
        /// Give every link this reliability, such as 0.9 or 99.9%.
        #[serde(skip)]
        pub link_reliability: Option<f64> = rules::probability("R"),
        /// Give this reliability to the links that have none in the file.
        pub default_reliability: Option<f64> =
            rules::probability("R").conflicts(&["link_reliability"]),
        /// Give each link a reliability from its length: one cut a year in this many kilometres.
        pub km_per_cut: Option<f64> = rules::number("K")
            .requires("repair_hours")
            .conflicts(&["link_reliability", "default_reliability"]),
        /// The hours that it takes to repair a cut.
        pub repair_hours: Option<f64> = rules::number("H").requires("km_per_cut"),
        /// Keep the file's reliabilities, and work out only the missing ones from the lengths.
        pub keep_reliabilities: bool = rules::switch().requires("km_per_cut"),
        /// Cost every link at this price for each kilometre of its length.
        pub cost_per_km: Option<f64> = rules::number("PRICE").conflicts(&["cost_column"]),
        /// A link with no length of its own is this many times as long as the straight line.
        pub detour: Option<f64> = rules::number("FACTOR").by_default(1),
        /// The column or attribute that holds the links' lengths.
        pub length_column: Option<String> = rules::column(),
        /// The unit of the links' lengths, or else of x and y.
        pub length_unit: Option<LengthUnit> = rules::choice().by_default("as the file says"),
        /// The nodes that must stay joined, or with sources the sites, by name or label.
        #[serde(deserialize_with = "names")]
        pub terminals: Vec<String> = rules::nodes().by_default("all"),
        /// Judge each site by its way to any of these nodes. It implies `service`.
        #[serde(deserialize_with = "names")]
        pub sources: Vec<String> = rules::nodes(),
        /// Judge each site by its way to a source, with the node file's source, weight and target.
        pub service: bool = rules::switch(),
        /// Give every node this reliability, unless the node file gives it one.
        pub node_reliability: Option<f64> = rules::probability("R"),
        /// A table of the nodes: name, and any of reliability, terminal and coordinates.
        pub node_file: Option<PathBuf> = rules::table(),
        /// A table of what fails together: group, reliability, and two ends, a link, a node or a circle.
        pub risk_groups: Option<PathBuf> = rules::table(),
        /// The column (name or number) or attribute that holds costs.
        pub cost_column: Option<String> = rules::column().alias("cost_attribute"),
        /// The column or attribute that holds link reliabilities.
        pub reliability_column: Option<String> = rules::column().alias("reliability_attribute"),
        /// The column or attribute that holds probabilities of failure, or unavailabilities.
        pub failure_column: Option<String> = rules::column().conflicts(&["reliability_column"]),
        /// The column or attribute that marks links as already built.
        pub built_column: Option<String> = rules::column().alias("built_attribute"),
        /// The column that holds one end of each link.
        pub source_column: Option<String> = rules::column(),
        /// The column that holds the other end.
        pub target_column: Option<String> = rules::column(),
        /// Leave out the links that this column marks as out of service.
        pub in_service_column: Option<String> = rules::column(),
        /// Read each link as so many parallel links as this column gives.
        pub circuits_column: Option<String> = rules::column(),
        /// The column or attribute that holds the sites' names.
        pub name_column: Option<String> = rules::column(),
        /// The column or attribute that holds their x.
        pub x_column: Option<String> = rules::column().requires("y_column").conflicts(&["longitude_column"]),
        /// The one that holds their y.
        pub y_column: Option<String> = rules::column().requires("x_column"),
        /// The one that holds their longitude.
        pub longitude_column: Option<String> = rules::column().requires("latitude_column"),
        /// The one that holds their latitude.
        pub latitude_column: Option<String> = rules::column().requires("longitude_column"),
        /// Cost every link at its length, from the nodes' coordinates.
        pub distance_costs: bool = rules::switch().conflicts(&["cost_column"]),
        /// Offer every pair of nodes as a candidate; all links then cost their length.
        pub all_pairs: bool = rules::switch().conflicts(&["cost_column"]),
        /// Take all the file's links as already built, so that a design extends them.
        pub keep_existing: bool = rules::switch(),
        /// Design afresh: take no link as built, whatever the file says.
        pub ignore_built: bool = rules::switch().conflicts(&["keep_existing", "built_column"]),
        /// Leave out every link that is neither built nor required.
        pub built_only: bool = rules::switch().conflicts(&["ignore_built"]),
        /// Put this link in every design, and pay for it. Give its two ends or its id; may be repeated.
        #[serde(skip)]
        pub require: Vec<String> = rules::link(),
        /// Leave this link out. Give its two ends or its id; may be repeated.
        #[serde(deserialize_with = "names")]
        pub forbid: Vec<String> = rules::link(),
        /// Put each node that has no coordinates among its neighbours.
        pub place_missing: bool = rules::switch(),
        /// Whether coordinates are x and y, or longitude and latitude.
        pub coordinates: Option<Geometry> = rules::choice().by_default("as the file says"),
        /// The file's format.
        pub format: Option<Format> = rules::choice().by_default(RECOGNISED),
        /// The sheet of a workbook that holds the links.
        pub sheet: Option<String> = rules::text("NAME").by_default(RECOGNISED),
        /// The sheet that holds the nodes, or `none`.
        pub node_sheet: Option<String> = rules::text("NAME").by_default(RECOGNISED),
        /// The file's encoding, such as windows-1251.
        pub encoding: Option<String> = rules::text("NAME").by_default(RECOGNISED),
        /// What separates the cells of a table.
        pub delimiter: Option<Delimiter> = rules::choice().by_default(RECOGNISED),
        /// The decimal mark.
        pub decimal: Option<Decimal> = rules::choice().by_default(RECOGNISED),
        /// Whether an edge list's first row names its columns.
        pub header: Option<bool> = rules::yes_or_no().by_default(RECOGNISED),
        /// What a link that also stands in reverse means.
        pub both_directions: Option<BothDirections> =
            rules::choice().by_default("merge for arcs, if the two agree"),
        /// What names in an edge list that differ only in case or spacing mean.
        pub similar_names: Option<SimilarNames> = rules::choice(),
        /// What a 0 off the diagonal of a matrix means.
        pub matrix_zero: Option<MatrixZero> = rules::choice(),
        /// Whether a GeoJSON line is cut where it meets a point or another line on its way.
        pub split_lines: Option<bool> = rules::yes_or_no(),
        /// Join the ends of GeoJSON lines that are this near: metres, or the unit of a plane.
        pub snap: Option<f64> = rules::number("DISTANCE"),
    }
}

impl Options {
    pub(crate) fn asks_for_service(&self) -> bool {
        self.service || !self.sources.is_empty()
    }

    /// The columns that were chosen for the two coordinates of this kind.
    pub(crate) fn chosen_axes(&self, geometry: Geometry) -> Option<[&str; 2]> {
        let [first, second] = match geometry {
            Geometry::Plane => [&self.x_column, &self.y_column],
            Geometry::Globe => [&self.longitude_column, &self.latitude_column],
        };
        Some([first.as_deref()?, second.as_deref()?])
    }

    pub(crate) fn has_chosen_axes(&self) -> bool {
        self.x_column.is_some() || self.longitude_column.is_some()
    }

    /// Refuses what cannot be read at all. Study files and programs may combine more options than
    /// the fronts allow, and then the stronger one counts.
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
        if self.x_column.is_some() != self.y_column.is_some()
            || self.longitude_column.is_some() != self.latitude_column.is_some()
        {
            return Err(message!(
                "give both --x-column and --y-column, or both --longitude-column and --latitude-column"
            ));
        }
        if let Some(wrong) = self.node_reliability.filter(|it| !(0.0..=1.0).contains(it)) {
            return Err(message!(
                "--node-reliability is {}; it must be from 0 to 1, such as 0.999",
                wrong
            ));
        }
        if self.snap.is_some_and(|distance| !(0.0..f64::INFINITY).contains(&distance)) {
            return Err(message!("--snap must be a distance of 0 or more, such as 50"));
        }
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        if let Some(wrong) = self.cost_per_km.filter(|&price| !is_positive(price)) {
            return Err(message!("--cost-per-km is {}; it must be above 0, such as 12000", wrong));
        }
        if let Some(wrong) = self.detour.filter(|it| !(1.0..f64::INFINITY).contains(it)) {
            return Err(message!("--detour is {}; it must be 1 or more, such as 1.3", wrong));
        }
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

choices! {
    /// A format of network files.
    pub enum Format {
        /// A table with a row for each link.
        Edges = "edges",
        /// A full or triangular matrix of costs.
        Matrix = "matrix",
        /// GML.
        Gml = "gml",
        /// GraphML.
        Graphml = "graphml",
        /// SNDlib's native or XML format.
        Sndlib = "sndlib",
        /// TSPLIB.
        Tsplib = "tsplib",
        /// Node-link JSON or GeoJSON.
        Json = "json",
    }
}

choices! {
    /// What separates the cells of a table. The rarer ones come first.
    pub enum Delimiter {
        /// A tab.
        Tab = "tab",
        /// `;`
        Semicolon = "semicolon",
        /// `|`
        Bar = "bar",
        /// `,`
        Comma = "comma",
        /// Any run of spaces and tabs.
        Space = "space",
    }
}

choices! {
    /// A unit of length.
    pub enum LengthUnit {
        /// Kilometres.
        Kilometre = "km",
        /// Metres.
        Metre = "m",
        /// Statute miles.
        Mile = "mi",
        /// Feet.
        Foot = "ft",
    }
}

impl LengthUnit {
    pub(crate) const fn kilometres(self) -> f64 {
        match self {
            Self::Kilometre => 1.0,
            Self::Metre => 1e-3,
            Self::Mile => 1.609_344,
            Self::Foot => 0.000_304_8,
        }
    }

    /// The unit of so many kilometres. A survey foot counts as a foot.
    pub(crate) fn worth(kilometres: f64) -> Option<Self> {
        let mut units = Self::named().into_iter().map(|(_, unit)| unit);
        units.find(|unit| (kilometres / unit.kilometres() - 1.0).abs() < 1e-4)
    }
}

choices! {
    /// What a link listed in both directions means.
    pub enum BothDirections {
        /// One link.
        Merge = "merge",
        /// Two links, which fail independently.
        Parallel = "parallel",
    }
}

choices! {
    /// What a 0 off the diagonal of a matrix means.
    pub enum MatrixZero {
        /// There is no link.
        Absent = "absent",
        /// The link costs nothing.
        Free = "free",
    }
}

choices! {
    /// What names in an edge list that differ only in case or spacing mean.
    pub enum SimilarNames {
        /// One node, spelled as it is first.
        Merge = "merge",
        /// Different nodes.
        Distinct = "distinct",
    }
}
