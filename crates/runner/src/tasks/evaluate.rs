//! The reliability of a network as it is given.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use netrel_algorithms::reliability::{self, Assessment, Request, Technique};

use super::answers::assessment::{Assessed, warnings};
use super::answers::presentation::PageOptions;
use super::answers::{FileKind, weak_points};
use super::control::{Control, Work};
use super::output;
use crate::error::Error;
use crate::formats::input::Input;
use crate::instance::Instance;
use crate::instance::draft::Need;
use crate::message::{Weight, message};
use crate::option::{Flattened, options};
use crate::rules;
use crate::text::some_of;

const DEFAULT_CUTS: usize = 3;
const MEBIBYTE: usize = 1 << 20;

options! {
    /// What [`evaluate`] is asked, and what it may spend.
    pub struct EvaluateRequest {
        /// How to compute it.
        pub method: Option<Technique> =
            rules::choice().by_default("exact if that is in reach, else estimate"),
        /// Draw this many crude samples, if it samples.
        pub samples: Option<u64> = rules::count("N").by_default("1000000 for monte-carlo"),
        /// Otherwise sample until the 95% interval is within this share of the unreliability.
        pub precision: Option<f64> =
            rules::share().conflicts(&["samples"]).by_default(Request::default().precision),
        /// When to stop.
        pub time_limit: Option<Duration> =
            rules::seconds().by_default("60 for sampling to a precision; else none"),
        /// The seed of the samples.
        pub seed: Option<u64> = rules::seed().by_default(Request::default().seed),
        /// The memory that exact evaluation may take, in MiB.
        pub memory_limit: Option<u64> =
            rules::count("MiB").by_default(Request::default().memory_limit / MEBIBYTE),
        /// List this many of the links whose loss hurts most. A file to write marks the worst few.
        pub critical: Option<u64> = rules::count("N").with(|form| form.alone = Some("10")),
        /// List this many of the likeliest ways to fail, or with sources, of the costliest.
        pub cuts: Option<usize> = rules::whole("N", 0..=u64::MAX).by_default(DEFAULT_CUTS),
        /// Write the network and its results to a .csv, .graphml, .json, .geojson, .svg or .html file; may be
        /// repeated.
        pub out: Vec<PathBuf> = output::rule(),
        /// With sources, write a .csv table of the sites.
        pub out_sites: Option<PathBuf> = rules::path("FILE"),
        /// How pages and maps present the answer.
        pub page: PageOptions = Flattened,
    }
}

/// Computes the probability that the network works, as `netrel reliability` does.
pub fn evaluate(
    input: Input,
    request: &EvaluateRequest,
    control: &Control,
) -> Result<Assessed, Error> {
    if request.method == Some(Technique::Estimate) && request.samples.is_some() {
        return Err(Error::bad_input(message!(
            "--method=estimate goes by --precision; leave out --samples, or say --method=monte-carlo"
        )));
    }
    let (mut outputs, path) =
        (output::prepare(&request.out, Assessed::KINDS, &input)?, input.path().to_owned());
    let of_sites = output::prepare_sites(request.out_sites.as_deref(), &input)?;
    let for_costs = (!outputs.is_empty() || !input.is_large()).then(|| input.clone());
    let (instance, mut limits) = (control.read(input, Need::Evaluation)?, request.limits(control));
    if of_sites.is_some() {
        output::demand_service(&instance, "out_sites")?;
    }
    let presentation = output::presentation(&request.page, &instance, control)?;
    if instance.is_partly_built() {
        let note = message!("--built-only leaves out the links that are not built");
        control.notes([&note.weighing(Weight::Aside)]);
    }
    if outputs.iter().any(|output| output.is(FileKind::Csv)) {
        warn_of_lone_terminals(&instance, control);
    }
    let links = instance.network.links().len();
    let is_for_map = request.critical.is_none() && !outputs.is_empty();
    if is_for_map {
        limits.critical_links = weak_points::critical_to_ask_for(links);
    }
    outputs.extend(of_sites);
    let work = Work::Evaluation(&limits.progress);
    let assessment = control.during(work, || reliability::evaluate(&instance.network, &limits));
    let mut assessment = assessment.map_err(|cause| {
        if control.is_interrupted() {
            return Error::other("interrupted before the exact value was known");
        }
        let or_time = request.time_limit.map(|_| message!(" or --time-limit")).unwrap_or_default();
        let message =
            message!("{}; raise --memory-limit{}, or use --method=estimate", cause, or_time);
        Error::in_file(&path, message)
    })?;
    if is_for_map {
        weak_points::keep_most_critical(&mut assessment, links);
    }
    note_shortfalls(&assessment, request, control);
    control.notes(&warnings(&assessment, &instance));
    let for_files = (limits.critical_links == 0).then(|| {
        (limits.critical_links, limits.cuts) = (weak_points::critical_to_ask_for(links), 0);
        limits
    });
    output::deliver(
        Assessed { assessment, instance, presentation, for_costs, for_files },
        &outputs,
        control,
    )
}

/// Without them, the table would read back as a better network.
fn warn_of_lone_terminals(instance: &Instance, control: &Control) {
    let linked: HashSet<_> = instance.network.links().iter().flat_map(|link| link.ends).collect();
    let lone = instance.network.terminals().into_iter().filter(|node| !linked.contains(node));
    let names = lone.map(|node| instance.nodes[node].title()).collect::<Vec<_>>();
    if !names.is_empty() {
        let note = message!(
            "a .csv file lists only links, so it has no row for {}; write .json to keep them",
            some_of(names)
        );
        control.notes([&note.weighing(Weight::Warning)]);
    }
}

fn note_shortfalls(assessment: &Assessment, request: &EvaluateRequest, control: &Control) {
    if assessment.evidence.estimate().is_some() && request.method.is_none() {
        control.note("an exact value is out of reach within the limits, so this is an estimate");
    }
    if !assessment.sites.is_empty()
        && assessment.evidence.estimate().is_some()
        && request.critical.is_some()
    {
        control.note(message!(
            "with sources, --critical needs an exact value; see the costliest failures instead"
        ));
    }
    if assessment.is_shortlisted {
        control
            .note(message!("only the links in the likeliest cuts found were tried for --critical"));
    }
}

impl EvaluateRequest {
    fn limits(&self, control: &Control) -> Request {
        let size = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let mut request = Request::default();
        let memory_limit = self.memory_limit.map(|limit| size(limit).saturating_mul(MEBIBYTE));
        request.memory_limit = memory_limit.unwrap_or(request.memory_limit);
        request.precision = self.precision.unwrap_or(request.precision);
        request.seed = self.seed.unwrap_or(request.seed);
        request.cuts = self.cuts.unwrap_or(DEFAULT_CUTS);
        request.critical_links = self.critical.map_or(0, size);
        (request.technique, request.samples) = (self.method, self.samples);
        (request.time_limit, request.interrupt) =
            (self.time_limit, Some(control.interrupt.clone()));
        request
    }
}
