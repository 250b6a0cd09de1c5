//! Files that list a link once for each direction.

use std::collections::HashSet;

use itertools::{EitherOrBoth, Itertools};

use crate::choice::Choice;
use crate::error::Fault;
use crate::instance::BothDirections;
use crate::instance::draft::{Draft, DraftLink, Listing};
use crate::instance::role::Role;
use crate::message::{Mention, Message, message};
use crate::text::counted;

/// A length that was summed from the other end differs in its last digits.
const COST_TOLERANCE: f64 = 1e-9;

/// Parallel links are rare, so this share of links in reverse suggests a list of arcs.
const DOUBTFUL_SHARE: f64 = 0.1;

fn remedy() -> Message {
    message!(
        "say --both-directions=merge to keep the first of each pair, or \
         --both-directions=parallel to keep both"
    )
}

/// The indices of two links with opposite directions, the earlier first.
type Pair = [usize; 2];

/// Makes one link of each two that are the two directions of one.
pub fn merge(draft: &mut Draft) -> Result<(), Fault> {
    let (links, may_be_arcs) =
        (draft.links.len(), draft.links.iter().any(|it| it.listing != Listing::Edge));
    draft.merge_directions()?;
    if may_be_arcs {
        let meaning = if draft.links.len() < links {
            BothDirections::Merge
        } else {
            BothDirections::Parallel
        };
        draft.infer(Mention::of("both_directions", meaning.name()));
    }
    Ok(())
}

impl Draft<'_> {
    fn merge_directions(&mut self) -> Result<(), Fault> {
        let pairs = match self.options.both_directions {
            Some(BothDirections::Parallel) => return Ok(()),
            Some(BothDirections::Merge) => opposite_pairs(&self.links, |_| true),
            None => self.pairs_that_are_meant(),
        };
        if pairs.is_empty() {
            return Ok(());
        }
        let share = self.share_in(&pairs);
        let mut both = pairs.iter().map(|pair| pair.map(|link| &self.links[link]));
        if let Some([first, second]) = both.find(|[first, second]| !self.agree(first, second)) {
            let cause = format!("the two directions of {} differ", self.describe(first));
            if self.options.both_directions.is_none() && first.listing != Listing::OnceOrAllTwice {
                return Err(Fault::at(
                    second.offset,
                    message!("{}, but {}; {}", share, cause, remedy()),
                ));
            }
            let note = format!("{cause}; the first of each pair counts");
            self.notes.push(Fault::at(second.offset, note).warning());
        }
        self.notes.push(Fault::overall(message!(
            "{}, so each pair is read as one link; --both-directions=parallel keeps both",
            share
        )));
        let mut is_kept = vec![true; self.links.len()];
        pairs.iter().for_each(|&[_, second]| is_kept[second] = false);
        let mut is_kept = is_kept.into_iter();
        self.links.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }

    fn pairs_that_are_meant(&mut self) -> Vec<Pair> {
        let mut meant = opposite_pairs(&self.links, |link| link.listing == Listing::Arc);
        for listing in [Listing::Unstated, Listing::OnceOrAllTwice] {
            let is_listed = |link: &DraftLink| link.listing == listing;
            let pairs = opposite_pairs(&self.links, is_listed);
            if 2 * pairs.len() == self.links.iter().filter(|link| is_listed(link)).count() {
                meant.extend(pairs);
            } else if listing == Listing::Unstated {
                self.notes.extend(self.warn_of_what_may_be_arcs(&pairs));
            }
        }
        meant
    }

    /// Parallel links are listed either way round and often differ. Many repeats that are alike
    /// and in reverse look more like two-way streets among one-way ones.
    fn warn_of_what_may_be_arcs(&self, pairs: &[Pair]) -> Option<Fault> {
        let both = pairs.iter().map(|pair| pair.map(|link| &self.links[link]));
        let alike = both
            .filter(|[first, second]| {
                self.agree(first, second) && is_close(first.unread_cost, second.unread_cost)
            })
            .collect_vec();
        let pair = pairs.first()?;
        let [first, second] = alike.first().copied().unwrap_or(pair.map(|link| &self.links[link]));
        let distinct: HashSet<_> = self.links.iter().map(|link| link.ends).collect();
        let (links, repeats) = (self.links.len(), self.links.len() - distinct.len());
        let are_most = 4 * pairs.len() > links && (pairs.len() > 1 || !alike.is_empty());
        let are_many = alike.len() > 1 && 2.0 * alike.len() as f64 >= DOUBTFUL_SHARE * links as f64;
        ((are_most && pairs.len() > repeats) || (are_many && alike.len() > repeats)).then(|| {
            let (share, example) = (self.share_in(pairs), self.describe(first));
            let note = message!(
                "{}, such as {}, and others in one, so they are read as parallel links; {}",
                share,
                example,
                remedy()
            );
            Fault::at(second.offset, note).warning()
        })
    }

    fn agree(&self, one: &DraftLink, other: &DraftLink) -> bool {
        is_close(one.cost, other.cost)
            && is_close(one.kilometres, other.kilometres)
            && (one.reliability, one.circuits) == (other.reliability, other.circuits)
            && (one.built == other.built || !self.reads(Role::Built))
    }

    fn share_in(&self, pairs: &[Pair]) -> String {
        match pairs.len() {
            all if 2 * all == self.links.len() => "every link stands in both directions".into(),
            1 => "1 link stands in both directions".into(),
            some => format!("{} stand in both directions", counted(some, "link")),
        }
    }
}

/// Pairs up as many of the wanted links as it can, those with equal values first.
fn opposite_pairs(links: &[DraftLink], is_wanted: impl Fn(&DraftLink) -> bool) -> Vec<Pair> {
    let values = |&index: &usize| {
        let DraftLink { reliability, cost, unread_cost, kilometres, built, .. } = links[index];
        // Single precision hides the last digits.
        let amounts = [cost.or(unread_cost), kilometres].map(|it| Some((it? as f32).to_bits()));
        (reliability.map(f64::to_bits), amounts, built)
    };
    let mut wanted = links.iter().positions(is_wanted).collect_vec();
    wanted.sort_by_key(|index| (links[*index].pair(), values(index)));
    let mut pairs = Vec::new();
    let groups = wanted.chunk_by(|&one, &other| links[one].pair() == links[other].pair());
    for group in groups.filter(|group| group.len() > 1) {
        let (forwards, backwards): (Vec<usize>, Vec<usize>) =
            group.iter().partition(|&&index| links[index].ends == links[index].pair());
        let (mut lone_forwards, mut lone_backwards) = (Vec::new(), Vec::new());
        for met in itertools::merge_join_by(forwards, backwards, |a, b| values(a).cmp(&values(b))) {
            match met {
                EitherOrBoth::Both(there, back) => pairs.push((there, back)),
                EitherOrBoth::Left(there) => lone_forwards.push(there),
                EitherOrBoth::Right(back) => lone_backwards.push(back),
            }
        }
        pairs.extend(lone_forwards.into_iter().zip(lone_backwards));
    }
    pairs.into_iter().map(|(there, back)| [there.min(back), there.max(back)]).sorted().collect()
}

fn is_close(one: Option<f64>, other: Option<f64>) -> bool {
    one.zip(other).map_or(one == other, |(one, other)| (one - other).abs() <= COST_TOLERANCE * one)
}
