//! The dashes that tell kinds of link apart, such as fibre and radio.

use itertools::Itertools;

use super::labels::shortened;
use crate::instance::Instance;

/// The commonest kind comes first. The last serves for all the rare ones.
pub const DASHES: [&[f64]; 5] =
    [&[], &[11.0, 5.0], &[3.0, 4.0], &[12.0, 4.0, 3.0, 4.0], &[6.0, 9.0]];

/// They go by all of an instance's links, so that a kind looks the same in every design.
pub struct Kinds<'a> {
    instance: &'a Instance,
    column: Option<&'a str>,
    commonest_first: Vec<Option<&'a str>>,
}

impl<'a> Kinds<'a> {
    pub fn new(instance: &'a Instance, column: Option<&'a str>) -> Self {
        let links = (0..instance.network.links().len()).filter(|_| column.is_some());
        let counts = links.map(|link| instance.link_kind(link, column)).counts();
        let kinds = counts.into_iter().sorted_by_key(|&(kind, count)| (usize::MAX - count, kind));
        Self { instance, column, commonest_first: kinds.map(|it| it.0).collect() }
    }

    /// The place of the link's dashes among the [`DASHES`].
    pub fn class_of(&self, link: usize) -> usize {
        let kind = self.instance.link_kind(link, self.column);
        let mut named = self.commonest_first.iter().take(DASHES.len());
        named.position(|&it| it == kind).unwrap_or(self.column.map_or(0, |_| DASHES.len() - 1))
    }

    /// Returns `None` if the links have no kinds.
    pub fn name(&self, class: usize) -> Option<String> {
        let is_rest = class + 1 == DASHES.len() && self.commonest_first.len() > DASHES.len();
        let own = self.commonest_first.get(class)?.unwrap_or("no kind given");
        Some(if is_rest { "other kinds".into() } else { shortened(own) })
    }
}
