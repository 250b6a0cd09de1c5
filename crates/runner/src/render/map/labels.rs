//! Where to write the nodes' names, so that none covers another, or a node.

use itertools::iproduct;
use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};
use unicode_width::UnicodeWidthChar;

use super::layout::Point;

/// A name is cut short after this many letters. The node's tooltip has all of it.
const MOST_LETTERS: usize = 32;

/// The height of a line in ems, with the room above and below its letters.
const LINE_HEIGHT: f64 = 1.25;

/// The room around a node, and how much further than that a name may stand, in pixels. Past the first,
/// a line leads to it.
const NODE_ROOM: f64 = 6.0;
const DISTANCES: [f64; 4] = [1.0, 12.0, 26.0, 44.0];

/// A name this near to another node could be taken for that one's, so it goes there only if it must.
const CLEARANCES: [f64; 2] = [10.0, 0.0];

/// The sides of a node on which its name is tried, the best first, with y downwards.
const SIDES: [Point; 8] =
    [[0., -1.], [1., 0.], [-1., 0.], [0., 1.], [1., -1.], [-1., -1.], [1., 1.], [-1., 1.]];

pub(super) struct Label {
    pub node: usize,
    pub text: String,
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

/// Gives each of `names`, in turn, the nearest free place within `frame`, and of equally near ones that
/// which the fewest of the node's own links lead into. A name that finds none is left out.
pub(super) fn place<'a>(
    names: impl Iterator<Item = (usize, &'a str)>,
    points: &[Point],
    neighbours: &[Vec<usize>],
    frame: [Point; 2],
    font_size: f64,
) -> Vec<Label> {
    let around = |point: &Point| [-NODE_ROOM, NODE_ROOM].map(|by| point.map(|it| it + by));
    let rooms = points.iter().map(around).map(|[low, high]| Rectangle::from_corners(low, high));
    let (nodes, mut taken) = (RTree::bulk_load(rooms.collect()), RTree::new());
    let place_one = |(node, name): (usize, &str)| {
        let (text, point) = (shortened(name), points[node]);
        let size = [width_of(&text) * font_size + 2.0, LINE_HEIGHT * font_size];
        let mut sides = SIDES;
        sides.sort_by_key(|&side| {
            neighbours[node].iter().filter(|&&it| leads(point, points[it], side)).count()
        });
        let mut places = iproduct!(CLEARANCES, DISTANCES, sides);
        let label = places.find_map(|(clearance, distance, side)| {
            let near = [0, 1].map(|axis| point[axis] + side[axis] * (NODE_ROOM + distance));
            let low = [0, 1].map(|axis| near[axis] + (side[axis] - 1.0) * size[axis] / 2.0);
            let high = [0, 1].map(|axis| low[axis] + size[axis]);
            let wider =
                AABB::from_corners(low.map(|it| it - clearance), high.map(|it| it + clearance));
            let is_free = (0..2)
                .all(|axis| frame[0][axis] <= low[axis] && high[axis] <= frame[1][axis])
                && nodes
                    .locate_in_envelope_intersecting(wider)
                    .all(|it| it.lower() == around(&point)[0])
                && taken
                    .locate_in_envelope_intersecting(AABB::from_corners(low, high))
                    .next()
                    .is_none();
            let leader = (distance > DISTANCES[0]).then_some(near);
            is_free.then(|| Label { node, text: text.clone(), low, high, leader })
        })?;
        taken.insert(Rectangle::from_corners(label.low, label.high));
        Some(label)
    };
    names.filter_map(place_one).collect()
}

/// Whether the link from `point` to `other` leaves within 45 degrees of `side`.
fn leads(point: Point, other: Point, side: Point) -> bool {
    let [x, y] = [0, 1].map(|axis| other[axis] - point[axis]);
    x * side[0] + y * side[1] > (x * side[1] - y * side[0]).abs()
}

fn shortened(name: &str) -> String {
    let is_long = name.chars().nth(MOST_LETTERS).is_some();
    name.chars().take(MOST_LETTERS - usize::from(is_long)).chain(is_long.then_some('…')).collect()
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
            let names = (0..nodes).map(|node| (node, ["Ulm", "Kaiserslautern", "東京"][node % 3]));
            let frame = [[0.0; 2], [600.0; 2]];
            let labels = place(names, &points, &vec![Vec::new(); nodes], frame, 13.0);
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
