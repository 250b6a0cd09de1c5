//! Axes, lines and boxes, from which the plots are drawn as SVG.

pub mod axis;
pub mod boxes;
pub mod frontier;
pub mod lines;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::text::{for_terminal, shortened};

/// Okabe and Ito's colours, which stay apart under every common colour blindness.
pub const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

const FONT: (&str, u32) = ("sans-serif", 16);

/// A letter of `FONT` is about this many pixels wide.
const LETTER_WIDTH: u32 = 7;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub fn draw(size: (u32, u32), paint: impl FnOnce(&Canvas) -> Result<()>) -> Result<String> {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    canvas.fill(&WHITE)?;
    paint(&canvas)?;
    canvas.present()?;
    drop(canvas);
    // XML has no way to write these two, and plotters lets them through.
    Ok(svg.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"))
}

/// A user's label, short enough for a legend and free of control characters.
pub fn short_label(label: &str) -> String {
    shortened(&for_terminal(label), 70)
}

pub fn width_of<'a>(labels: impl Iterator<Item = &'a String>) -> u32 {
    labels.map(|label| label.chars().count() as u32).max().unwrap_or(0) * LETTER_WIDTH
}
