//! What a row of `--risk-groups` puts in its group: the links between two ends, one link, a node or a circle.

use itertools::Itertools;

use super::names::NodeNames;
use super::side_file;
use crate::error::Fault;
use crate::formats::guess::names::{pairs_named_as_ends, plain};
use crate::formats::guess::values::filled;
use crate::formats::table::{Row, Sheet};
use crate::instance::draft::Draft;
use crate::instance::{Circle, Geometry};
use crate::number::Decimal;
use crate::text::quoted;

pub enum Member {
    /// The lower number comes first.
    Between([usize; 2]),
    Link {
        id: String,
    },
    Node(usize),
    Circle(Circle),
}

/// The columns that name the members.
pub struct MemberColumns {
    ends: Option<[usize; 2]>,
    link: Option<usize>,
    node: Option<usize>,
    /// The two coordinates and the radius, for each geometry that the header allows.
    circles: Vec<(Geometry, [usize; 3])>,
}

const CIRCLE_NAMES: [(Geometry, [&str; 3]); 2] = [
    (Geometry::Plane, ["x", "y", "radius"]),
    (Geometry::Globe, ["longitude", "latitude", "radius_km"]),
];

impl MemberColumns {
    /// Returns `None` if the header has none of them, or several pairs of ends.
    pub fn find(header: &Row) -> Option<Self> {
        let names = header.names();
        let called = |wanted: &str| names.iter().position(|name| plain(name) == plain(wanted));
        let circle = |(geometry, [x, y, radius]): (Geometry, [&str; 3])| {
            Some((geometry, [called(x)?, called(y)?, called(radius)?]))
        };
        let found = Self {
            ends: pairs_named_as_ends(&names).into_iter().at_most_one().ok()?,
            link: called("link"),
            node: called("node"),
            circles: CIRCLE_NAMES.into_iter().filter_map(circle).collect(),
        };
        (!found.used().is_empty()).then_some(found)
    }

    pub fn used(&self) -> Vec<usize> {
        let of_circles = self.circles.iter().flat_map(|(_, columns)| *columns);
        self.ends
            .into_iter()
            .flatten()
            .chain(self.link)
            .chain(self.node)
            .chain(of_circles)
            .collect()
    }

    /// The member in each row.
    pub fn read(&self, table: &Sheet, rows: &[Row], draft: &Draft) -> Result<Vec<Member>, Fault> {
        let of_circles = self.circles.iter().flat_map(|(_, columns)| *columns).collect_vec();
        let numeric = rows.iter().filter(|row| self.ends_in(row).is_none());
        let cells =
            numeric.cartesian_product(of_circles).map(|(row, at)| (row.offset, row.cell(at)));
        let decimal = side_file::decimal(table, cells, draft.options)?;
        let names = NodeNames::of(&draft.nodes);
        let member = |row: &Row| {
            let found = self.of_row(row, &names, decimal, draft.geometry);
            found.map_err(|cause| Fault::at(row.offset, cause))
        };
        rows.iter().map(member).collect()
    }

    /// Two ends count for more than whatever else their row has.
    pub fn warn_of_ignored_cells(&self, rows: &[Row], members: &[Member]) -> Option<Fault> {
        let others =
            self.used().into_iter().filter(|at| self.ends.is_some_and(|it| !it.contains(at)));
        let has_ends = |(_, member): &(&Row, &Member)| matches!(member, Member::Between(_));
        let mut cells = rows.iter().zip(members).filter(has_ends).cartesian_product(others);
        let ((row, _), column) = cells.find(|((row, _), at)| filled(row.cell(*at)).is_some())?;
        let note = format!(
            "a row with two ends takes down every link between them, so {} is passed over",
            quoted(row.cell(column))
        );
        Some(Fault::at(row.offset, note).warning())
    }

    fn ends_in<'a>(&self, row: &'a Row) -> Option<[&'a str; 2]> {
        let ends = self.ends?.map(|column| row.cell(column));
        ends.iter().any(|end| !end.trim().is_empty()).then_some(ends)
    }

    fn of_row(
        &self,
        row: &Row,
        names: &NodeNames,
        decimal: Decimal,
        geometry: Geometry,
    ) -> Result<Member, String> {
        let given = |column: Option<usize>| {
            let text = row.cell(column?).trim();
            // A node may be called NA, which otherwise stands for an empty cell.
            filled(text).or(names.knows(text).then_some(text))
        };
        let is_filled =
            |columns: &[usize]| columns.iter().any(|&at| filled(row.cell(at)).is_some());
        let is_named = |end: &&str| filled(end).is_some() || names.knows(end);
        if let Some(ends) = self.ends_in(row).filter(|ends| ends.iter().any(is_named)) {
            return names.find_pair(ends).map(Member::Between);
        }
        let circles = self.circles.iter().filter(|(_, columns)| is_filled(columns)).collect_vec();
        match (given(self.link), given(self.node), &circles[..]) {
            (Some(id), None, []) => Ok(Member::Link { id: id.to_owned() }),
            (None, Some(node), []) => Ok(Member::Node(names.find(node)?)),
            (None, None, [(own, columns)]) if *own == geometry => {
                circle(columns.map(|column| row.cell(column)), decimal, geometry)
            }
            (None, None, [_]) => Err(match geometry {
                Geometry::Plane => "the nodes lie in a plane; give the circle's `x`, `y` and `radius`",
                Geometry::Globe => {
                    "the nodes lie on the globe; give the circle's `longitude`, `latitude` and `radius_km`"
                }
            }
            .into()),
            _ => Err("a row needs just one of these: two ends, a `link`, a `node`, or a circle".into()),
        }
    }
}

fn circle(cells: [&str; 3], decimal: Decimal, geometry: Geometry) -> Result<Member, String> {
    let [x, y, radius] = cells.map(|text| {
        let number = decimal.parse(text).filter(|it| it.is_finite());
        number.ok_or_else(|| {
            format!("{} is no number; a circle needs two coordinates and a radius", quoted(text))
        })
    });
    let (centre @ [x, y], radius) = ([x?, y?], radius?);
    if radius < 0.0 {
        return Err(format!("the radius is {radius}; it must be 0 or more"));
    }
    if !geometry.holds(centre) {
        return Err(format!("longitude {x} and latitude {y} are not on the globe; give degrees"));
    }
    Ok(Member::Circle(Circle { centre, radius }))
}
