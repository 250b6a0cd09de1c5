//! The usual spellings of columns and attributes.

use itertools::Itertools;

use super::{Geometry, Options};
use crate::text::{quoted, some_of};

/// What people call a node.
const NODE_NOUNS: &str = "node site city bus vertex station substation junction location loc pop \
                          router switch device host end endpoint";

/// What a column or attribute can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Source,
    Target,
    Cost,
    Reliability,
    Built,
}

impl Role {
    pub const ALL: [Self; 5] =
        [Self::Source, Self::Target, Self::Cost, Self::Reliability, Self::Built];

    /// The first is the role's own name, which wins over the others.
    fn spellings(self) -> &'static str {
        match self {
            Self::Source => {
                "source src from u i a node1 nodea nodei nodeu n1 start origin tail fromnode \
                 nodefrom sourcenode startnode site1 sitea aend end1"
            }
            Self::Target => {
                "target tgt dst dest to v j b node2 nodeb nodej nodev n2 end destination head \
                 tonode nodeto targetnode endnode site2 siteb bend zend end2"
            }
            Self::Cost => "cost costs weight price length distance dist km capex linkcost c w",
            Self::Reliability => {
                "reliability availability avail rel probability prob uptime linkreliability \
                 linkavailability r p"
            }
            Self::Built => "built existing installed fixed alreadybuilt",
        }
    }

    pub fn name(self) -> &'static str {
        self.spellings().split(' ').next().unwrap_or_default()
    }

    pub fn is_spelled(self, name: &str) -> bool {
        let (whole, bare) = (plain(name), plain(without_unit(name)));
        self.spellings().split(' ').any(|spelling| spelling == whole || spelling == bare)
    }

    /// The name that the user gave for this role.
    pub fn chosen(self, options: &Options) -> Option<&str> {
        match self {
            Self::Source => &options.source_column,
            Self::Target => &options.target_column,
            Self::Cost => &options.cost_column,
            Self::Reliability => &options.reliability_column,
            Self::Built => &options.built_column,
        }
        .as_deref()
    }

    /// Which of `names` plays this role.
    pub fn find(self, names: &[&str], options: &Options) -> Result<Option<usize>, String> {
        let matching = |test: &dyn Fn(&str) -> bool| {
            (0..names.len()).filter(|&at| test(names[at])).collect::<Vec<_>>()
        };
        let flag = format!("--{}-column", self.name());
        let found = match self.chosen(options) {
            Some(chosen) => {
                let exact = matching(&|name| name == chosen);
                let found = if exact.is_empty() {
                    matching(&|name| plain(name) == plain(chosen))
                } else {
                    exact
                };
                if found.is_empty() {
                    return Err(format!(
                        "{flag} is {}, but the file has {}",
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
                let own =
                    matching(&|name| plain(without_unit(name)) == self.name() && !is_taken(name));
                if own.is_empty() {
                    matching(&|name| self.is_spelled(name) && !is_taken(name))
                } else {
                    own
                }
            }
        };
        match found[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => Err(format!(
                "{} could each be the {}; choose with {flag}",
                some_of(found.iter().map(|&at| names[at])),
                self.name()
            )),
        }
    }
}

/// Whether a column or attribute of this name identifies nodes.
pub(super) fn is_node_name(name: &str) -> bool {
    is_plainest_node_name(name) || is_node_noun(without_suffix(&plain(name)))
}

pub(super) fn is_plainest_node_name(name: &str) -> bool {
    ["name", "id", "label", "node", "site", "city"].contains(&&*plain(name))
}

/// Those of `names` that hold the first coordinate and those that hold the second, best first.
pub(super) fn axes_among<'a>(names: &[&'a str], geometry: Geometry) -> [Vec<&'a str>; 2] {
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

fn is_node_noun(word: &str) -> bool {
    NODE_NOUNS.split(' ').any(|noun| noun == word)
}

/// `busid` and `busno` as `bus`.
fn without_suffix(name: &str) -> &str {
    let suffixes = ["id", "name", "number", "num", "no", "nr", "code"];
    suffixes.into_iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// Lower case, letters and digits only.
fn plain(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// `Cost (EUR)` and `length_km` without their units.
fn without_unit(name: &str) -> &str {
    let name = name.split(['(', '[']).next().unwrap_or(name).trim();
    match name.rsplit_once(['_', ' ']) {
        Some((stem, unit))
            if ["km", "m", "mi", "eur", "usd", "gbp", "deg", "id", "name"]
                .contains(&plain(unit).as_str()) =>
        {
            stem
        }
        _ => name,
    }
}
