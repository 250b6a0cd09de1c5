//! `netrel reliability`.

use std::path::PathBuf;

use anyhow::Result;
use netrel_algorithms::reliability::{
    Assessment, Estimate, LinkLoss, Request, Technique, evaluate,
};
use serde_json::{Value, json};

use super::console;
use super::reading::ReadFlags;
use super::values::{choice, count_argument};
use crate::error::Error;
use crate::explain::{self, probability};
use crate::formats::{self, Purpose, Topology};
use crate::report::{Cell, Table, render};

const TECHNIQUES: [(&str, Technique); 2] =
    [("exact", Technique::Exact), ("monte-carlo", Technique::MonteCarlo)];

#[derive(clap::Args)]
pub struct Arguments {
    /// An edge list, a cost matrix, a workbook, or a GML, GraphML, JSON, SNDlib or TSPLIB file
    file: PathBuf,
    /// How to compute it [default: exact if that fits the memory limit, else monte-carlo]
    #[arg(long, value_parser = choice(TECHNIQUES))]
    method: Option<Technique>,
    /// How many samples to draw, if it samples
    #[arg(
        long,
        value_name = "N",
        default_value_t = Request::default().samples,
        value_parser = count_argument
    )]
    samples: u64,
    /// The seed of the samples
    #[arg(long, value_name = "N", default_value_t = Request::default().seed)]
    seed: u64,
    /// The memory that exact evaluation may take
    #[arg(
        long,
        value_name = "MiB",
        default_value_t = Request::default().memory_limit as u64 >> 20,
        value_parser = count_argument
    )]
    memory_limit: u64,
    /// List the links whose loss hurts most [default: 10]
    #[arg(
        long,
        value_name = "N",
        num_args = 0..=1,
        default_missing_value = "10",
        value_parser = count_argument
    )]
    critical: Option<u64>,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let topology = formats::read(&self.file, &self.reading.options(), Purpose::Reliability)?;
        console::notes(&topology.notes);
        let spinner = console::spinner("computing");
        let assessment = evaluate(&topology.network, &self.request());
        spinner.finish_and_clear();
        let assessment = assessment.map_err(|cause| {
            let remedy = "raise --memory-limit, or use --method monte-carlo";
            Error::in_file(&self.file, format!("{cause}; {remedy}"))
        })?;
        if assessment.evidence.estimate().is_some() && self.method.is_none() {
            console::note(&format!(
                "exact evaluation does not fit {} MiB and a frontier of 16 nodes, so this is an \
                 estimate",
                self.memory_limit
            ));
        }
        if assessment.evidence.value() == 0.0 {
            console::notes(&explain::disconnection(&topology));
        }
        if self.json {
            console::print_json(&json(&assessment, &topology))
        } else {
            console::print(&text(&assessment, &topology))
        }
    }

    fn request(&self) -> Request {
        let size = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let mut request = Request::default();
        request.technique = self.method;
        request.memory_limit = size(self.memory_limit).saturating_mul(1 << 20);
        request.samples = self.samples;
        request.seed = self.seed;
        request.critical_links = self.critical.map_or(0, size);
        request
    }
}

fn method_name(is_exact: bool) -> &'static str {
    if is_exact { "exact" } else { "monte-carlo" }
}

fn json(assessment: &Assessment, topology: &Topology) -> Value {
    let (reliability, estimate) =
        (assessment.evidence.reliability(), assessment.evidence.estimate());
    let interval = estimate.map(Estimate::unreliability_interval);
    let loss = |loss: &LinkLoss| {
        let mut link = super::solution::link_json(topology, loss.link, false);
        link["reliability_without"] = loss.remaining.value().into();
        link["unreliability_without"] = loss.remaining.unreliability().into();
        link["method"] = method_name(loss.exact).into();
        link
    };
    json!({
        "nodes": topology.nodes.len(),
        "links": topology.network.links().len(),
        "reliability": reliability.value(),
        "unreliability": reliability.unreliability(),
        "method": assessment.evidence.method(),
        "interval": interval.map(|[low, high]| [1.0 - high, 1.0 - low]),
        "unreliability_interval": interval,
        "samples": estimate.map(Estimate::samples),
        "seconds": assessment.seconds,
        "critical_links": assessment.critical_links.iter().map(loss).collect::<Vec<_>>(),
    })
}

fn text(assessment: &Assessment, topology: &Topology) -> String {
    let (reliability, unreliability) =
        (assessment.evidence.value(), assessment.evidence.reliability().unreliability());
    let size = [
        ("nodes", topology.nodes.len().to_string()),
        ("links", topology.network.links().len().to_string()),
    ];
    let values = match assessment.evidence.estimate() {
        None => [format!("{} (exact)", probability(reliability)), format!("{unreliability:.6e}")],
        Some(estimate) => {
            let ([low, high], samples) = (estimate.unreliability_interval(), estimate.samples());
            let interval =
                format!("95% interval {} to {}", probability(1.0 - high), probability(1.0 - low));
            [
                format!(
                    "{} (monte-carlo estimate from {samples} samples; {interval})",
                    probability(reliability)
                ),
                format!("{unreliability:.3e} (95% interval {low:.3e} to {high:.3e})"),
            ]
        }
    };
    let fields: Vec<_> =
        size.into_iter().chain(["reliability", "unreliability"].into_iter().zip(values)).collect();
    if assessment.critical_links.is_empty() {
        return console::fields(&fields);
    }
    let row = |loss: &LinkLoss| {
        let ends = topology.network.links()[loss.link]
            .ends
            .map(|end| Cell::text(topology.nodes[end].title()));
        let remaining = [
            probability(loss.remaining.value()),
            format!("{:.3e}", loss.remaining.unreliability()),
            method_name(loss.exact).into(),
        ];
        ends.into_iter().chain(remaining.map(Cell::text)).collect()
    };
    let table = Table::new("", "", "")
        .with_columns(["from", "to", "reliability without it", "unreliability", "method"])
        .with_rows(assessment.critical_links.iter().map(row));
    format!("{}\n{}", console::fields(&fields), render::terminal(&table))
}
