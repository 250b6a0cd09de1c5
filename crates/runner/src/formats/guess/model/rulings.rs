//! Finds the links that the user requires or forbids, by their ends or their ids.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::names::{LinkIds, NodeNames};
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
    /// One link for each clue, between two nodes. The lower number comes first.
    Ends {
        pair: [usize; 2],
        clues: Vec<Clue>,
    },
}

/// What may tell a link from others with the same ends.
#[derive(Default)]
struct Clue {
    id: Option<String>,
    cost: Option<f64>,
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
        if self.0.is_empty() {
            return Ok(());
        }
        let mut between: HashMap<_, _> =
            self.pairs().into_iter().map(|it| (it, Vec::new())).collect();
        for (index, link) in draft.links.iter().enumerate() {
            between.entry(link.pair()).and_modify(|links| links.push(index));
        }
        let ids = LinkIds::of(draft);
        let find = |Entry { name, ruling, option }: &Entry| {
            let links = match name {
                LinkName::Id(id) => ids.find(id).map(<[usize]>::to_vec),
                LinkName::Ends { pair, clues } => choose(*pair, &between[pair], clues, &ids, draft),
            };
            Ok((links.map_err(refusal(option))?, *ruling))
        };
        for (links, ruling) in self.0.iter().map(find).collect::<Result<Vec<_>, Error>>()? {
            for link in links {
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
            splits.map(|ends| names.find_pair(ends)).partition_result();
        match (&pairs[..], faults.into_iter().next()) {
            (&[pair], _) => Ok(Self::Ends { pair, clues: vec![Clue::default()] }),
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
        let mut clues = BTreeMap::<_, Vec<_>>::new();
        for (index, link) in design.network.links().iter().enumerate() {
            let pair = names.find_pair(link.ends.map(|end| &*design.nodes[end].name))?;
            clues.entry(pair).or_default().push(Clue {
                id: design.link_id(index).map(str::to_owned),
                cost: (!design.lacking.costs).then_some(link.cost),
            });
        }
        Ok(clues.into_iter().map(|(pair, clues)| Self::Ends { pair, clues }).collect())
    }
}

/// Those of `all` the links of a pair that the clues mean.
fn choose(
    pair: [usize; 2],
    all: &[usize],
    clues: &[Clue],
    ids: &LinkIds,
    draft: &Draft,
) -> Result<Vec<usize>, String> {
    let [one, other] = pair.map(|end| quoted(&draft.nodes[end].title()));
    let mut by_id = Vec::new();
    for id in clues.iter().filter_map(|clue| clue.id.as_deref()).unique() {
        let links = ids.find(id).unwrap_or_default();
        if !links.is_empty() && !links.iter().any(|link| all.contains(link)) {
            return Err(format!(
                "the link {} does not join {one} and {other}; mend the row, or remove the column of ids",
                quoted(id)
            ));
        }
        // The circuits of one row have one id, and are all alike.
        let wanted = clues.iter().filter(|clue| clue.id.as_deref() == Some(id)).count();
        by_id.extend(links.iter().filter(|link| all.contains(link)).take(wanted));
    }
    let has_cost = |&link: &usize| {
        clues.iter().any(|clue| clue.cost.is_some() && clue.cost == draft.links[link].cost)
    };
    let by_cost = all.iter().copied().filter(has_cost).collect();
    let chosen = [all.to_vec(), by_id, by_cost].into_iter().find(|it| it.len() == clues.len());
    chosen.ok_or_else(|| {
        let own_ids: Option<Vec<_>> = all.iter().map(|&it| draft.id_of(&draft.links[it])).collect();
        let remedy = match own_ids {
            _ if all.len() < clues.len() => "mend the names, or add to the candidates".to_owned(),
            Some(own) => format!("give the id of one, from {}", some_of(own)),
            None => "give the links a column `id`, and name one by that".to_owned(),
        };
        match all.len() {
            0 => format!("no link joins {one} and {other}; {remedy}"),
            1 => format!("only one link joins {one} and {other}; {remedy}"),
            found => format!("{found} links join {one} and {other}; {remedy}"),
        }
    })
}
