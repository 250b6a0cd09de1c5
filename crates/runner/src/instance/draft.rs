//! A network as its file gives it.

use std::collections::HashMap;

use netrel_algorithms::Network;

use super::pairs::{Distances, MOST_NODES_FOR_ALL, Pairs};
use super::{Geometry, Node, Options, Purpose};
use crate::error::Fault;
use crate::formats::guess::names::Role;
use crate::formats::limits::too_many;
use crate::message::message;
use crate::number::complement;
use crate::text::quoted;

/// How a file lists a link, which decides what the same link in reverse means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Listing {
    /// Without a direction, so its reverse is a parallel link.
    Edge,
    /// With a direction, so it and its reverse are one link.
    Arc,
    /// The file does not say, and its other links must show which.
    Unstated,
    /// As in SNDlib: like an edge, unless every link has a reverse.
    OnceOrAllTwice,
}

#[derive(Clone, Copy, Debug)]
pub struct DraftLink {
    pub offset: usize,
    pub ends: [usize; 2],
    pub listing: Listing,
    pub cost: Option<f64>,
    /// A cost that is not needed still tells a parallel link from a second direction.
    pub unread_cost: Option<f64>,
    /// Along its route, where the file draws one.
    pub length: Option<f64>,
    /// From a column of lengths.
    pub kilometres: Option<f64>,
    pub reliability: Option<f64>,
    /// Where the file gives more of its digits than 1 - `reliability` has.
    pub unreliability: Option<f64>,
    pub built: bool,
}

impl DraftLink {
    pub fn new(offset: usize, ends: [usize; 2], listing: Listing) -> Self {
        Self {
            offset,
            ends,
            listing,
            cost: None,
            unread_cost: None,
            length: None,
            kilometres: None,
            reliability: None,
            unreliability: None,
            built: false,
        }
    }

    pub fn with_unreliability(self, down: f64) -> Self {
        Self { reliability: Some(complement(down)), unreliability: Some(down), ..self }
    }

    /// The ends, the lower number first.
    pub fn pair(&self) -> [usize; 2] {
        [self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1])]
    }
}

/// What no link of a file has, so that the network's figures for it mean nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lacking {
    pub costs: bool,
    pub reliabilities: bool,
}

pub struct Draft<'a> {
    pub options: &'a Options,
    pub purpose: Purpose,
    pub nodes: Vec<Node>,
    numbers: HashMap<String, usize>,
    /// Whether they have all been declared, so that a new name is a mistake.
    pub has_all_nodes: bool,
    pub links: Vec<DraftLink>,
    /// With a target to design for, pairs of distant sites may be left unlisted.
    pub target: Option<f64>,
    /// The costs of a file that offers every pair, if its reader has not listed them.
    pub distances: Option<Distances>,
    pub unlisted: Option<Pairs>,
    pub geometry: Geometry,
    /// Of coordinates in a plane, if the file says.
    pub kilometres_per_unit: Option<f64>,
    /// The columns or attributes that the file has, for messages.
    pub available: Vec<String>,
    pub notes: Vec<Fault>,
    /// With this, the links may all lack a cost or a reliability, and it says whether they do.
    pub lacking: Option<Lacking>,
    /// Of an edge list, those that name the nodes.
    pub end_columns: Option<[usize; 2]>,
}

impl<'a> Draft<'a> {
    pub fn new(options: &'a Options, purpose: Purpose) -> Self {
        Self {
            options,
            purpose,
            nodes: Vec::new(),
            numbers: HashMap::new(),
            has_all_nodes: false,
            links: Vec::new(),
            target: None,
            distances: None,
            unlisted: None,
            geometry: Geometry::Plane,
            kilometres_per_unit: None,
            available: Vec::new(),
            notes: Vec::new(),
            lacking: None,
            end_columns: None,
        }
    }

    /// Whether the file's values for `role` will be used. Those that are not cannot be at fault.
    pub fn reads(&self, role: Role) -> bool {
        match role {
            Role::Cost => {
                self.purpose == Purpose::Design
                    && !self.options.distance_costs
                    && !self.options.all_pairs
            }
            Role::Reliability | Role::Failure => {
                self.options.link_reliability.is_none() && self.options.km_per_cut.is_none()
            }
            Role::Built => self.purpose == Purpose::Design && !self.options.ignore_built,
            Role::Source | Role::Target => true,
        }
    }

    /// For formats whose values have no names to choose from.
    pub fn refuse_chosen_columns(&self, format: &str) -> Result<(), Fault> {
        match Role::ALL.into_iter().find(|role| role.chosen(self.options).is_some()) {
            Some(role) => Err(Fault::overall(message!(
                "{} has no columns; leave out {}",
                format,
                role.option()
            ))),
            None => Ok(()),
        }
    }

    /// Terminals can be far apart, and a risk group can name any pair, so with those all the pairs are
    /// listed if they fit.
    pub fn may_leave_pairs(&self, nodes: usize) -> bool {
        let Options { terminals, node_file, risk_groups, .. } = self.options;
        let is_plain = terminals.is_empty() && node_file.is_none() && risk_groups.is_none();
        self.target.is_some()
            && nodes > MOST_NODES_FOR_ALL
            && (is_plain || Self::check_all_pairs(nodes).is_err())
    }

    /// Refuses, before anything is allocated, a size whose pairs of nodes are too many.
    pub fn check_all_pairs(nodes: usize) -> Result<(), String> {
        if nodes.saturating_mul(nodes.saturating_sub(1)) / 2 > Network::MAX_LINKS {
            return Err(format!(
                "{nodes} nodes make more than the limit of {} links; take 2000 nodes at most. Only \
                 `solve` and `frontier` with `annealing` or `exact` take more, from their coordinates",
                Network::MAX_LINKS
            ));
        }
        Ok(())
    }

    pub fn declare(&mut self, offset: usize, node: Node) -> Result<usize, Fault> {
        if self.nodes.len() == Network::MAX_NODES {
            return Err(Fault::at(offset, too_many("nodes", Network::MAX_NODES)));
        }
        if self.numbers.insert(node.name.clone(), self.nodes.len()).is_some() {
            return Err(Fault::at(
                offset,
                format!("node {} is declared twice; give each node its own id", quoted(&node.name)),
            ));
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    /// The number of a node that must have been declared.
    pub fn declared(&self, offset: usize, name: &str) -> Result<usize, Fault> {
        let undeclared = || {
            Fault::at(
                offset,
                format!(
                    "a link ends at {}, which is not among the nodes; declare it or mend the name",
                    quoted(name)
                ),
            )
        };
        self.numbers.get(name).copied().ok_or_else(undeclared)
    }

    /// The number of a node, which its first mention declares unless all have been.
    pub fn mention(&mut self, offset: usize, name: &str) -> Result<usize, Fault> {
        match self.numbers.get(name) {
            Some(&number) => Ok(number),
            None if self.has_all_nodes => self.declared(offset, name),
            None => self.declare(offset, Node { name: name.to_owned(), ..Node::default() }),
        }
    }

    pub fn add(&mut self, link: DraftLink) -> Result<(), Fault> {
        if self.links.len() == Network::MAX_LINKS {
            return Err(Fault::at(link.offset, too_many("links", Network::MAX_LINKS)));
        }
        self.links.push(link);
        Ok(())
    }

    pub fn describe(&self, link: &DraftLink) -> String {
        let [source, target] = link.ends.map(|end| quoted(&self.nodes[end].title()));
        format!("{source} to {target}")
    }
}
