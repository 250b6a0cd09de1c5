//! Line charts, whose series differ in marker as well as in colour.

use anyhow::Result;
use plotters::prelude::*;

use super::axis::Axis;
use super::{COLOURS, Canvas, FONT, width_of};

pub struct Series {
    pub label: String,
    pub points: Vec<(f64, f64)>,
}

/// The room that a legend takes, to the right of its chart.
pub fn legend_width(series: &[Series]) -> u32 {
    match width_of(series.iter().map(|series| &series.label)) {
        0 => 0,
        labels => labels + 50,
    }
}

pub fn chart(canvas: &Canvas, x: &Axis, y: &Axis, all: &[Series]) -> Result<()> {
    let (left, legend) = canvas.split_horizontally(canvas.dim_in_pixel().0 - legend_width(all));
    let mut chart = Axis::chart(&left, x, y, 62)?;
    for (number, Series { label, points }) in all.iter().enumerate() {
        let line = COLOURS[number % COLOURS.len()].stroke_width(2);
        chart.draw_series(LineSeries::new(points.iter().copied(), line))?;
        // Staggered, so that the markers of lines that coincide all show.
        let gap = if points.len() > 16 { points.len() / 8 } else { 1 };
        for point in points.iter().skip(number % gap).step_by(gap) {
            let ((x, y), (left_edge, top)) = (chart.backend_coord(point), canvas.get_base_pixel());
            canvas.draw(&marker(number, (x - left_edge, y - top)))?;
        }
        if !label.is_empty() {
            let height = 28 + 22 * number as i32;
            legend.draw(&PathElement::new([(0, height), (28, height)], line))?;
            legend.draw(&marker(number, (14, height)))?;
            legend.draw(&Text::new(label.as_str(), (34, height - 6), FONT))?;
        }
    }
    Ok(())
}

fn marker(number: usize, (x, y): (i32, i32)) -> Polygon<(i32, i32)> {
    let shapes: [&[(i32, i32)]; 4] = [
        &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
        &[(0, -6), (5, 4), (-5, 4)],
        &[(0, -6), (6, 0), (0, 6), (-6, 0)],
        &[(0, 6), (5, -4), (-5, -4)],
    ];
    let corners: Vec<_> =
        shapes[number % shapes.len()].iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
    Polygon::new(corners, COLOURS[number % COLOURS.len()].filled())
}
