//! Where the nodes are, when lengths are needed.

use itertools::Itertools;

use super::Node;
use super::draft::Draft;
use crate::error::Fault;
use crate::message::{Message, message};
use crate::text::{counted, quoted, up_to};

/// A message names this many nodes at most.
const MOST_NAMED: usize = 200;

impl Draft<'_> {
    /// Every node's position. A refusal starts with the `need`, and ends with the `alternative`.
    pub fn positions(&self, need: Message, alternative: Message) -> Result<Vec<[f64; 2]>, Fault> {
        let mut placed = self.nodes.iter().filter_map(|node| Some((node, node.position?)));
        if let Some((node, [x, y])) = placed.find(|&(_, at)| !self.geometry.holds(at)) {
            return Err(Fault::overall(message!(
                "{} has longitude {} and latitude {}, which is not on the globe; give degrees, or \
                 say --coordinates=plane",
                quoted(&node.title()),
                x,
                y
            )));
        }
        let lacking: Vec<_> =
            self.nodes.iter().filter(|node| node.position.is_none()).map(Node::title).collect();
        let or_place = match self.options.place_missing {
            true => ", since no link leads from them to a node that has any".into(),
            false => message!(", or say --place-missing to put them among their neighbours"),
        };
        match lacking.len() {
            0 => Ok(self.nodes.iter().filter_map(|node| node.position).collect()),
            all if all == self.nodes.len() => Err(Fault::overall(message!(
                "{}, which no node has; give x and y, or latitude and longitude{}",
                need,
                alternative
            ))),
            _ => Err(Fault::overall(message!(
                "{}, which these nodes lack: {}; add them to the file{}{}",
                need,
                up_to(MOST_NAMED, lacking),
                or_place,
                alternative
            ))),
        }
    }

    /// Works outwards from the nodes that have coordinates, and puts each of the others in the
    /// middle of its neighbours that are placed already.
    pub fn place_missing(&mut self) {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for [source, target] in self.links.iter().map(|link| link.pair()).unique() {
            neighbours[source].push(target);
            neighbours[target].push(source);
        }
        let mut ring = self.nodes.iter().positions(|node| node.position.is_some()).collect_vec();
        let mut placed = Vec::new();
        while !ring.is_empty() {
            let position = |node: &usize| self.nodes[*node].position;
            let next = ring.iter().flat_map(|&node| &neighbours[node]).copied();
            ring = next.filter(|node| position(node).is_none()).sorted().dedup().collect();
            let middles = ring.iter().map(|&node| {
                self.geometry.middle(&neighbours[node].iter().filter_map(position).collect_vec())
            });
            for (&node, middle) in ring.iter().zip(middles.collect_vec()) {
                self.nodes[node].position = Some(middle);
                placed.push(self.nodes[node].title());
            }
        }
        if !placed.is_empty() {
            let (count, names) = (counted(placed.len(), "node"), up_to(MOST_NAMED, placed));
            self.notes.push(Fault::overall(format!(
                "placed {count} among their neighbours, so their links' lengths are guesses: {names}"
            )).warning());
        }
    }
}
