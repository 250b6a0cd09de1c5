//! Which two columns hold a link's ends: by flags, else by names, else by their values.
//! docs/formats.md states the procedure.

mod evidence;

use std::cmp::Ordering;

use itertools::Itertools;

use super::names::{Cells, is_letter, pairs_named_as_ends};
use super::values::find_column;
use crate::instance::Options;
use crate::instance::role::Role;
use crate::message::{Message, message};
use crate::text::some_of;
pub use evidence::EndEvidence;
use evidence::are_dates;

/// The ends are looked for among this many columns, each two of which are compared.
const MOST_COLUMNS: usize = 12;

/// The ends that the flags or the names give, if they give any.
pub fn by_names(
    names: &[&str],
    cells: Cells,
    options: &Options,
) -> Result<Option<[usize; 2]>, Message> {
    let refusal = |cause: &str, columns: &[&str]| {
        message!(
            "{}; choose with --source-column and --target-column from {}",
            cause,
            some_of(columns)
        )
    };
    if options.source_column.is_some() || options.target_column.is_some() {
        let find = |role| find_column(role, names, options);
        return match (find(Role::Source)?, find(Role::Target)?) {
            (Some(source), Some(target)) if source != target => Ok(Some([source, target])),
            _ => Err(refusal("a link needs two columns for its ends", names)),
        };
    }
    let is_free =
        |column: &usize| Role::ALL.iter().all(|it| it.chosen(options) != Some(names[*column]));
    let mut pairs = pairs_named_as_ends(names);
    pairs.retain(|pair| pair.iter().all(is_free));
    let is_own = |&[source, target]: &[usize; 2]| {
        Role::Source.is_own(names[source]) && Role::Target.is_own(names[target])
    };
    let shares_values = |&pair: &[usize; 2]| {
        EndEvidence::of(pair, [&cells(pair[0]), &cells(pair[1])]).shares_values()
    };
    // A lone letter beside a word is more likely a quantity, such as the susceptance `b`.
    let is_alike = |pair: &[usize; 2]| is_letter(names[pair[0]]) == is_letter(names[pair[1]]);
    let has_own = |pair: &[usize; 2]| {
        Role::Source.is_own(names[pair[0]]) || Role::Target.is_own(names[pair[1]])
    };
    let holds_dates = |pair: &[usize; 2]| !is_own(pair) && are_dates(&cells(pair[0]));
    pairs.retain(|pair| (is_alike(pair) || shares_values(pair)) && !holds_dates(pair));
    for is_better in [&is_own as &dyn Fn(&_) -> bool, &shares_values, &is_alike, &has_own] {
        if pairs.len() > 1 && pairs.iter().any(is_better) {
            pairs.retain(is_better);
        }
    }
    pairs.iter().copied().at_most_one().map_err(|_| {
        let columns = pairs.iter().flatten().sorted().dedup().map(|&column| names[column]);
        refusal("more than two columns are named like a link's ends", &columns.collect_vec())
    })
}

/// What stands above the columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Heading {
    /// Words that say nothing to us. The ends may be anywhere.
    Unknown,
    /// There is no header. By custom the ends then come first.
    None,
}

/// The two of the `columns` whose values show them to be the ends, if that is clear. If not, the
/// error holds the likeliest.
pub fn by_values(
    columns: &[usize],
    cells: Cells,
    heading: Heading,
) -> Result<[usize; 2], Option<[usize; 2]>> {
    let columns = columns.iter().take(MOST_COLUMNS).map(|&at| (at, cells(at))).collect_vec();
    let mut pairs = columns
        .iter()
        .array_combinations()
        .map(|[(left, these), (right, those)]| EndEvidence::of([*left, *right], [these, those]));
    let first = pairs.next().ok_or(None)?;
    let (mut rivals, two_sided): (Vec<_>, Vec<_>) = pairs
        .filter(|pair| pair.could_be_ends() || (pair.has_words && pair.is_two_sided()))
        .partition(EndEvidence::could_be_ends);
    rivals.retain(|rival| !rival.is_same_network(&first));
    // In a tree the ids and the children overlap too, as a path does.
    let has_first_column = |pair: &EndEvidence| pair.columns[0] == first.columns[0];
    if first.starts_with_ids() && !rivals.iter().all(has_first_column) {
        rivals.retain(|rival| !has_first_column(rival) || rival.has_words);
    }
    let rank = |pair: &EndEvidence| (pair.has_words, !pair.has_ids(), pair.overlap());
    rivals.sort_by(|one, other| rank(other).partial_cmp(&rank(one)).unwrap_or(Ordering::Equal));
    let Some((best, others)) = rivals.split_first() else {
        let stands = heading == Heading::None || first.shares_values() || first.is_two_sided();
        return if stands { Ok(first.columns) } else { Err(None) };
    };
    if stands_against(&first, best, heading) {
        return Ok(first.columns);
    }
    // Leaves and spines share no names, while the ports on them do.
    let is_apart = |pair: &EndEvidence| pair.columns.iter().all(|it| !best.columns.contains(it));
    if two_sided.iter().any(is_apart) {
        return Err(None);
    }
    let is_behind = |other: &EndEvidence| {
        best.outweighs(other) || best.is_same_network(other) || (other.has_ids() && !best.has_ids())
    };
    if gives_way(&first, best, heading) && others.iter().all(is_behind) {
        Ok(best.columns)
    } else {
        Err(Some(best.columns))
    }
}

/// Whether the first two columns are the ends, although another two could be.
fn stands_against(first: &EndEvidence, rival: &EndEvidence, heading: Heading) -> bool {
    if first.could_be_ends() && first.has_words && !rival.has_words {
        return true;
    }
    !first.starts_with_ids()
        && match heading {
            Heading::Unknown => {
                let may_be_ids_and_tree = first.is_ring_or_path() && rival.is_flawless();
                first.could_be_ends() && !rival.outweighs(first) && !may_be_ids_and_tree
            }
            Heading::None => {
                !rival.has_words
                    && (!first.has_words || first.shares_values() || first.is_two_sided())
            }
        }
}

/// Whether the first two columns are clearly not the ends, given that another two could be.
fn gives_way(first: &EndEvidence, rival: &EndEvidence, heading: Heading) -> bool {
    if first.shares_values() {
        // Ids that count up overlap with numbered nodes, but make a broken network.
        let is_broken = first.starts_with_ids() && !first.is_flawless() && rival.is_flawless();
        return heading == Heading::Unknown && (is_broken || (rival.has_words && !first.has_words));
    }
    match heading {
        Heading::Unknown => !first.is_two_sided(),
        Heading::None => (first.has_words || rival.has_words) && !first.is_star(),
    }
}
