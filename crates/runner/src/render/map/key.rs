//! The key above a map, and the scale bar on it.

use super::labels::width_of;
use super::pen::{Pen, Shape, short};
use crate::render::plot::axis::round_number;
use crate::text::for_markup;

/// A line of the caption or of the key takes this much height.
pub const LINE: f64 = 24.0;
pub const INDENT: f64 = 16.0;
const FONT_SIZE: f64 = 14.0;

/// The scale bar is at most this long, in pixels.
const LONGEST_BAR: f64 = 150.0;

/// The key from `top` down, in as many lines as it needs, and where it ends.
pub fn key(entries: &[(Pen, String)], top: f64, width: f64) -> (String, f64) {
    let (mut x, mut y, mut svg) = (INDENT, top + LINE / 2.0, String::new());
    for (pen, name) in entries {
        let sample = if matches!(pen.shape, Shape::Line(_) | Shape::Band) { 34.0 } else { 20.0 };
        let length = sample + 6.0 + width_of(name) * FONT_SIZE;
        if x > INDENT && x + length > width - INDENT {
            (x, y) = (INDENT, y + LINE);
        }
        svg += &pen.draw("key", &[(pen.mark_at([x + sample / 2.0, y]), None)], 1.0);
        let (left, base, name) = (short(x + sample + 6.0), y + 5.0, for_markup(name));
        svg +=
            &format!("<text x=\"{left}\" y=\"{base}\" font-size=\"{FONT_SIZE}\">{name}</text>\n");
        x += length + 20.0;
    }
    (svg, y + LINE / 2.0)
}

/// What a pixel stands for.
pub struct Scale {
    pub per_pixel: f64,
    /// `km`, or words for a unit that is not known.
    pub unit: &'static str,
    /// Where the scale is true, if that is not everywhere.
    pub remark: String,
}

impl Scale {
    /// A bar of a round length, in the lower left corner. zoom.js draws it again in the same way.
    pub fn bar(&self, height: f64) -> String {
        let Self { per_pixel, unit, remark } = self;
        let power = (LONGEST_BAR * per_pixel).log10().floor() as i32;
        let round = |multiple| round_number(multiple, power);
        let fits = |length: &f64| length / per_pixel <= LONGEST_BAR;
        let length = [5, 2].map(round).into_iter().find(fits).unwrap_or(round(1));
        let (pixels, top) = (short(length / per_pixel), height - 12.0);
        format!(
            r##"<g class="scale" transform="translate({INDENT} {top})" data-per-pixel="{per_pixel:.5e}" data-longest="{LONGEST_BAR}">
<path d="M0 0v5h{pixels}v-5" fill="none" stroke="#222222" stroke-width="1.5"/>
<text x="5" font-size="13" stroke="white" stroke-width="3" paint-order="stroke"><tspan>{length}</tspan> {unit}{remark}</text>
</g>
"##
        )
    }
}
