//! Box plots.

use anyhow::Result;
use itertools::Itertools;
use plotters::prelude::*;

use super::axis::Axis;
use super::{COLOURS, draw, width_of};

/// The 5th, 25th, 50th, 75th and 95th percentiles of values that are sorted and not empty.
pub fn percentiles(values: &[f64]) -> [f64; 5] {
    [0.05, 0.25, 0.5, 0.75, 0.95]
        .map(|share| values[(share * (values.len() - 1) as f64).round() as usize])
}

/// A box for each label's values, which are sorted and not empty; the first at the top.
pub fn boxes(title: &str, samples: &[(String, Vec<f64>)]) -> Result<String> {
    let x = Axis::for_deviations(
        title,
        samples.iter().flat_map(|(_, values)| [values[0], values[values.len() - 1]]),
    );
    let y = Axis::categories("", samples.iter().rev().map(|(label, _)| label.clone()));
    let label_width = width_of(samples.iter().map(|(label, _)| label)) + 44;
    let row_height = if samples.len() > 10 { 24 } else { 40 };
    draw((label_width + 620, 90 + row_height * samples.len().max(2) as u32), |canvas| {
        let mut chart = Axis::chart(canvas, &x, &y, label_width)?;
        for (place, (_, values)) in samples.iter().rev().enumerate() {
            let (y, colour) = (place as f64, COLOURS[0]);
            let [low, lower, median, upper, high] = percentiles(values);
            let corners = [(lower, y + 0.3), (upper, y - 0.3)];
            chart.draw_series([
                Rectangle::new(corners, colour.mix(0.25).filled()),
                Rectangle::new(corners, colour),
            ])?;
            let strokes = [
                [(low, y), (lower, y)],
                [(upper, y), (high, y)],
                [(median, y - 0.3), (median, y + 0.3)],
            ];
            chart
                .draw_series(strokes.map(|ends| PathElement::new(ends, colour.stroke_width(2))))?;
            let beyond = values
                .iter()
                .filter(|&&value| value < low || value > high)
                .map(|&value| (value, y));
            let beyond = beyond.unique_by(|point| chart.backend_coord(point).0 / 3).collect_vec();
            chart.draw_series(beyond.into_iter().map(|point| Circle::new(point, 2, colour)))?;
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            chart.draw_series([TriangleMarker::new((mean, y), 6, COLOURS[1].filled())])?;
        }
        Ok(())
    })
}
