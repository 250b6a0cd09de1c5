//! How to read a network file: flags on the command line, keys in a study file.

use clap::{Args, ValueEnum};
use serde::Deserialize;

use super::number::{Decimal, probability_argument};

/// Whether the links must have costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Reliability,
    Design,
}

#[derive(Args, Clone, Debug, Default, Deserialize)]
#[command(next_help_heading = "Reading the file")]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// Give every link this reliability, such as 0.9 or 99.9%
    #[arg(
        long,
        value_name = "R",
        value_parser = probability_argument,
        allow_negative_numbers = true
    )]
    #[serde(skip)]
    pub link_reliability: Option<f64>,
    /// Give this reliability to the links that have none in the file
    #[arg(
        long,
        value_name = "R",
        value_parser = probability_argument,
        conflicts_with = "link_reliability"
    )]
    pub default_reliability: Option<f64>,
    /// The column (name or number) or attribute that holds costs
    #[arg(long, value_name = "NAME", visible_alias = "cost-attribute")]
    pub cost_column: Option<String>,
    /// The column or attribute that holds link reliabilities
    #[arg(long, value_name = "NAME", visible_alias = "reliability-attribute")]
    pub reliability_column: Option<String>,
    /// The column or attribute that marks links as already built
    #[arg(long, value_name = "NAME", visible_alias = "built-attribute")]
    pub built_column: Option<String>,
    /// The column that holds one end of each link
    #[arg(long, value_name = "NAME")]
    pub source_column: Option<String>,
    /// The column that holds the other end
    #[arg(long, value_name = "NAME")]
    pub target_column: Option<String>,
    /// Cost every link at its length, from the nodes' coordinates
    #[arg(long, conflicts_with = "cost_column")]
    pub distance_costs: bool,
    /// Offer every pair of nodes as a candidate; all links then cost their length
    #[arg(long, conflicts_with = "cost_column")]
    pub all_pairs: bool,
    /// Take all the file's links as already built, as for extending it with --all-pairs
    #[arg(long)]
    pub keep_existing: bool,
    /// The file's format [default: recognised by content]
    #[arg(long)]
    pub format: Option<Format>,
    /// The file's encoding, such as windows-1251 [default: recognised by content]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// What separates the cells of a table [default: recognised by content]
    #[arg(long)]
    pub delimiter: Option<Delimiter>,
    /// The decimal mark [default: recognised by content]
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// Whether an edge list's first row names its columns [default: recognised by content]
    #[arg(
        long,
        value_name = "yes|no",
        value_parser = clap::builder::BoolishValueParser::new(),
        hide_possible_values = true
    )]
    pub header: Option<bool>,
    /// What a list with every link in both directions means [default: merge, if the two agree]
    #[arg(long)]
    pub both_directions: Option<BothDirections>,
    /// What a 0 off the diagonal of a matrix means
    #[arg(long)]
    pub matrix_zero: Option<MatrixZero>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    Edges,
    Matrix,
    Gml,
    Graphml,
    Sndlib,
    Tsplib,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Delimiter {
    Tab,
    Semicolon,
    Bar,
    Comma,
    Space,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum BothDirections {
    Merge,
    Parallel,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum MatrixZero {
    Absent,
    Free,
}
