//! Draws candidates from the parameters' ranges.
//!
//! A number is drawn as a position from 0 to 1 along its range, on the range's own scale.

use itertools::Itertools;
use netrel_algorithms::Rng;
use serde_json::Value;

use crate::stats::mean;
use crate::study::range::{Range, Scale, is_same};

/// A drawn number keeps so many significant digits, so that people can read and copy it.
const DIGITS: usize = 4;

/// A value for each range.
pub(super) type Point = Vec<Value>;

/// How far a candidate may stray from its parent.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    /// The standard deviation of each number's position.
    pub deviation: f64,
    /// The chance that a choice is drawn afresh.
    pub redraw: f64,
}

pub(super) struct Space<'a>(pub Vec<&'a Range>);

impl Space<'_> {
    /// A Latin hypercube: each range is cut into `count` equal parts, and each part gets one point.
    pub fn cover(&self, count: usize, rng: &mut Rng) -> Vec<Point> {
        let mut points = vec![Point::new(); count];
        for range in &self.0 {
            let mut parts = (0..count).collect_vec();
            rng.shuffle(&mut parts);
            for (point, part) in points.iter_mut().zip(parts) {
                point.push(value_at(range, (part as f64 + rng.unit()) / count as f64));
            }
        }
        points
    }

    pub fn near(&self, parent: &Point, spread: Spread, rng: &mut Rng) -> Point {
        let draw = |(range, value): (&&Range, &Value)| match position_of(range, value) {
            Some(centre) => value_at(range, clamped_normal(centre, spread.deviation, rng)),
            None if rng.chance(spread.redraw) => value_at(range, rng.unit()),
            None => value.clone(),
        };
        self.0.iter().zip(parent).map(draw).collect()
    }

    /// The mean position of these points. A choice is the one that most of them have.
    pub fn centre(&self, points: &[&Point]) -> Point {
        let centre = |(place, range): (usize, &&Range)| {
            let values = points.iter().map(|point| &point[place]);
            let count = |value: &&Value| values.clone().filter(|it| it == value).count();
            match mean(values.clone().filter_map(|value| position_of(range, value))) {
                Some(position) => value_at(range, position),
                None => values.clone().rev().max_by_key(count).cloned().unwrap_or_default(),
            }
        };
        self.0.iter().enumerate().map(centre).collect()
    }

    /// The point that is nearest to these values, which may lie outside the ranges.
    pub fn nearest(&self, values: &[&Value]) -> Point {
        let nearest = |(range, &value): (&&Range, &&Value)| match (range, value.as_f64()) {
            (Range::Numbers { from, to, whole, .. }, Some(number)) => {
                as_value(number.clamp(*from, *to), *whole)
            }
            _ => {
                let distance = |it: &Value| match (it.as_f64(), value.as_f64()) {
                    (Some(one), Some(other)) => (one - other).abs(),
                    _ => f64::from(!is_same(it, value)),
                };
                let choices = range.extremes().into_iter();
                choices.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
            }
        };
        self.0.iter().zip(values).map(nearest).collect()
    }
}

/// The ends of a range of numbers on its own scale. A whole number takes up all that rounds to it.
fn scaled_ends(from: f64, to: f64, scale: Scale, whole: bool) -> [f64; 2] {
    let margin = if whole { 0.5 } else { 0.0 };
    [from - margin, to + margin].map(|end| scaled(end, scale))
}

fn scaled(number: f64, scale: Scale) -> f64 {
    if scale == Scale::Log { libm::log(number) } else { number }
}

fn value_at(range: &Range, position: f64) -> Value {
    match *range {
        Range::Choices { ref among } => {
            among[((position * among.len() as f64) as usize).min(among.len() - 1)].clone()
        }
        Range::Numbers { from, to, scale, whole } => {
            let [low, high] = scaled_ends(from, to, scale, whole);
            let on_scale = low + position * (high - low);
            let number = if scale == Scale::Log { libm::exp(on_scale) } else { on_scale };
            // A narrow range, such as from 0.999 to 0.9999, needs further digits.
            let further = libm::log10(number.abs() / (to - from)).max(0.0) as usize;
            let rounded = format!("{number:.*e}", DIGITS - 1 + further).parse().unwrap_or(number);
            as_value(if whole { number } else { rounded }.clamp(from, to), whole)
        }
    }
}

fn as_value(number: f64, whole: bool) -> Value {
    if whole { (number.round() as i64).into() } else { number.into() }
}

/// A choice has no position.
fn position_of(range: &Range, value: &Value) -> Option<f64> {
    let Range::Numbers { from, to, scale, whole } = *range else { return None };
    let [low, high] = scaled_ends(from, to, scale, whole);
    // The logarithms of two close ends can be equal.
    let position = (scaled(value.as_f64()?, scale) - low) / (high - low);
    Some(if position.is_nan() { 0.5 } else { position.clamp(0.0, 1.0) })
}

/// A normal variate. One that falls outside the range goes to its end, where the best value often lies.
fn clamped_normal(centre: f64, deviation: f64, rng: &mut Rng) -> f64 {
    // This is Box and Muller's transform.
    let radius = (-2.0 * libm::log(1.0 - rng.unit())).sqrt();
    (centre + deviation * radius * libm::cos(std::f64::consts::TAU * rng.unit())).clamp(0.0, 1.0)
}
