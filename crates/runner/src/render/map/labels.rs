//! Where to write the nodes' names, so that none covers another, or a node.

use itertools::iproduct;
use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};
use unicode_width::UnicodeWidthChar;

use super::layout::Point;
use crate::text;

/// A name is cut short after this many letters. Tables have all of it.
const MOST_LETTERS: usize = 32;

/// The height of a line in ems, with the room above and below its letters.
const LINE_HEIGHT: f64 = 1.25;

/// The room around a node, and how much further than that a name may stand, in pixels. Past the first,
/// a line leads to it.
const NODE_ROOM: f64 = 8.0;
const DISTANCES: [f64; 4] = [1.0, 12.0, 26.0, 44.0];

/// A name this near to another node could be taken for that one's, so it goes there only if it must.
const CLEARANCES: [f64; 2] = [10.0, 0.0];

/// The sides of a node on which its name is tried, the best first, with y downwards.
const SIDES: [Point; 8] =
    [[0., -1.], [1., 0.], [-1., 0.], [0., 1.], [1., -1.], [-1., -1.], [1., 1.], [-1., 1.]];

/// In a crowd, names keep this far from each other, so that they spread over the map.
const SPREAD: f64 = 22.0;

pub(super) struct Name<'a> {
    pub text: &'a str,
    pub point: Point,
    /// The other ends of the links at it.
    pub neighbours: &'a [Point],
    pub colour: Option<&'static str>,
}

pub(super) struct Label {
    pub text: String,
    pub point: Point,
    pub colour: Option<&'static str>,
    /// The corners of its box.
    pub low: Point,
    pub high: Point,
    /// The point where a line from the node meets the label, if the label stands apart.
    pub leader: Option<Point>,
}

/// The width in ems, as in Helvetica or near it. Pictures set text to this width in any font.
pub(super) fn width_of(text: &str) -> f64 {
    let of_letter = |letter: char| match letter {
        'i' | 'j' | 'l' | '\'' | '|' => 0.24,
        'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | ':' | ';' | '-' | '(' | ')' | '/' => 0.31,
        'm' | 'w' | 'M' | 'W' | '…' => 0.85,
        _ if letter.is_uppercase() => 0.69,
        _ => [0.0, 0.56, 1.0][letter.width().unwrap_or(1).min(2)],
    };
    text.chars().map(of_letter).sum()
}

/// Gives each of `names`, in turn, the nearest free place on a map of this `size`, and of equally near ones that
/// which the fewest of the node's own links lead into. A name that finds none is left out. In a crowd a name
/// may have to cover nodes, and a line always leads to its own.
pub(super) fn place<'a>(
    names: impl Iterator<Item = Name<'a>>,
    nodes: &[Point],
    size: Point,
    font_size: f64,
    is_crowded: bool,
) -> impl Iterator<Item = Label> {
    let widened = |low: Point, high: Point, by: f64| {
        AABB::from_corners(low.map(|it| it - by), high.map(|it| it + by))
    };
    let (nodes, mut taken) = (RTree::bulk_load(nodes.to_vec()), RTree::new());
    let (distances, spread) =
        if is_crowded { (&DISTANCES[1..], SPREAD) } else { (&DISTANCES[..], 0.0) };
    names.filter_map(move |Name { text, point, neighbours, colour }| {
        let text = shortened(text);
        let own_size = [width_of(&text) * font_size + 2.0, LINE_HEIGHT * font_size];
        let mut sides = SIDES;
        sides.sort_by_cached_key(|&side| {
            neighbours.iter().filter(|&&it| leads(point, it, side)).count() as u64
        });
        let clearances = CLEARANCES.map(Some).into_iter().chain(is_crowded.then_some(None));
        let label =
            iproduct!(clearances, distances, sides).find_map(|(clearance, &distance, side)| {
                let near = [0, 1].map(|axis| point[axis] + side[axis] * (NODE_ROOM + distance));
                let low = [0, 1].map(|axis| near[axis] + (side[axis] - 1.0) * own_size[axis] / 2.0);
                let high = [0, 1].map(|axis| low[axis] + own_size[axis]);
                let is_clear = |by: f64| {
                    nodes
                        .locate_in_envelope(widened(low, high, NODE_ROOM + by))
                        .all(|&it| it == point)
                };
                let is_free = (0..2).all(|axis| 0.0 <= low[axis] && high[axis] <= size[axis])
                    && clearance.is_none_or(is_clear)
                    && taken
                        .locate_in_envelope_intersecting(widened(low, high, spread))
                        .next()
                        .is_none();
                let leader = (distance > DISTANCES[0]).then_some(near);
                is_free.then(|| Label { text: text.clone(), point, colour, low, high, leader })
            })?;
        taken.insert(Rectangle::from_corners(label.low, label.high));
        Some(label)
    })
}

/// Whether the link from `point` to `other` leaves within 45 degrees of `side`.
fn leads(point: Point, other: Point, side: Point) -> bool {
    let [x, y] = [0, 1].map(|axis| other[axis] - point[axis]);
    x * side[0] + y * side[1] > (x * side[1] - y * side[0]).abs()
}

pub(super) fn shortened(name: &str) -> String {
    text::shortened(name, MOST_LETTERS)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use netrel_algorithms::Rng;

    use super::*;

    #[test]
    fn no_name_covers_another_or_a_node_and_only_a_crowd_loses_any() {
        let mut rng = Rng::new(1);
        for (nodes, least_named) in [(40, 40), (600, 100)] {
            let points =
                (0..nodes).map(|_| [0, 1].map(|_| 50.0 + 500.0 * rng.unit())).collect_vec();
            let texts = ["Ulm", "Kaiserslautern", "東京"].into_iter().cycle();
            let names = points.iter().zip(texts).map(|(&point, text)| Name {
                text,
                point,
                neighbours: &[],
                colour: None,
            });
            let labels = place(names, &points, [600.0; 2], 13.0, false).collect_vec();
            assert!(labels.len() >= least_named);
            let is_apart = |label: &Label, low: Point, high: Point| {
                (0..2).any(|axis| label.high[axis] < low[axis] || high[axis] < label.low[axis])
            };
            for (place, label) in labels.iter().enumerate() {
                assert!(labels[..place].iter().all(|other| is_apart(label, other.low, other.high)));
                assert!(points.iter().all(|&point| is_apart(label, point, point)));
            }
        }
    }
}
