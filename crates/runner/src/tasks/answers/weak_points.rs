//! The critical links and the likeliest failures that pages and maps show.

use std::time::Duration;

use netrel_algorithms::Found;
use netrel_algorithms::reliability::{Assessment, OutOfReach, Request, Technique, evaluate};

use super::output::Interrupt;
use crate::instance::Instance;

/// A page lists so many critical links, but for ties, and so many of the likeliest failures.
const CRITICAL_LINKS: usize = 5;
const CUTS: usize = 5;

/// A small design has one link in this many marked, so that the marks stand out.
const CRITICAL_ONE_IN: usize = 4;

/// Ties are looked for among up to so many links. Losses that differ by less than this share tie.
const MOST_LINKS_FOR_TIES: usize = 64;
const SAME_LOSS: f64 = 1e-9;

/// Critical links are looked for only if there is this much time for each link of the design.
const LEAST_TIME_PER_LINK: Duration = Duration::from_micros(200);

/// The losses are estimated to this precision, if they must be sampled.
const PRECISION: f64 = 0.05;

/// How many critical links to ask for among so many, for [`keep_most_critical`] to choose from.
pub fn critical_to_ask_for(links: usize) -> usize {
    if links <= MOST_LINKS_FOR_TIES { links } else { CRITICAL_LINKS }
}

/// Keeps the first few, and any others that are just as critical, as the links of a tree all are.
pub fn keep_most_critical(found: &mut Assessment, links: usize) {
    let few = links.div_ceil(CRITICAL_ONE_IN).min(CRITICAL_LINKS);
    let losses = found.critical_links.iter().map(|loss| loss.remaining.unreliability());
    let least = losses.take(few).next_back().unwrap_or_default() * (1.0 - SAME_LOSS);
    found.critical_links.retain(|loss| loss.remaining.unreliability() >= least);
}

/// `own` has only the design's links.
pub fn of_design(
    own: &Instance,
    design: &Found,
    seed: u64,
    time: Duration,
    interrupt: &Interrupt,
) -> Result<Assessment, OutOfReach> {
    let mut request = Request::default();
    (request.cuts, request.critical_links) = (CUTS, critical_to_ask_for(design.links.len()));
    (request.seed, request.precision, request.time_limit) = (seed, PRECISION, Some(time));
    request.interrupt = Some(interrupt.clone());
    if time < LEAST_TIME_PER_LINK * design.links.len() as u32 {
        // The design has its reliability already, so only the likeliest failures are looked for.
        (request.technique, request.samples) = (Some(Technique::MonteCarlo), Some(1));
        request.critical_links = 0;
    }
    let mut found = evaluate(&own.network, &request)?;
    keep_most_critical(&mut found, design.links.len());
    // The shares are of the unreliability that the page shows.
    found.evidence = design.evidence;
    Ok(found)
}
