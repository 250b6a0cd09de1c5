//! Axes: a scale, a range and labelled ticks.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;

use super::{Canvas, FONT};
use crate::instance::SECONDS_A_YEAR;

pub type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;

#[derive(Clone)]
pub struct Axis {
    title: String,
    scale: fn(f64) -> f64,
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that starts at 0, or lower if a value is negative.
    pub fn linear(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extremes(values.chain([0.0]));
        let span = if high > low { high - low } else { 1.0 };
        let power = (span / 5.0).log10().floor() as i32;
        let multiple = [1, 2, 5, 10]
            .into_iter()
            .find(|&multiple| span / round_number(multiple, power) <= 6.0)
            .unwrap_or(10);
        let step = round_number(multiple, power);
        let ticks = (low / step).floor() as i64..=((low + span) / step).ceil() as i64;
        Self::through(
            title,
            |value| value,
            ticks.map(|tick| round_number(tick * multiple, power)).collect(),
        )
    }

    pub fn logarithmic(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extremes(values.filter(|&value| value > 0.0).map(f64::log10));
        let powers = low.floor() as i32..=(high.ceil() as i32).max(low.floor() as i32 + 1);
        Self::through(title, f64::log10, powers.map(|power| round_number(1, power)).collect())
    }

    /// A logarithmic axis of unreliabilities, whose ticks are times in a year.
    pub fn of_downtime(title: &str, values: impl Iterator<Item = f64>) -> Self {
        const MOST_TICKS: usize = 9;
        const TIMES: [(f64, &str); 9] = [
            (1.0, "1 s"),
            (10.0, "10 s"),
            (60.0, "1 min"),
            (600.0, "10 min"),
            (3600.0, "1 h"),
            (21_600.0, "6 h"),
            (86_400.0, "1 day"),
            (864_000.0, "10 days"),
            (SECONDS_A_YEAR, "all year"),
        ];
        let (low, high) = extremes(values.filter(|&value| value > 0.0));
        let short = ((low * SECONDS_A_YEAR).log10().floor().max(-300.0) as i32..0)
            .map(|power| round_number(1, power));
        let short = short.map(|seconds| (seconds, format!("{} s", number_label(seconds))));
        let all = short.chain(TIMES.map(|(seconds, name)| (seconds, name.into())));
        let mut ticks: Vec<_> =
            all.map(|(seconds, name)| (seconds / SECONDS_A_YEAR, name)).collect();
        let first = ticks.partition_point(|tick| tick.0 <= low).clamp(1, ticks.len() - 1) - 1;
        let last = ticks.partition_point(|tick| tick.0 < high).clamp(first + 1, ticks.len() - 1);
        let (range, stride) =
            (ticks[first].0..ticks[last].0, (last + 1 - first).div_ceil(MOST_TICKS));
        Self {
            title: title.into(),
            scale: f64::log10,
            range,
            ticks: ticks.drain(first..=last).step_by(stride).collect(),
        }
    }

    /// The same axis with other words at its ticks.
    pub fn labelled(mut self, label: impl Fn(f64) -> String) -> Self {
        self.ticks.iter_mut().for_each(|tick| tick.1 = label(tick.0));
        self
    }

    /// Linear near 0 and logarithmic beyond, as suits deviations that are mostly 0 but can be
    /// large.
    pub fn for_deviations(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extremes(values.chain([0.0, 0.1]));
        let up_to = |limit: f64| {
            let sizes =
                (-1..20).flat_map(|power| [1, 3].map(|multiple| round_number(multiple, power)));
            itertools::Itertools::take_while_inclusive(sizes, move |&size| size < limit)
                .filter(move |_| limit > 0.0)
        };
        let mut ticks: Vec<_> =
            up_to(-low).map(|size| -size).chain([0.0]).chain(up_to(high)).collect();
        ticks.sort_by(f64::total_cmp);
        Self::through(title, |value| (value / 0.1).asinh(), ticks)
    }

    /// An axis from 1 to `most`.
    pub fn whole_numbers(title: &str, most: usize) -> Self {
        Self::through(title, |value| value, (1..=most).map(|tick| tick as f64).collect())
    }

    /// Places 0, 1, ... with these labels.
    pub fn categories(title: &str, labels: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<_> =
            labels.enumerate().map(|(place, label)| (place as f64, label)).collect();
        Self {
            title: title.into(),
            scale: |value| value,
            range: -0.5..ticks.len() as f64 - 0.5,
            ticks,
        }
    }

    fn through(title: &str, scale: fn(f64) -> f64, ticks: Vec<f64>) -> Self {
        let range = ticks[0]..ticks[ticks.len() - 1];
        Self {
            title: title.into(),
            scale,
            range,
            ticks: ticks.into_iter().map(|tick| (tick, number_label(tick))).collect(),
        }
    }

    /// Draws the frame, with `label_width` pixels to the left of it.
    pub fn chart<'a, 'b>(
        canvas: &'a Canvas<'b>,
        x: &Self,
        y: &Self,
        label_width: u32,
    ) -> Result<Chart<'a, 'b>> {
        let mut builder = ChartBuilder::on(canvas);
        builder.margin(14).margin_right(24).x_label_area_size(46).y_label_area_size(label_width);
        let mut chart = builder.build_cartesian_2d(x.clone(), y.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&x.title).y_desc(&y.title).label_style(FONT).axis_desc_style(FONT);
        mesh.light_line_style(TRANSPARENT).bold_line_style(RGBColor(230, 230, 230)).draw()?;
        Ok(chart)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let [low, high, value] = [self.range.start, self.range.end, *value].map(self.scale);
        // A little air at both ends keeps a line at 0 off the frame.
        from + ((0.02 + 0.96 * (value - low) / (high - low)) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .map(|tick| tick.0)
            .filter(|_| !hint.weight().allow_light_points())
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *value)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}

fn number_label(tick: f64) -> String {
    if tick.abs() >= 1e5 || (tick != 0.0 && tick.abs() < 1e-4) {
        format!("{tick:e}")
    } else {
        tick.to_string()
    }
}

/// The least and the greatest of the finite values; zeros if there are none.
pub fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    itertools::Itertools::minmax(values.filter(|value| value.is_finite()))
        .into_option()
        .unwrap_or_default()
}

/// `multiple` times ten to the `power`, with no rounding noise to show in a label.
pub fn round_number(multiple: i64, power: i32) -> f64 {
    format!("{multiple}e{power}").parse().unwrap_or_default()
}
