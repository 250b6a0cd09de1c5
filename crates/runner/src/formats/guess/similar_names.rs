//! Names that differ only as a typist's do. Where links declare the nodes, a slip makes a new one.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::error::Fault;
use crate::instance::SimilarNames;
use crate::instance::draft::Draft;
use crate::message::message;
use crate::text::{counted, quoted};

const LETTERS_IN_A_WORD: usize = 3;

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
        let mention = |twin: usize| {
            self.links.iter().find(|link| link.ends.contains(&twin)).map_or(0, |it| it.offset)
        };
        let names = |twin: usize| [first_of[twin], twin].map(|node| &*self.nodes[node].name);
        let remedy =
            message!("spell them alike, or say --similar-names=merge or --similar-names=distinct");
        if let Some(&twin) = twins.iter().find(|&&twin| is_surely_a_slip(names(twin))) {
            let [one, other] = names(twin).map(quoted);
            let how = if names(twin).concat().contains(is_invisible) {
                ", but for an invisible character"
            } else {
                ""
            };
            return Err(Fault::at(
                mention(twin),
                message!("{} may be another spelling of {}{}; {}", other, one, how, remedy),
            ));
        }
        // `a`, `A`, `b` and `B` are a scheme.
        if twins.len() == 1 || twins.iter().any(|&twin| letters(&self.nodes[twin].name) > 1) {
            let note = message!(
                "{} and {} are read as two nodes; if they are one, {}",
                one,
                other,
                remedy
            );
            self.notes.push(Fault::at(mention(twin), note).warning());
        }
        Ok(())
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

/// Whether two names that are plainly the same differ only in what cannot be seen, or are one word in
/// the usual cases. Short names and codes such as `aB3x` may well differ by case alone.
fn is_surely_a_slip(names: [&str; 2]) -> bool {
    let is_usual = |word: &str| {
        let rest = word.chars().skip(1);
        !rest.clone().any(char::is_uppercase) || !word.chars().any(char::is_lowercase)
    };
    let is_word = |name: &&str| {
        letters(name) >= LETTERS_IN_A_WORD && name.split([' ', '-', '_']).all(is_usual)
    };
    visible(names[0]) == visible(names[1]) || names.iter().all(is_word)
}

fn letters(name: &str) -> usize {
    name.chars().filter(|it| it.is_alphabetic()).count()
}

/// Soft hyphens, spaces and joiners of no width, and marks of direction.
fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// The name without invisible characters, full-width forms and unusual spaces.
fn visible(name: &str) -> String {
    name.nfkc()
        .filter(|&letter| !is_invisible(letter))
        .collect::<String>()
        .split_whitespace()
        .join(" ")
}

/// The same without case and closing punctuation.
pub fn plain(name: &str) -> String {
    visible(name).to_lowercase().trim_end_matches(['.', ',', ';', ' ']).to_owned()
}
