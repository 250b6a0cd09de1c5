//! Finds the links that the user requires or forbids, by their ends or their ids.

use std::collections::HashMap;

use itertools::Itertools;

use super::names::NodeNames;
use crate::error::Error;
use crate::instance::Instance;
use crate::instance::draft::{Draft, Ruling};
use crate::message::{Message, message};
use crate::text::{quoted, some_of};

/// The links that were named. They are looked up only once all the candidates are there.
pub struct Rulings(Vec<Entry>);

struct Entry {
    name: LinkName,
    ruling: Ruling,
    /// The option that named it.
    option: &'static str,
}

enum LinkName {
    Id(String),
    /// So many links between two nodes, the lower number first. The ids may tell which.
    Ends {
        pair: [usize; 2],
        count: usize,
        ids: Vec<String>,
    },
}

impl Rulings {
    /// The links of the options, and those of a `design` of the user's own.
    pub fn find(draft: &Draft, design: Option<&Instance>) -> Result<Self, Error> {
        let (options, mut entries) = (draft.options, Vec::new());
        if options.require.is_empty() && options.forbid.is_empty() && design.is_none() {
            return Ok(Self(entries));
        }
        let names = NodeNames::of(&draft.nodes);
        for (texts, ruling, option) in [
            (&options.require, Ruling::Required, "require"),
            (&options.forbid, Ruling::Forbidden, "forbid"),
        ] {
            for text in texts {
                let name = LinkName::parse(text.trim(), &names, draft).map_err(refusal(option))?;
                entries.push(Entry { name, ruling, option });
            }
        }
        if let Some(design) = design {
            let (ruling, option) = (Ruling::Required, "against");
            let links = LinkName::all_of(design, &names).map_err(refusal(option))?;
            entries.extend(links.into_iter().map(|name| Entry { name, ruling, option }));
        }
        Ok(Self(entries))
    }

    pub fn pairs(&self) -> Vec<[usize; 2]> {
        let pair = |entry: &Entry| match entry.name {
            LinkName::Ends { pair, .. } => Some(pair),
            LinkName::Id(_) => None,
        };
        self.0.iter().filter_map(pair).collect()
    }

    /// Marks each link with its ruling.
    pub fn apply(self, draft: &mut Draft) -> Result<(), Error> {
        let mut between: HashMap<_, _> =
            self.pairs().into_iter().map(|it| (it, Vec::new())).collect();
        for (index, link) in draft.links.iter().enumerate() {
            between.entry(link.pair()).and_modify(|links| links.push(index));
        }
        for Entry { name, ruling, option } in self.0 {
            for link in name.links(&between, draft).map_err(refusal(option))? {
                if draft.links[link].ruling.replace(ruling).is_some_and(|other| other != ruling) {
                    return Err(Error::bad_input(message!(
                        "the link {} is in both --require and --forbid; leave one out",
                        draft.describe(&draft.links[link])
                    )));
                }
            }
        }
        Ok(())
    }
}

fn refusal(option: &'static str) -> impl Fn(String) -> Error {
    move |cause| Error::bad_input(Message::from(cause)).in_option(option)
}

impl LinkName {
    /// A node's name may hold a comma, so each comma is tried as the one between the ends.
    fn parse(text: &str, names: &NodeNames, draft: &Draft) -> Result<Self, String> {
        if draft.links.iter().any(|link| draft.id_of(link) == Some(text)) {
            return Ok(Self::Id(text.to_owned()));
        }
        let splits = text.match_indices(',').map(|(at, _)| [&text[..at], &text[at + 1..]]);
        let (pairs, faults): (Vec<_>, Vec<_>) =
            splits.map(|ends| pair_called(ends, names)).partition_result();
        match (&pairs[..], faults.into_iter().next()) {
            (&[pair], _) => Ok(Self::Ends { pair, count: 1, ids: Vec::new() }),
            ([], Some(fault)) => Err(fault),
            ([], None) => Err(format!(
                "no link has the id {}; give an id from the column `id`, or two ends as in A,B",
                quoted(text)
            )),
            _ => {
                Err(format!("{} could be several pairs of nodes; give the link's id", quoted(text)))
            }
        }
    }

    fn all_of(design: &Instance, names: &NodeNames) -> Result<Vec<Self>, String> {
        let named = |(index, link): (usize, &netrel_algorithms::Link)| {
            let id = design.link_attributes(index).and_then(|it| it.id()).map(str::to_owned);
            Ok((pair_called(link.ends.map(|end| &*design.nodes[end].name), names)?, id))
        };
        let links: Result<Vec<_>, String> =
            design.network.links().iter().enumerate().map(named).collect();
        let name = |(pair, ids): ([usize; 2], Vec<Option<String>>)| Self::Ends {
            pair,
            count: ids.len(),
            ids: ids.into_iter().flatten().collect(),
        };
        Ok(links?.into_iter().into_group_map().into_iter().sorted().map(name).collect())
    }

    /// `between` has the links of every pair that is named.
    fn links(
        &self,
        between: &HashMap<[usize; 2], Vec<usize>>,
        draft: &Draft,
    ) -> Result<Vec<usize>, String> {
        let id_of = |link: usize| draft.id_of(&draft.links[link]);
        match self {
            Self::Id(id) => {
                let links =
                    (0..draft.links.len()).filter(|&it| id_of(it) == Some(id)).collect_vec();
                // The circuits of one row share its id.
                match links.iter().map(|&link| draft.links[link].record).all_equal() {
                    true => Ok(links),
                    false => {
                        Err(format!("several links have the id {}; give each its own", quoted(id)))
                    }
                }
            }
            Self::Ends { pair, count, ids } => {
                let (all, [one, other]) =
                    (&between[pair], pair.map(|end| quoted(&draft.nodes[end].title())));
                let has_id = |&link: &usize| ids.iter().any(|id| id_of(link) == Some(id));
                let by_id = all.iter().copied().filter(has_id).collect_vec();
                match all.len() {
                    found if found == *count => Ok(all.clone()),
                    _ if by_id.len() == *count => Ok(by_id),
                    0 => Err(format!(
                        "no link joins {one} and {other}; mend the names, or add it to the candidates"
                    )),
                    found if found < *count => Err(format!(
                        "{count} links between {one} and {other} are more than there are; add them to the candidates"
                    )),
                    found => {
                        let remedy =
                            match all.iter().map(|&it| id_of(it)).collect::<Option<Vec<_>>>() {
                                Some(ids) => format!("give the id of one, from {}", some_of(ids)),
                                None => {
                                    "give the links a column `id`, and name one by that".to_owned()
                                }
                            };
                        Err(format!("{found} links join {one} and {other}; {remedy}"))
                    }
                }
            }
        }
    }
}

fn pair_called([one, other]: [&str; 2], names: &NodeNames) -> Result<[usize; 2], String> {
    let (one, other) = (names.find(one)?, names.find(other)?);
    Ok([one.min(other), one.max(other)])
}
