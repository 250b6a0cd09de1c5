//! What the values in two columns say about whether they are the ends of links.

use std::collections::HashMap;

use itertools::Itertools;
use netrel_algorithms::{Link, Network};

use crate::number::{is_number, whole_number};

/// Two ends have at least this share of the smaller one's values in common. A sorted list of a
/// sparse network's links has about a third.
const LEAST_SHARE: f64 = 0.2;

/// An overlap this many times another is clearly the greater.
const CLEAR_RATIO: f64 = 2.0;

/// A value has one bit for each end that it stands at.
const AT_BOTH: u8 = 0b11;

pub struct EndEvidence {
    pub columns: [usize; 2],
    /// Each row's two values, as numbers of nodes.
    links: Vec<[usize; 2]>,
    nodes: usize,
    /// How many different values each column has, and how many of them are in both.
    distinct: [usize; 2],
    common: usize,
    self_loops: usize,
    repeats: usize,
    /// Whether any value is not a number.
    pub has_words: bool,
    /// Whether a cell is empty, a fraction or a date, as no node's name is.
    has_oddities: bool,
}

impl EndEvidence {
    pub fn of(columns: [usize; 2], cells: [&[&str]; 2]) -> Self {
        let (mut numbers, mut sides) = (HashMap::new(), Vec::new());
        let (mut has_words, mut has_oddities) = (false, false);
        let mut number = |side: usize, row: usize| {
            let cell = cells[side][row];
            let node = *numbers.entry(whole_number(cell).unwrap_or(cell)).or_insert_with(|| {
                let is_word = whole_number(cell).is_none() && !is_number(cell);
                has_words |= is_word;
                has_oddities |= cell.is_empty()
                    || (!is_word && whole_number(cell.trim_start_matches('-')).is_none());
                sides.push(0u8);
                sides.len() - 1
            });
            sides[node] |= 1 << side;
            node
        };
        let rows = cells[0].len().min(cells[1].len());
        let links = (0..rows).map(|row| [number(0, row), number(1, row)]).collect_vec();
        let standing = |at: u8| sides.iter().filter(|&&sides| sides & at == at).count();
        Self {
            columns,
            nodes: sides.len(),
            distinct: [standing(0b01), standing(0b10)],
            common: standing(AT_BOTH),
            self_loops: links.iter().filter(|[source, target]| source == target).count(),
            repeats: rows - links.iter().sorted_unstable().dedup().count(),
            links,
            has_words,
            has_oddities: has_oddities || cells.into_iter().any(are_dates),
        }
    }

    /// The two columns draw on one set of values, and one is no copy of the other.
    pub fn shares_values(&self) -> bool {
        let smaller = self.distinct[0].min(self.distinct[1]);
        self.common > 0
            && self.common as f64 >= LEAST_SHARE * smaller as f64
            && 2 * self.self_loops <= self.links.len()
    }

    /// They share values, and are not two categories whose combinations repeat.
    pub fn could_be_ends(&self) -> bool {
        self.shares_values()
            && 2 * self.repeats <= self.links.len()
            && !self.has_oddities
            && !self.has_constant()
    }

    /// Whether the ends share no value, yet make one network with no repeats, as leaves and spines
    /// do.
    pub fn is_two_sided(&self) -> bool {
        !self.shares_values()
            && self.repeats == 0
            && !self.has_oddities
            && !self.has_constant()
            && !self.has_ids()
            && self.is_flawless()
    }

    /// The first column never repeats a value. In a ring or a path neither does the second.
    pub fn starts_with_ids(&self) -> bool {
        self.is_distinct(0) && !self.is_ring_or_path()
    }

    pub fn is_ring_or_path(&self) -> bool {
        self.is_distinct(0) && self.is_distinct(1) && self.shares_values()
    }

    pub fn has_ids(&self) -> bool {
        self.starts_with_ids() || (self.is_distinct(1) && !self.is_distinct(0))
    }

    /// One node is in every row, and each other in one.
    pub fn is_star(&self) -> bool {
        self.has_constant() && self.has_ids()
    }

    /// Read as links, the rows make one network and no self loop.
    pub fn is_flawless(&self) -> bool {
        let links = self.links.iter().map(|&[source, target]| Link::new(source, target, 0.0, 1.0));
        Network::new(self.nodes, links.collect()).is_ok_and(|it| it.unreachable_nodes().is_empty())
    }

    /// Both make one network, as columns of ids and columns of the same nodes' names do.
    pub fn is_same_network(&self, other: &Self) -> bool {
        self.links == other.links
    }

    /// The share of all the values that are in both columns.
    pub fn overlap(&self) -> f64 {
        self.common as f64 / self.nodes.max(1) as f64
    }

    /// Words in common outweigh numbers, which overlap by chance.
    pub fn outweighs(&self, other: &Self) -> bool {
        if self.has_words == other.has_words {
            self.overlap() >= CLEAR_RATIO * other.overlap()
        } else {
            self.has_words
        }
    }

    fn is_distinct(&self, side: usize) -> bool {
        self.distinct[side] == self.links.len()
    }

    fn has_constant(&self) -> bool {
        self.distinct.contains(&1)
    }
}

/// Whether the cells start like `2026-05-01` or `1.5.2026`.
pub fn are_dates(cells: &[&str]) -> bool {
    let is_date = |cell: &&str| {
        let parts = cell.split([' ', 'T']).next().unwrap_or_default().split(['-', '/', '.']);
        let digits = parts.map(|part| whole_number(part).map(str::len)).take(4).collect_vec();
        matches!(digits[..], [Some(4), Some(2), Some(2)] | [Some(1 | 2), Some(1 | 2), Some(4)])
    };
    !cells.is_empty() && cells.iter().all(is_date)
}
