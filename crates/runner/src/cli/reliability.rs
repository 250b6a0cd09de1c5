//! `netrel reliability`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail};
use clap::ValueEnum;
use netrel_algorithms::reliability::{
    Estimate, Exact, LinkLoss, Reliability, Sampler, link_losses,
};
use serde_json::{Value, json};

use super::{console, count_argument};
use crate::error::BadInput;
use crate::explain::{self, probability};
use crate::formats::{self, Options, Purpose, Topology};
use crate::report::{Cell, Table, render};

#[derive(clap::Args)]
pub struct Arguments {
    /// An edge list, a cost matrix, or a GML, GraphML, SNDlib or TSPLIB file
    file: PathBuf,
    /// How to compute it [default: exact if that fits the memory limit, else monte-carlo]
    #[arg(long)]
    method: Option<Method>,
    /// How many samples to draw, if it samples
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = count_argument)]
    samples: u64,
    /// The seed of the samples
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The memory that exact evaluation may take
    #[arg(
        long,
        value_name = "MiB",
        default_value_t = Exact::DEFAULT_MEMORY_LIMIT as u64 >> 20,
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
    options: Options,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    Exact,
    MonteCarlo,
}

struct Answer {
    reliability: Reliability,
    /// `None` if the reliability is exact.
    estimate: Option<Estimate>,
    seconds: f64,
    losses: Vec<LinkLoss>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let topology = formats::read(&self.file, &self.options, Purpose::Reliability)?;
        console::notes(&topology.notes);
        let spinner = console::spinner("computing");
        let answer = self.compute(&topology);
        spinner.finish_and_clear();
        let answer = answer?;
        if answer.estimate.is_some() && self.method.is_none() {
            console::note(&format!(
                "exact evaluation does not fit {} MiB and a frontier of 16 nodes, so this is an \
                 estimate",
                self.memory_limit
            ));
        }
        if answer.reliability.value() == 0.0 {
            console::notes(&explain::disconnection(&topology));
        }
        if self.json {
            console::print_json(&answer.json(&topology))
        } else {
            console::print(&answer.text(&topology))
        }
    }

    fn compute(&self, Topology { network, .. }: &Topology) -> Result<Answer> {
        let (started, bytes) = (
            Instant::now(),
            usize::try_from(self.memory_limit).unwrap_or(usize::MAX).saturating_mul(1 << 20),
        );
        let exact = (self.method != Some(Method::MonteCarlo))
            .then(|| Exact::with_memory_limit(bytes).reliability(network));
        let (reliability, estimate) = match exact {
            Some(Ok(reliability)) => (reliability, None),
            Some(Err(cause)) if self.method.is_some() => bail!(BadInput::in_file(
                &self.file,
                format!("{cause}; raise --memory-limit, or use --method monte-carlo")
            )),
            _ => {
                let estimate = Sampler::new(self.seed).estimate(network, self.samples);
                (estimate.reliability(), Some(estimate))
            }
        };
        let seconds = started.elapsed().as_secs_f64();
        let losses = self.critical.map(|count| {
            let all =
                link_losses(network, estimate.is_none().then_some(bytes), self.samples, self.seed);
            all.into_iter().take(count as usize).collect()
        });
        Ok(Answer { reliability, estimate, seconds, losses: losses.unwrap_or_default() })
    }
}

fn method_name(is_exact: bool) -> &'static str {
    if is_exact { "exact" } else { "monte-carlo" }
}

impl Answer {
    fn json(&self, topology: &Topology) -> Value {
        let interval = self.estimate.map(Estimate::unreliability_interval);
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
            "reliability": self.reliability.value(),
            "unreliability": self.reliability.unreliability(),
            "method": method_name(self.estimate.is_none()),
            "interval": interval.map(|[low, high]| [1.0 - high, 1.0 - low]),
            "unreliability_interval": interval,
            "samples": self.estimate.map(Estimate::samples),
            "seconds": self.seconds,
            "critical_links": self.losses.iter().map(loss).collect::<Vec<_>>(),
        })
    }

    fn text(&self, topology: &Topology) -> String {
        let (reliability, unreliability) =
            (self.reliability.value(), self.reliability.unreliability());
        let size = [
            ("nodes", topology.nodes.len().to_string()),
            ("links", topology.network.links().len().to_string()),
        ];
        let values = match self.estimate {
            None => {
                [format!("{} (exact)", probability(reliability)), format!("{unreliability:.6e}")]
            }
            Some(estimate) => {
                let ([low, high], samples) =
                    (estimate.unreliability_interval(), estimate.samples());
                let interval = format!(
                    "95% interval {} to {}",
                    probability(1.0 - high),
                    probability(1.0 - low)
                );
                [
                    format!(
                        "{} (monte-carlo estimate from {samples} samples; {interval})",
                        probability(reliability)
                    ),
                    format!("{unreliability:.3e} (95% interval {low:.3e} to {high:.3e})"),
                ]
            }
        };
        let fields: Vec<_> = size
            .into_iter()
            .chain(["reliability", "unreliability"].into_iter().zip(values))
            .collect();
        if self.losses.is_empty() {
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
            .with_rows(self.losses.iter().map(row));
        format!("{}\n{}", console::fields(&fields), render::terminal(&table))
    }
}
