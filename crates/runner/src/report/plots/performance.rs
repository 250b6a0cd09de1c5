//! How the algorithms' runs ended, and how they got there.

use anyhow::Result;
use itertools::Itertools;

use super::{Plot, numbers};
use crate::render::plot::axis::{Axis, extremes};
use crate::render::plot::boxes::{boxes, percentiles};
use crate::render::plot::lines::{self, Series};
use crate::render::plot::{COLOURS, draw, short_label};
use crate::render::{Cell, Table};
use crate::report::measures::Scored;
use crate::report::results::Results;
use crate::stats::mean;

const MOST_BOXES: usize = 30;
const POINTS_ON_A_CURVE: u32 = 80;

/// What a run spends, which a curve has on its horizontal axis.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Evaluations,
    Time,
}

impl Effort {
    fn of(self, (evaluations, seconds): (u64, f64)) -> f64 {
        if self == Self::Time { seconds } else { evaluations as f64 }
    }

    /// The title of its axis, and the name of its column.
    fn names(self) -> [&'static str; 2] {
        if self == Self::Time { ["CPU time (s)", "seconds"] } else { ["evaluations"; 2] }
    }
}

pub(in crate::report) fn performance(results: &Results) -> Result<Vec<Plot>> {
    if results.runs.is_empty() {
        return Ok(Vec::new());
    }
    let shown = shown(results, COLOURS.len());
    let mut plots = vec![
        hits(
            &shown,
            Effort::Evaluations,
            "hits_by_evaluations",
            "Runs at the reference, against evaluations",
        )?,
        hits(&shown, Effort::Time, "hits_by_time", "Runs at the reference, against time")?,
        distribution(results)?,
        convergence(&shown, Effort::Evaluations, "convergence", "Δ against evaluations")?,
        convergence(&shown, Effort::Time, "convergence_by_time", "Δ against time")?,
    ];
    // A plot against the study's own kind of budget leads.
    if results.study.seconds.is_some() {
        plots.rotate_right(1);
    }
    Ok(plots)
}

fn distribution(results: &Results) -> Result<Plot> {
    let (boxed, left_out) = shown(results, MOST_BOXES);
    let deltas = |(label, runs): &Shown| {
        (
            short_label(label),
            runs.iter().map(|run| run.delta).sorted_by(f64::total_cmp).collect_vec(),
        )
    };
    let samples = boxed.iter().map(deltas).collect_vec();
    let row = |((label, _), (_, deltas)): (&Shown, &(String, Vec<f64>))| {
        let others =
            [deltas.first().copied(), deltas.last().copied(), mean(deltas.iter().copied())];
        let values = percentiles(deltas).map(Cell::from).into_iter().chain(others.map(Cell::from));
        [Cell::text(label)].into_iter().chain(values).collect()
    };
    let columns = ["algorithm", "p5", "p25", "median", "p75", "p95", "least", "most", "mean"];
    Ok(Plot {
        name: "deltas",
        title: "The distribution of Δ",
        caption: format!(
            "Boxes span the quartiles and whiskers the 5th to the 95th percentile; the triangle \
             is the mean. The scale is logarithmic beyond 0.1.{left_out}"
        ),
        svg: boxes(&format!("Δ, {} above the reference (%)", results.objective()), &samples)?,
        numbers: numbers(&columns, boxed.iter().zip(&samples).map(row)),
    })
}

fn convergence(
    (algorithms, left_out): &(Vec<Shown>, String),
    effort: Effort,
    name: &'static str,
    title: &'static str,
) -> Result<Plot> {
    let curves =
        Curves::new(algorithms, effort, |runs, limit| mean_delta_after(runs, effort, limit));
    let deltas = curves.series.iter().flat_map(|series| &series.points).map(|point| point.1);
    let y = Axis::for_deviations("mean Δ above the reference (%)", deltas);
    let caption = format!(
        "The mean Δ of the runs' best designs so far. A line starts once each of its runs has a design, \
         and leaves out failed runs.{left_out}"
    );
    Ok(Plot { name, title, caption, svg: curves.draw(&y)?, numbers: curves.numbers("delta_avg") })
}

fn hits(
    (algorithms, left_out): &(Vec<Shown>, String),
    effort: Effort,
    name: &'static str,
    title: &'static str,
) -> Result<Plot> {
    let curves = Curves::new(algorithms, effort, |runs, limit| {
        let is_hit = |run: &Scored| run.is_hit() && effort.of(run.record.to_best()) <= limit;
        mean(runs.iter().map(|run| if is_hit(run) { 100.0 } else { 0.0 }))
    });
    let y = Axis::linear("runs at the reference (%)", [100.0].into_iter());
    let caption = format!(
        "The share of all runs that have found a feasible design as good as the reference.{left_out}"
    );
    Ok(Plot {
        name,
        title,
        caption,
        svg: curves.draw(&y)?,
        numbers: curves.numbers("hits_percent"),
    })
}

/// An algorithm's label and runs.
type Shown<'a> = (String, Vec<&'a Scored<'a>>);

/// At most `most` algorithms, in the study's order, and a sentence if that is not all.
fn shown<'a>(results: &'a Results, most: usize) -> (Vec<Shown<'a>>, String) {
    let with_runs = results.study.algorithms.iter().enumerate().map(|(number, configuration)| {
        (configuration.label.clone(), results.of_algorithm(number).collect_vec())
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

/// A line for each algorithm.
struct Curves<'a> {
    algorithms: &'a [Shown<'a>],
    effort: Effort,
    limits: Vec<f64>,
    series: Vec<Series>,
}

impl<'a> Curves<'a> {
    fn new(
        algorithms: &'a [Shown],
        effort: Effort,
        value: impl Fn(&[&Scored], f64) -> Option<f64>,
    ) -> Self {
        let records = algorithms.iter().flat_map(|(_, runs)| runs).map(|run| run.record);
        let ends = records.flat_map(|it| {
            it.trace
                .first()
                .map(|step| (step.0, step.1))
                .into_iter()
                .chain([(it.evaluations, it.seconds)])
        });
        let mut limits = spread(ends.map(|spent| effort.of(spent)));
        if effort == Effort::Evaluations {
            limits = limits.into_iter().map(f64::round).dedup().collect();
        }
        let series = |(label, runs): &Shown| {
            let is_marked = effort == Effort::Time && runs.iter().any(|run| run.is_from_elsewhere);
            let points = limits.iter().filter_map(|&limit| Some((limit, value(runs, limit)?)));
            Series {
                label: short_label(label) + if is_marked { "‡" } else { "" },
                points: points.collect(),
            }
        };
        Self { algorithms, effort, series: algorithms.iter().map(series).collect(), limits }
    }

    fn draw(&self, y: &Axis) -> Result<String> {
        let x = Axis::logarithmic(self.effort.names()[0], self.limits.iter().copied());
        let size = (660 + lines::legend_width(&self.series), 380);
        draw(size, |canvas| lines::chart(canvas, &x, y, &self.series))
    }

    fn numbers(&self, value: &str) -> Table {
        let rows = self.algorithms.iter().zip(&self.series).flat_map(|((label, _), series)| {
            series.points.iter().map(move |&(x, y)| vec![Cell::text(label), x.into(), y.into()])
        });
        numbers(&["algorithm", self.effort.names()[1], value], rows)
    }
}

fn mean_delta_after(runs: &[&Scored], effort: Effort, limit: f64) -> Option<f64> {
    let delta = |run: &&Scored| {
        let steps = run.record.trace.partition_point(|step| effort.of((step.0, step.1)) <= limit);
        Some(run.reference.delta(run.record.trace[steps.checked_sub(1)?].2))
    };
    mean(runs.iter().filter(|run| !run.record.failed).map(delta).collect::<Option<Vec<_>>>()?)
        .filter(|mean| mean.is_finite())
}
