//! The flags that say how to read a network file.

use std::path::{Path, PathBuf};

use super::front::Front;
use super::values::choice;
use crate::instance::{
    BothDirections, Delimiter, Format, Geometry, MatrixZero, Options, SimilarNames,
};
use crate::number::{Decimal, probability_argument};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub struct ReadFlags {
    /// Give every link this reliability, such as 0.9 or 99.9%
    #[arg(
        long,
        value_name = "R",
        value_parser = probability_argument,
        allow_negative_numbers = true
    )]
    link_reliability: Option<f64>,
    /// Give this reliability to the links that have none in the file
    #[arg(
        long,
        value_name = "R",
        value_parser = probability_argument,
        conflicts_with = "link_reliability"
    )]
    default_reliability: Option<f64>,
    /// Give each link a reliability from its length: one cut a year in this many kilometres
    #[arg(long, value_name = "K", requires = "repair_hours", conflicts_with_all = ["link_reliability", "default_reliability", "reliability_column", "failure_column"])]
    km_per_cut: Option<f64>,
    /// The hours that it takes to repair a cut
    #[arg(long, value_name = "H", requires = "km_per_cut")]
    repair_hours: Option<f64>,
    /// The nodes that must stay joined, by name or label [default: all]
    #[arg(long, value_name = "A,B,C")]
    terminals: Vec<String>,
    /// Give every node this reliability, unless the node file gives it one
    #[arg(long, value_name = "R", value_parser = probability_argument)]
    node_reliability: Option<f64>,
    /// A table of the nodes: name, and any of reliability, terminal and coordinates
    #[arg(long, value_name = "FILE")]
    node_file: Option<PathBuf>,
    /// A table of links that fail together: group, reliability, source, target
    #[arg(long, value_name = "FILE")]
    risk_groups: Option<PathBuf>,
    /// The column (name or number) or attribute that holds costs
    #[arg(long, value_name = "NAME", visible_alias = "cost-attribute")]
    cost_column: Option<String>,
    /// The column or attribute that holds link reliabilities
    #[arg(long, value_name = "NAME", visible_alias = "reliability-attribute")]
    reliability_column: Option<String>,
    /// The column or attribute that holds probabilities of failure, or unavailabilities
    #[arg(long, value_name = "NAME", conflicts_with = "reliability_column")]
    failure_column: Option<String>,
    /// The column or attribute that marks links as already built
    #[arg(long, value_name = "NAME", visible_alias = "built-attribute")]
    built_column: Option<String>,
    /// The column that holds one end of each link
    #[arg(long, value_name = "NAME")]
    source_column: Option<String>,
    /// The column that holds the other end
    #[arg(long, value_name = "NAME")]
    target_column: Option<String>,
    /// Cost every link at its length, from the nodes' coordinates
    #[arg(long, conflicts_with = "cost_column")]
    distance_costs: bool,
    /// Offer every pair of nodes as a candidate; all links then cost their length
    #[arg(long, conflicts_with = "cost_column")]
    all_pairs: bool,
    /// Take all the file's links as already built, as for extending it with --all-pairs
    #[arg(long)]
    keep_existing: bool,
    /// Design afresh: take no link as built, whatever the file says
    #[arg(long, conflicts_with_all = ["keep_existing", "built_column"])]
    ignore_built: bool,
    /// Put each node that has no coordinates among its neighbours
    #[arg(long)]
    place_missing: bool,
    /// Whether coordinates are x and y, or longitude and latitude [default: as the file says]
    #[arg(long, value_parser = choice(Geometry::NAMED))]
    coordinates: Option<Geometry>,
    /// The file's format [default: recognised by content]
    #[arg(long, value_parser = choice(Format::NAMED))]
    format: Option<Format>,
    /// The sheet of a workbook that holds the links [default: recognised by content]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The sheet that holds the nodes, or `none` [default: recognised by content]
    #[arg(long, value_name = "NAME")]
    node_sheet: Option<String>,
    /// The file's encoding, such as windows-1251 [default: recognised by content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates the cells of a table [default: recognised by content]
    #[arg(long, value_parser = choice(Delimiter::NAMED))]
    delimiter: Option<Delimiter>,
    /// The decimal mark [default: recognised by content]
    #[arg(long, value_parser = choice(Decimal::NAMED))]
    decimal: Option<Decimal>,
    /// Whether an edge list's first row names its columns [default: recognised by content]
    #[arg(
        long,
        value_name = "yes|no",
        value_parser = clap::builder::BoolishValueParser::new(),
        hide_possible_values = true
    )]
    header: Option<bool>,
    /// What a link that also stands in reverse means [default: merge for arcs, if the two agree]
    #[arg(long, value_parser = choice(BothDirections::NAMED))]
    both_directions: Option<BothDirections>,
    /// What names in an edge list that differ only in case or spacing mean
    #[arg(long, value_parser = choice(SimilarNames::NAMED))]
    similar_names: Option<SimilarNames>,
    /// What a 0 off the diagonal of a matrix means
    #[arg(long, value_parser = choice(MatrixZero::NAMED))]
    matrix_zero: Option<MatrixZero>,
    /// Whether a GeoJSON line is cut where it meets a point or another line on its way
    #[arg(
        long,
        value_name = "yes|no",
        value_parser = clap::builder::BoolishValueParser::new(),
        hide_possible_values = true
    )]
    split_lines: Option<bool>,
    /// Join the ends of GeoJSON lines that are this near: metres, or the unit of a plane
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    snap: Option<f64>,
}

impl ReadFlags {
    /// The network's file, and those that the flags name.
    pub fn inputs<'a>(&'a self, file: &'a Path) -> Vec<&'a Path> {
        [Some(file), self.node_file.as_deref(), self.risk_groups.as_deref()]
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn options(&self, front: &dyn Front) -> Options {
        Options {
            link_reliability: self.link_reliability,
            default_reliability: self.default_reliability,
            km_per_cut: self.km_per_cut,
            repair_hours: self.repair_hours,
            terminals: self.terminals.clone(),
            node_reliability: self.node_reliability,
            node_file: self.node_file.clone(),
            risk_groups: self.risk_groups.clone(),
            cost_column: self.cost_column.clone(),
            reliability_column: self.reliability_column.clone(),
            failure_column: self.failure_column.clone(),
            built_column: self.built_column.clone(),
            source_column: self.source_column.clone(),
            target_column: self.target_column.clone(),
            distance_costs: self.distance_costs,
            all_pairs: self.all_pairs,
            keep_existing: self.keep_existing,
            ignore_built: self.ignore_built,
            place_missing: self.place_missing,
            coordinates: self.coordinates,
            format: self.format,
            sheet: self.sheet.clone(),
            node_sheet: self.node_sheet.clone(),
            encoding: self.encoding.clone(),
            delimiter: self.delimiter,
            decimal: self.decimal,
            header: self.header,
            both_directions: self.both_directions,
            similar_names: self.similar_names,
            matrix_zero: self.matrix_zero,
            split_lines: self.split_lines,
            snap: self.snap,
            held: front.held_files(),
        }
    }
}
