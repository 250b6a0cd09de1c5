//! The main effects and interactions of a factorial.

use anyhow::Result;
use itertools::Itertools;

use super::{Plot, numbers};
use crate::render::plot::axis::Axis;
use crate::render::plot::draw;
use crate::render::plot::lines::{self, Series};
use crate::render::{Cell, Table};
use crate::report::factorial::{Dimension, Factorial};
use crate::stats::mean;

const PANEL_HEIGHT: u32 = 250;

pub(in crate::report) fn effects(factorial: &Factorial) -> Result<Vec<Plot>> {
    let series = |across: &Dimension, label: String, keep: &dyn Fn(usize) -> bool| {
        let at = |level: usize| {
            (0..factorial.deltas.len())
                .filter(move |&run| across.factor.of[run] == level && keep(run))
        };
        let point =
            |level: usize| Some((level as f64, mean(at(level).map(|run| factorial.deltas[run]))?));
        Series { label, points: (0..across.values.len()).filter_map(point).collect() }
    };
    let main = factorial
        .dimensions
        .iter()
        .map(|across| (across, vec![series(across, String::new(), &|_| true)]))
        .collect_vec();
    let pairs = factorial.dimensions.iter().array_combinations().map(|[by, across]| {
        let line = |(level, value)| {
            series(across, format!("{} = {value}", by.factor.name), &|run| {
                by.factor.of[run] == level
            })
        };
        (across, by.values.iter().enumerate().map(line).collect_vec())
    });
    let pairs = pairs.collect_vec();
    let caption = "The mean Δ at each level of each factor.".to_owned();
    let mut plots = vec![Plot {
        name: "main_effects",
        title: "Main effects",
        caption,
        svg: panels(&main, 4, 260)?,
        numbers: means(&main),
    }];
    if !pairs.is_empty() {
        let caption = "The mean Δ for each two factors. Lines that are not parallel show an \
                       interaction."
            .to_owned();
        plots.push(Plot {
            name: "interactions",
            title: "Interactions",
            caption,
            svg: panels(&pairs, 2, 480)?,
            numbers: means(&pairs),
        });
    }
    Ok(plots)
}

fn means(panels: &[(&Dimension, Vec<Series>)]) -> Table {
    let mut rows = Vec::new();
    for (across, lines) in panels {
        for (line, &(level, mean)) in
            lines.iter().flat_map(|it| it.points.iter().map(move |point| (it, point)))
        {
            let level = Cell::Given(across.values[level as usize]);
            rows.push(vec![
                Cell::text(&across.factor.name),
                level,
                Cell::text(&line.label),
                mean.into(),
            ]);
        }
    }
    numbers(&["factor", "level", "given", "delta_avg"], rows)
}

/// A grid of charts on one scale.
fn panels(panels: &[(&Dimension, Vec<Series>)], most_columns: usize, width: u32) -> Result<String> {
    let values = panels
        .iter()
        .flat_map(|(_, series)| series)
        .flat_map(|series| &series.points)
        .map(|point| point.1);
    let y = Axis::linear("mean Δ (%)", values);
    let (rows, columns) = (panels.len().div_ceil(most_columns), panels.len().min(most_columns));
    draw((width * columns as u32, PANEL_HEIGHT * rows as u32), |canvas| {
        canvas.split_evenly((rows, columns)).iter().zip(panels).try_for_each(
            |(panel, (across, series))| {
                lines::chart(
                    panel,
                    &Axis::categories(
                        &across.factor.name,
                        across.values.iter().map(f64::to_string),
                    ),
                    &y,
                    series,
                )
            },
        )
    })
}
