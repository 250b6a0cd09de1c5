//! Cost against downtime, with a point for each design.

use anyhow::Result;
use itertools::Itertools;
use plotters::prelude::*;

use super::axis::{Axis, extremes};
use super::{COLOURS, draw};
use crate::rounded;
use crate::text::for_markup;

const SIZE: (u32, u32) = (900, 300);

pub struct FrontierPoint {
    pub unreliability: f64,
    pub cost: f64,
    pub is_proven: bool,
    /// The point's tooltip.
    pub title: String,
}

/// The points ascend in cost. Each has its number, from 0, as `data-design`.
pub fn frontier(points: &[FrontierPoint], cost_title: &str) -> Result<String> {
    let (least, _) = extremes(points.iter().map(|it| it.unreliability).filter(|&it| it > 0.0));
    // A design that never fails stands a decade past the others.
    let least = if least > 0.0 { least / 10.0 } else { f64::EPSILON };
    let places = points.iter().map(|it| (it.unreliability.max(least), it.cost)).collect_vec();
    let x = Axis::of_downtime(
        "downtime a year (a filled point is proven cheapest)",
        places.iter().map(|it| it.0),
    );
    let y = Axis::linear(cost_title, places.iter().map(|place| place.1))
        .labelled(|tick| rounded::cost(tick, None));
    let mut pixels = Vec::new();
    let chart = draw(SIZE, |canvas| {
        let mut chart = Axis::chart(canvas, &x, &y, 110)?;
        // Between two designs, only the dearer is reliable enough.
        let corners = places.windows(2).flat_map(|pair| [pair[0], (pair[0].0, pair[1].1), pair[1]]);
        chart.draw_series(LineSeries::new(corners, COLOURS[0].mix(0.5)))?;
        pixels = places.iter().map(|place| chart.backend_coord(place)).collect();
        Ok(())
    })?;
    let circle = |(number, (point, (x, y))): (usize, (&FrontierPoint, (i32, i32)))| {
        let (fill, title) =
            (if point.is_proven { "#0072b2" } else { "white" }, for_markup(&point.title));
        let style = format!(r##"r="5" fill="{fill}" stroke="#0072b2" stroke-width="2""##);
        format!(
            "<circle data-design=\"{number}\" cx=\"{x}\" cy=\"{y}\" {style}><title>{title}</title></circle>\n"
        )
    };
    let circles: String = points.iter().zip(pixels).enumerate().map(circle).collect();
    Ok(chart.replace("</svg>", &(circles + "</svg>")))
}
