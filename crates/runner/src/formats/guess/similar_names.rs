//! Names that differ only as a typist's do. Where links declare the nodes, a slip makes a new one.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::error::Fault;
use crate::instance::SimilarNames;
use crate::instance::draft::Draft;
use crate::message::message;
use crate::text::{counted, quoted};

impl Draft<'_> {
    pub fn settle_similar_names(&mut self) -> Result<(), Fault> {
        if self.has_all_nodes || self.options.similar_names == Some(SimilarNames::Distinct) {
            return Ok(());
        }
        let mut by_spelling = HashMap::new();
        let spellings = self.nodes.iter().map(|node| plain(&node.name)).enumerate();
        let first_of = spellings.map(|(node, plain)| *by_spelling.entry(plain).or_insert(node));
        let first_of = first_of.collect_vec();
        let twins = (0..first_of.len()).filter(|&node| first_of[node] != node).collect_vec();
        let Some(&twin) = twins.first() else { return Ok(()) };
        let [one, other] = [first_of[twin], twin].map(|node| quoted(&self.nodes[node].name));
        if self.options.similar_names == Some(SimilarNames::Merge) {
            let names = counted(twins.len(), "name");
            self.notes.push(Fault::overall(format!("merged {names}, such as {other} with {one}")));
            self.merge(&first_of);
            return Ok(());
        }
        // `a`, `A`, `b` and `B` are a scheme.
        let is_symbol = |&node: &usize| {
            self.nodes[node].name.chars().filter(|it| it.is_alphabetic()).count() == 1
        };
        if twins.len() > 1 && twins.iter().all(is_symbol) {
            return Ok(());
        }
        let mention = self.links.iter().find(|link| link.ends.contains(&twin));
        Err(Fault::at(
            mention.map_or(0, |link| link.offset),
            message!(
                "{} may be another spelling of {}; spell them alike, or say --similar-names=merge \
                 or --similar-names=distinct",
                other,
                one
            ),
        ))
    }

    /// Keeps the first node of each spelling.
    fn merge(&mut self, first_of: &[usize]) {
        let kept = first_of.iter().copied().unique().collect_vec();
        for end in self.links.iter_mut().flat_map(|link| &mut link.ends) {
            *end = kept.partition_point(|&node| node < first_of[*end]);
        }
        self.nodes = kept.iter().map(|&node| self.nodes[node].clone()).collect();
    }
}

/// The name without case, full-width forms, unusual spaces and closing punctuation.
pub fn plain(name: &str) -> String {
    let name = name.nfkc().collect::<String>().to_lowercase();
    name.trim_end_matches(['.', ',', ';', ' ']).split_whitespace().join(" ")
}
