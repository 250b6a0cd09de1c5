//! How the marks on a map are drawn. A node is a stroke of no length, so that zooming need only change widths.

use itertools::Itertools;

use super::layout::Point;
use crate::text::for_markup;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// It has the lengths of its dashes and gaps, or none.
    Line(&'static [f64]),
    Band,
    Dot,
    Diamond,
}

#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub shape: Shape,
    pub colour: &'static str,
    pub width: f64,
    /// The colour and the thickness of a rim.
    pub rim: Option<(&'static str, f64)>,
}

/// The data of an SVG path, and its tooltip.
pub type Mark = (String, Option<String>);

impl Pen {
    pub const fn new(shape: Shape, colour: &'static str, width: f64) -> Self {
        Self { shape, colour, width, rim: None }
    }

    pub const fn with_rim(self, colour: &'static str, thickness: f64) -> Self {
        Self { rim: Some((colour, thickness)), ..self }
    }

    /// The marks, at `scale` times the pen's width. Those with no tooltip share one path, which is far shorter.
    pub fn draw(self, class: &str, marks: &[Mark], scale: f64) -> String {
        let joined = |all: bool| {
            let data: String =
                marks.iter().filter(|it| all || it.1.is_none()).map(|it| &*it.0).collect();
            if data.is_empty() { data } else { format!("<path d=\"{data}\"/>\n") }
        };
        let titled = marks.iter().filter_map(|(data, title)| {
            Some(format!(
                "<path d=\"{data}\"><title>{}</title></path>\n",
                for_markup(title.as_ref()?)
            ))
        });
        let rim = self.rim.map(|(colour, thickness)| {
            let rim = Self { colour, width: self.width + 2.0 * thickness, ..self };
            format!("<g {}>{}</g>\n", rim.style(scale), joined(true))
        });
        let paths = joined(false) + &titled.collect::<String>();
        match marks {
            [] => String::new(),
            _ => format!(
                "{}<g class=\"{class}\" {}>\n{paths}</g>\n",
                rim.unwrap_or_default(),
                self.style(scale)
            ),
        }
    }

    fn style(self, scale: f64) -> String {
        let ends = match self.shape {
            Shape::Line([]) | Shape::Band | Shape::Dot => r#"stroke-linecap="round""#.to_owned(),
            Shape::Line(dashes) => {
                format!(
                    r#"stroke-dasharray="{}""#,
                    dashes.iter().map(|it| short(it * scale)).join(" ")
                )
            }
            Shape::Diamond => r#"stroke-linecap="square""#.to_owned(),
        };
        let boldness = if scale < 1.0 {
            format!(r#" data-boldness="{}""#, short(scale))
        } else {
            String::new()
        };
        format!(
            r#"fill="none" stroke="{}" stroke-width="{}" {ends}{boldness}"#,
            self.colour,
            short(self.width * scale)
        )
    }

    /// The path of one of its marks at this point.
    pub fn mark_at(self, [x, y]: Point) -> String {
        match self.shape {
            Shape::Line(_) | Shape::Band => line(&[[x - 14.0, y], [x + 14.0, y]]),
            Shape::Dot => format!("M{} {}h0", short(x), short(y)),
            // A square end turns with its stroke.
            Shape::Diamond => format!("M{} {}l.001.001", short(x), short(y)),
        }
    }
}

/// The path through these points.
pub fn line(points: &[Point]) -> String {
    let points = points.iter().map(|point| point.map(short));
    let steps = points.clone().tuple_windows().map(|(from, to): (Point, Point)| {
        format!("{} {}", short(to[0] - from[0]), short(to[1] - from[1]))
    });
    let start = points.take(1).map(|[x, y]| format!("M{x} {y}l"));
    start.collect::<String>() + &steps.into_iter().join(" ")
}

/// A hundredth of a pixel is enough for the deepest zoom.
pub fn short(pixels: f64) -> f64 {
    (pixels * 100.0).round() / 100.0 + 0.0
}
