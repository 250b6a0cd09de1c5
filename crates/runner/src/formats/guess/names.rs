//! The usual spellings of columns and attributes.

use itertools::Itertools;

use crate::instance::role::Role;
use crate::instance::{Geometry, Options};
use crate::message::{Message, message};
use crate::text::{quoted, some_of};

/// What people call a node.
const NODE_NOUNS: &str = "node site city bus vertex station substation junction location loc pop \
                          router switch device host end endpoint";

/// What may follow any name without brackets.
const UNITS: [&str; 11] = ["km", "m", "mi", "eur", "usd", "gbp", "deg", "h", "hours", "id", "name"];

const LENGTHS: [&str; 3] = ["km", "m", "mi"];

/// No header has more names for one end, and each two of them are compared.
const MOST_ENDS: usize = 8;

/// The cells of a column, by its number.
pub type Cells<'a, 'text> = &'a dyn Fn(usize) -> Vec<&'text str>;

impl Role {
    fn spellings(self) -> &'static str {
        match self {
            Self::Source => "source src from u i a n1 start origin tail",
            Self::Target => "target tgt dst dest to v j b z n2 end destination head",
            Self::Cost => "cost costs weight price length distance dist km capex linkcost c w",
            Self::Reliability => {
                "reliability availability avail rel probability prob uptime linkreliability \
                 linkavailability r p"
            }
            Self::Failure => {
                "unreliability unavailability unavail failureprobability probabilityoffailure \
                 failprobability failureprob failprob probfail probfailure pfail pfailure \
                 outageprobability linkunavailability linkfailureprobability"
            }
            Self::Built => "built existing installed fixed alreadybuilt",
            Self::InService => {
                "inservice isinservice active isactive enabled status brstatus linestatus \
                 outofservice isoutofservice notinservice inactive disabled underconstruction"
            }
            Self::Circuits => {
                "circuits numcircuits ncircuits numberofcircuits noofcircuits circuitcount parallel \
                 numparallel nparallel"
            }
        }
    }

    pub fn is_spelled(self, name: &str) -> bool {
        let (whole, bare) = (plain(name), plain(without_unit(name)));
        // `From km` is a place along a route.
        if matches!(self, Self::Source | Self::Target) && LENGTHS.contains(&&*plain(unit(name))) {
            return false;
        }
        let is_listed = |spelling| spelling == whole || spelling == bare;
        self.spellings().split(' ').any(is_listed) || self.is_composed(&bare)
    }

    /// An end's name made of a word for a node and a mark of its side: `From Bus`, `Node Z`.
    fn is_composed(self, name: &str) -> bool {
        let marks = match self {
            Self::Source => {
                "from source src start origin init send sending local sidea a f i u 0 1"
            }
            Self::Target => {
                "to target dst dest destination end term recv receiving remote sideb sidez b z t j v 1 2"
            }
            _ => return false,
        };
        let is_noun = |rest: &str| is_node_noun(rest) || is_node_noun(without_suffix(rest));
        marks.split(' ').any(|mark| {
            name.strip_prefix(mark).is_some_and(is_noun)
                || [name, without_suffix(name)]
                    .iter()
                    .any(|it| it.strip_suffix(mark).is_some_and(is_noun))
        })
    }

    /// What follows the role's spelling in a name, such as `(h/yr)`.
    pub fn unit_in(self, name: &str) -> &str {
        let is_all_spelling = self.spellings().split(' ').any(|spelling| spelling == plain(name));
        if is_all_spelling { "" } else { unit(name) }
    }

    pub fn is_own(self, name: &str) -> bool {
        plain(without_unit(name)) == self.name()
    }

    /// Beside a reactance `x`, the letters `r`, `p` and `c` are a resistance, a power and a
    /// capacitance. A probability has no unit but the percent.
    fn is_symbol(self, name: &str, has_reactance: bool) -> bool {
        let has_unit = plain(name) != plain(without_unit(name));
        is_letter(name) && (has_reactance || (self == Self::Reliability && has_unit))
    }

    /// Finds the one of `names` that plays this role.
    pub fn find(self, names: &[&str], options: &Options) -> Result<Option<usize>, Message> {
        let matching = |test: &dyn Fn(&str) -> bool| {
            (0..names.len()).filter(|&at| test(names[at])).collect::<Vec<_>>()
        };
        let flag = self.option();
        let found = match self.chosen(options) {
            Some(chosen) => {
                let exact = matching(&|name| name == chosen);
                let found = if exact.is_empty() {
                    matching(&|name| plain(name) == plain(chosen))
                } else {
                    exact
                };
                if found.is_empty() {
                    return Err(message!(
                        "{} is {}, but the file has {}",
                        flag,
                        quoted(chosen),
                        some_of(names)
                    ));
                }
                found
            }
            None => {
                let is_taken = |name: &str| {
                    Self::ALL.iter().any(|other| {
                        other.chosen(options).is_some_and(|chosen| plain(chosen) == plain(name))
                    })
                };
                let is_reactance =
                    |name: &str| ["x", "x0", "x1", "xpu", "xohm", "reactance"].contains(&name);
                let has_reactance =
                    names.iter().any(|name| is_reactance(&plain(without_unit(name))));
                let mut spelled = matching(&|name| {
                    self.is_spelled(name) && !is_taken(name) && !self.is_symbol(name, has_reactance)
                });
                if spelled.iter().any(|&at| self.is_own(names[at])) {
                    spelled.retain(|&at| self.is_own(names[at]));
                }
                spelled
            }
        };
        match found[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [first, ..] if found.iter().all(|&at| names[at] == names[first]) => Err(message!(
                "columns {} are each called {}; choose with {} and a number",
                found.iter().map(|at| at + 1).join(" and "),
                quoted(names[first]),
                flag
            )),
            _ => Err(message!(
                "{} could each be the {}; choose with {}",
                some_of(found.iter().map(|&at| names[at])),
                self.name(),
                flag
            )),
        }
    }
}

/// Whether a cell is a heading that netrel knows. A lone letter may well be a node.
pub fn is_heading(cell: &str) -> bool {
    cell.len() != 1 && Role::ALL.iter().any(|role| !role.is_on_request() && role.is_spelled(cell))
}

/// Whether a column of a node file or of risk groups names nodes.
#[cfg(feature = "python")]
pub fn holds_nodes(name: &str) -> bool {
    is_node_name(name) || Role::Source.is_spelled(name) || Role::Target.is_spelled(name)
}

/// The pairs of columns whose names could be a link's two ends.
pub fn pairs_named_as_ends(names: &[&str]) -> Vec<[usize; 2]> {
    let spelled = |role: Role| {
        names.iter().positions(|name| role.is_spelled(name)).take(MOST_ENDS).collect_vec()
    };
    let pairs = spelled(Role::Source).into_iter().cartesian_product(spelled(Role::Target));
    pairs.filter(|(source, target)| source != target).map(Into::into).collect()
}

/// What a node file calls the columns of a service.
pub const SOURCE_MARKS: &str = "source issource";
pub const WEIGHTS: &str = "weight customers";
pub const TARGETS: &str = "target sitetarget";

/// The column in which netrel writes the names of the risk groups that a link or a node is in.
pub const RISK_GROUPS: &str = "risk_groups";

/// The column in which netrel writes the unit of the costs, since their heading must stay `cost`.
pub const COST_UNIT: &str = "cost_unit";

/// The columns that mark terminals.
pub fn terminal_marks(names: &[&str]) -> Vec<usize> {
    columns_called(names, "terminal terminals isterminal")
}

/// The columns that plainly say how often something fails, in one way or another.
pub fn failure_figures(names: &[&str]) -> Vec<usize> {
    let is_figure = |name: &&str| {
        (Role::Reliability.is_spelled(name) && !is_any_probability(name))
            || Role::Failure.is_spelled(name)
    };
    names.iter().positions(is_figure).chain(columns_called(names, "mtbf mttf")).collect()
}

/// Whether a name says that it holds probabilities, but not of what.
pub fn is_any_probability(name: &str) -> bool {
    is_letter(name) || ["prob", "probability"].contains(&&*plain(without_unit(name)))
}

/// Whether a cell heads a row that adds up the others.
pub fn is_total(cell: &str) -> bool {
    ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt"].contains(&&*plain(cell))
}

pub fn is_letter(name: &str) -> bool {
    plain(without_unit(name)).len() == 1
}

/// Whether a column or attribute of this name identifies nodes.
pub fn is_node_name(name: &str) -> bool {
    is_plainest_node_name(name) || is_node_noun(without_suffix(&plain(name)))
}

pub fn is_plainest_node_name(name: &str) -> bool {
    ["name", "id", "label", "node", "site", "city"].contains(&&*plain(name))
}

/// Finds the names that hold the first coordinate and those that hold the second, best first.
pub fn axes_among<'a>(
    names: &[&'a str],
    geometry: Geometry,
    options: &Options,
) -> [Vec<&'a str>; 2] {
    let chosen = |geometry| {
        let [first, second] = options.chosen_axes(geometry)?.map(|name| chosen_among(names, name));
        Some([vec![first?], vec![second?]])
    };
    // Coordinates that were chosen leave no others.
    if [Geometry::Globe, Geometry::Plane].into_iter().any(|it| chosen(it).is_some()) {
        return chosen(geometry).unwrap_or_default();
    }
    let spellings: [&[&str]; 2] = match geometry {
        Geometry::Plane => [&["x", "xcoord", "easting"], &["y", "ycoord", "northing"]],
        Geometry::Globe => [&["longitude", "lon", "lng", "long"], &["latitude", "lat"]],
    };
    spellings.map(|spellings| {
        let rank = |name: &str| spellings.iter().position(|it| *it == plain(without_unit(name)));
        let ranked = names.iter().filter_map(|&name| Some((rank(name)?, name)));
        let ranked = ranked.sorted_by_key(|&(rank, name)| (rank, name != spellings[rank]));
        ranked.map(|(_, name)| name).collect()
    })
}

/// The name that the user means, who may give it in another case or by its number.
pub fn chosen_among<'a>(names: &[&'a str], chosen: &str) -> Option<&'a str> {
    let by_number = || names.get(chosen.parse::<usize>().ok()?.checked_sub(1)?);
    let loosely = || names.iter().find(|name| plain(name) == plain(chosen));
    names.iter().find(|name| **name == chosen).or_else(loosely).or_else(by_number).copied()
}

fn is_node_noun(word: &str) -> bool {
    NODE_NOUNS.split(' ').any(|noun| noun == word)
}

/// `busid` and `busno` as `bus`.
fn without_suffix(name: &str) -> &str {
    let suffixes = ["id", "name", "number", "num", "no", "nr", "code"];
    suffixes.into_iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// Lower case, letters and digits only.
pub fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The columns that have one of these spellings, with or without a unit.
pub fn columns_called(names: &[&str], spellings: &str) -> Vec<usize> {
    let is_called = |name: &&str| spellings.split(' ').any(|it| it == plain(without_unit(name)));
    names.iter().positions(is_called).collect()
}

/// The unit in a name, in lower case and without its brackets.
pub fn unit_of(name: &str) -> String {
    plain(unit(name))
}

pub fn is_in_percent(name: &str) -> bool {
    name.contains('%') || ["percent", "pct"].contains(&&*plain(unit(name)))
}

fn unit(name: &str) -> &str {
    &name.trim()[without_unit(name).len()..]
}

/// `Cost (EUR)` and `length_km` without their units.
fn without_unit(name: &str) -> &str {
    let name = name.split(['(', '[']).next().unwrap_or(name).trim();
    match name.rsplit_once(['_', ' ']) {
        Some((stem, unit)) if UNITS.contains(&&*plain(unit)) => stem,
        Some((stem, _)) if ["mtbf", "mttf", "mttr"].contains(&&*plain(stem)) => stem,
        _ => name,
    }
}
