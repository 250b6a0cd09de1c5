//! How the algorithms' runs ended, and how they got there.

use anyhow::Result;
use itertools::Itertools;

use super::Plot;
use crate::render::plot::axis::{Axis, extremes};
use crate::render::plot::boxes::boxes;
use crate::render::plot::lines::{self, Series};
use crate::render::plot::{COLOURS, draw, short_label};
use crate::report::measures::Scored;
use crate::report::results::Results;
use crate::report::stats::mean;

const MOST_BOXES: usize = 30;
const POINTS_ON_A_CURVE: u32 = 80;

pub(in crate::report) fn performance(results: &Results) -> Result<Vec<Plot>> {
    if results.runs.is_empty() {
        return Ok(Vec::new());
    }
    let (boxed, left_out) = shown(results, MOST_BOXES);
    let deltas = |(label, runs): &Shown| {
        (label.clone(), runs.iter().map(|run| run.delta).sorted_by(f64::total_cmp).collect())
    };
    let mut plots = vec![Plot {
        name: "deltas",
        title: "The distribution of Δ",
        caption: format!(
            "Boxes span the quartiles and whiskers the 5th to the 95th percentile; the triangle \
             is the mean. The scale is logarithmic beyond 0.1.{left_out}"
        ),
        svg: boxes("Δ, cost above the reference (%)", &boxed.iter().map(deltas).collect_vec())?,
    }];

    let (algorithms, left_out) = shown(results, COLOURS.len());
    let runs = || algorithms.iter().flat_map(|(_, runs)| runs);
    let evaluations = spread(runs().flat_map(|run| {
        run.record
            .trace
            .first()
            .map(|step| step.0 as f64)
            .into_iter()
            .chain([run.record.evaluations as f64])
    }));
    let seconds = spread(runs().flat_map(|run| [run.record.to_best().1, run.record.seconds]));
    let cost = curves(&algorithms, &evaluations, mean_delta_after);
    let y = Axis::for_deviations(
        "mean cost above the reference, Δ (%)",
        cost.iter().flat_map(|series| &series.points).map(|point| point.1),
    );
    plots.push(Plot {
        name: "convergence",
        title: "Cost against evaluations",
        caption: format!(
            "The mean Δ of the runs' best designs so far. A line starts once each of its runs has \
             a design, and leaves out failed runs.{left_out}"
        ),
        svg: line_chart("evaluations", &evaluations, &y, &cost)?,
    });

    let y = Axis::linear("runs at the reference cost (%)", [100.0].into_iter());
    let by_evaluations = curves(&algorithms, &evaluations, |runs, limit| {
        share_of_hits(runs, |run| run.record.to_best().0 as f64 <= limit)
    });
    let by_time = curves(&algorithms, &seconds, |runs, limit| {
        share_of_hits(runs, |run| run.record.to_best().1 <= limit)
    });
    let caption = format!(
        "The share of all runs that have found a feasible design at the reference cost.{left_out}"
    );
    let svg = line_chart("evaluations", &evaluations, &y, &by_evaluations)?;
    plots.push(Plot {
        name: "hits_by_evaluations",
        title: "Runs at the reference cost, against evaluations",
        caption: caption.clone(),
        svg,
    });
    let svg = line_chart("CPU time (s)", &seconds, &y, &by_time)?;
    plots.push(Plot {
        name: "hits_by_time",
        title: "Runs at the reference cost, against time",
        caption,
        svg,
    });
    // The share of hits by evaluations leads, since it depends on no machine.
    plots.rotate_left(2);
    Ok(plots)
}

/// An algorithm's label and runs.
type Shown<'a> = (String, Vec<&'a Scored<'a>>);

/// At most `most` algorithms, in the study's order, and a sentence if that is not all.
fn shown<'a>(results: &'a Results, most: usize) -> (Vec<Shown<'a>>, String) {
    let with_runs = results.study.algorithms.iter().enumerate().map(|(number, configuration)| {
        (short_label(&configuration.label), results.of_algorithm(number).collect_vec())
    });
    let mut all = with_runs.filter(|(_, runs)| !runs.is_empty()).collect_vec();
    let count = all.len();
    if count <= most {
        return (all, String::new());
    }
    let mean_delta = |(_, runs): &Shown| mean(runs.iter().map(|run| run.delta)).unwrap_or_default();
    all.sort_by(|a, b| mean_delta(a).total_cmp(&mean_delta(b)));
    all.drain(most / 2..count - most / 2);
    (
        all,
        format!(
            " Of {count} configurations, these are the {0} with the lowest Δavg and the {0} with \
             the highest.",
            most / 2
        ),
    )
}

/// Points evenly spaced on a logarithmic scale, across the positive `values`.
fn spread(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let (low, high) = extremes(values.filter(|&value| value > 0.0));
    let (low, high) = if low > 0.0 { (low, high) } else { (1.0, 1.0) };
    (0..POINTS_ON_A_CURVE)
        .map(|point| low * (high / low).powf(f64::from(point) / f64::from(POINTS_ON_A_CURVE)))
        .chain([high])
        .collect()
}

fn curves(
    algorithms: &[Shown],
    limits: &[f64],
    value: impl Fn(&[&Scored], f64) -> Option<f64>,
) -> Vec<Series> {
    let points = |runs: &[&Scored]| {
        limits.iter().filter_map(|&limit| Some((limit, value(runs, limit)?))).collect()
    };
    algorithms
        .iter()
        .map(|(label, runs)| Series { label: label.clone(), points: points(runs) })
        .collect()
}

fn mean_delta_after(runs: &[&Scored], evaluations: f64) -> Option<f64> {
    let delta = |run: &&Scored| {
        let steps = run.record.trace.partition_point(|step| step.0 as f64 <= evaluations);
        Some(run.reference.delta(run.record.trace[steps.checked_sub(1)?].2))
    };
    mean(runs.iter().filter(|run| !run.record.failed).map(delta).collect::<Option<Vec<_>>>()?)
        .filter(|mean| mean.is_finite())
}

fn share_of_hits(runs: &[&Scored], in_time: impl Fn(&Scored) -> bool) -> Option<f64> {
    mean(runs.iter().map(|run| if run.is_hit() && in_time(run) { 100.0 } else { 0.0 }))
}

fn line_chart(title: &str, limits: &[f64], y: &Axis, series: &[Series]) -> Result<String> {
    let x = Axis::logarithmic(title, limits.iter().copied());
    draw((660 + lines::legend_width(series), 380), |canvas| lines::chart(canvas, &x, y, series))
}
