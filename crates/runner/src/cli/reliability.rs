//! `netrel reliability`.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::{Result, bail};
use netrel_algorithms::Stop;
use netrel_algorithms::reliability::{Assessment, Request, Technique, evaluate};

use super::front::Front;
use super::output::{Output, name_of};
use super::progress;
use super::reading::ReadFlags;
use super::values::{choice, count_argument, seconds_argument};
use crate::error::Error;
use crate::explain;
use crate::formats;
use crate::instance::Purpose;
use crate::number::probability_argument;
use crate::tasks::answers::assessment::Assessed;
use crate::tasks::answers::page;

const TECHNIQUES: [(&str, Technique); 3] = [
    ("exact", Technique::Exact),
    ("estimate", Technique::Estimate),
    ("monte-carlo", Technique::MonteCarlo),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// An edge list, a cost matrix, a workbook, or a GML, GraphML, JSON, SNDlib or TSPLIB file
    file: PathBuf,
    /// How to compute it [default: exact if that is in reach, else estimate]
    #[arg(long, value_parser = choice(TECHNIQUES))]
    method: Option<Technique>,
    /// Draw this many crude samples, if it samples [default for monte-carlo: 1000000]
    #[arg(long, value_name = "N", value_parser = count_argument)]
    samples: Option<u64>,
    /// Otherwise sample until the 95% interval is within this share of the unreliability
    #[arg(long, value_name = "SHARE", default_value_t = Request::default().precision, value_parser = precision_argument, conflicts_with = "samples")]
    precision: f64,
    /// When to stop [default: 60 for sampling to a precision; else none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds_argument, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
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
    /// List the links whose loss hurts most [default: 10; with --out alone, the worst few]
    #[arg(
        long,
        value_name = "N",
        num_args = 0..=1,
        default_missing_value = "10",
        value_parser = count_argument
    )]
    critical: Option<u64>,
    /// List this many of the likeliest ways to fail
    #[arg(long, value_name = "N", default_value_t = 3)]
    cuts: usize,
    /// Write an .html page or an .svg map; may be repeated
    #[arg(
        long,
        short,
        visible_alias = "output",
        value_name = "FILE",
        value_parser = |text: &str| Output::new(text, Assessed::KINDS)
    )]
    out: Vec<Output>,
    /// Write the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadFlags,
}

fn precision_argument(text: &str) -> Result<f64, &'static str> {
    let share = probability_argument(text).ok().filter(|&share| share > 0.0 && share < 1.0);
    share.ok_or("it must be a share above 0 and below 1, such as 0.001 or 5%")
}

impl Arguments {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        if self.method == Some(Technique::Estimate) && self.samples.is_some() {
            let remedy = "leave out --samples, or say --method monte-carlo";
            bail!(Error::bad_input(format!("--method estimate goes by --precision; {remedy}")));
        }
        self.out.iter().try_for_each(|output| output.check(&self.reading.inputs(&self.file)))?;
        let instance =
            formats::read(&self.file, &self.reading.options(front), Purpose::Reliability)?;
        front.notes(&instance.notes);
        let (mut request, interrupt) = (self.request(), front.catch_interrupt()?);
        let (links, is_for_map) =
            (instance.network.links().len(), self.critical.is_none() && !self.out.is_empty());
        if is_for_map {
            request.critical_links = page::critical_to_ask_for(links);
        }
        request.interrupt = Some(interrupt.clone());
        let spinner = front.draw(progress::percentage(request.progress.clone()));
        let assessment = evaluate(&instance.network, &request);
        spinner.finish_and_clear();
        let mut assessment = assessment.map_err(|cause| {
            if interrupt.load(Ordering::Relaxed) {
                return Error::other("interrupted before the exact value was known");
            }
            let or_time = if self.time_limit.is_some() { " or --time-limit" } else { "" };
            let remedy = format!("raise --memory-limit{or_time}, or use --method estimate");
            Error::in_file(&self.file, format!("{cause}; {remedy}"))
        })?;
        if is_for_map {
            page::keep_most_critical(&mut assessment, links);
        }
        self.note_shortfalls(front, &assessment);
        if assessment.evidence.value() == 0.0 {
            front.notes(&explain::disconnection(&instance));
        }
        let answer = Arc::new(Assessed { assessment, instance, name: name_of(&self.file) });
        front.show(answer.clone(), self.json)?;
        self.out.iter().try_for_each(|output| output.write(&*answer))
    }

    fn note_shortfalls(&self, front: &dyn Front, assessment: &Assessment) {
        if assessment.evidence.estimate().is_some() && self.method.is_none() {
            front.note("an exact value is out of reach within the limits, so this is an estimate");
        }
        match assessment.stop {
            Some(Stop::Interrupted) => front.note("interrupted, so this is what was known by then"),
            Some(_) => front.note("time ran out before the sampling was done; raise --time-limit"),
            None => {}
        }
        if assessment.is_shortlisted {
            front.note("only the links in the likeliest cuts found were tried for --critical");
        }
    }

    fn request(&self) -> Request {
        let size = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let mut request = Request::default();
        request.technique = self.method;
        request.memory_limit = size(self.memory_limit).saturating_mul(1 << 20);
        request.samples = self.samples;
        request.precision = self.precision;
        request.time_limit = self.time_limit;
        request.cuts = self.cuts;
        request.seed = self.seed;
        request.critical_links = self.critical.map_or(0, size);
        request
    }
}
