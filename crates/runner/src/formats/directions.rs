//! Files that list each link once for each direction.

use std::collections::HashSet;

use super::BothDirections;
use super::builder::{Builder, Mirrors, RawLink};
use crate::error::Fault;

impl Builder<'_> {
    pub(super) fn merge_directions(&mut self) -> Result<(), Fault> {
        if self.mirrors == Mirrors::Parallel
            || self.options.both_directions == Some(BothDirections::Parallel)
        {
            return Ok(());
        }
        let (mut forwards, mut backwards): (Vec<RawLink>, Vec<_>) =
            self.links.iter().partition(|link| link.ends[0] < link.ends[1]);
        backwards.iter_mut().for_each(|link| link.ends.reverse());
        let values = |link: &RawLink| {
            (link.ends, link.cost.map(f64::to_bits), link.reliability.map(f64::to_bits), link.built)
        };
        forwards.sort_by_key(values);
        backwards.sort_by_key(values);
        let pairs = || forwards.iter().zip(&backwards);
        if forwards.is_empty()
            || forwards.len() != backwards.len()
            || pairs().any(|(there, back)| there.ends != back.ends)
        {
            self.note_if_mostly_mirrored();
            return Ok(());
        }
        if let Some((there, back)) = pairs().find(|(there, back)| values(there) != values(back)) {
            let (offset, cause) = (
                there.offset.max(back.offset),
                format!("the two directions of {} differ", self.describe(there)),
            );
            if self.mirrors == Mirrors::OneIfEqual && self.options.both_directions.is_none() {
                let remedy = "say --both-directions merge to keep the first of each pair, or \
                              --both-directions parallel to keep both";
                return Err(Fault::at(
                    offset,
                    format!("every link stands in both directions, but {cause}; {remedy}"),
                ));
            }
            self.notes.push(Fault::at(offset, format!("{cause}; the first of each pair counts")));
        }
        self.links = pairs()
            .map(|(there, back)| if there.offset <= back.offset { *there } else { *back })
            .collect();
        self.links.sort_by_key(|link| link.offset);
        self.notes.push(Fault::overall(
            "every link stands in both directions, so each pair is read as one link; \
             --both-directions parallel keeps both",
        ));
        Ok(())
    }

    /// One missing row turns every pair into two parallel links, which the user should hear of.
    fn note_if_mostly_mirrored(&mut self) {
        let listed: HashSet<_> = self.links.iter().map(|link| link.ends).collect();
        let lone: Vec<_> = self
            .links
            .iter()
            .filter(|link| !listed.contains(&[link.ends[1], link.ends[0]]))
            .collect();
        if 2 * lone.len() < self.links.len() {
            let example = lone
                .first()
                .map(|link| format!(", such as {}", self.describe(link)))
                .unwrap_or_default();
            let message = format!(
                "most links stand in both directions but some do not{example}, so each row is \
                 read as a link of its own; --both-directions parallel confirms that"
            );
            self.notes.push(Fault {
                offset: lone.first().map(|link| link.offset),
                ..Fault::overall(message)
            });
        }
    }
}
