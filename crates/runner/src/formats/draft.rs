//! A network as its file gives it, and the rules that every format shares.

use std::collections::HashMap;

use netrel_algorithms::{Link, Network};

use super::directions::Mirrors;
use super::names::Role;
use super::{Geometry, Node, Options, Purpose};
use crate::error::Fault;
use crate::text::{counted, quoted, some_of, up_to};

#[derive(Clone, Copy, Debug)]
pub(super) struct DraftLink {
    pub offset: usize,
    pub ends: [usize; 2],
    pub cost: Option<f64>,
    pub reliability: Option<f64>,
    pub built: bool,
}

impl DraftLink {
    pub fn new(offset: usize, ends: [usize; 2], cost: Option<f64>) -> Self {
        Self { offset, ends, cost, reliability: None, built: false }
    }
}

pub(super) struct Draft<'a> {
    pub options: &'a Options,
    purpose: Purpose,
    pub nodes: Vec<Node>,
    numbers: HashMap<String, usize>,
    pub links: Vec<DraftLink>,
    pub geometry: Geometry,
    pub mirrors: Mirrors,
    /// The columns or attributes that the file has, for messages.
    pub available: Vec<String>,
    pub notes: Vec<Fault>,
}

impl<'a> Draft<'a> {
    pub fn new(options: &'a Options, purpose: Purpose) -> Self {
        Self {
            options,
            purpose,
            nodes: Vec::new(),
            numbers: HashMap::new(),
            links: Vec::new(),
            geometry: Geometry::Plane,
            mirrors: Mirrors::Parallel,
            available: Vec::new(),
            notes: Vec::new(),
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
            Role::Reliability => self.options.link_reliability.is_none(),
            Role::Built => self.purpose == Purpose::Design,
            Role::Source | Role::Target => true,
        }
    }

    /// For formats whose values have no names to choose from.
    pub fn refuse_chosen_columns(&self, format: &str) -> Result<(), Fault> {
        match Role::ALL.into_iter().find(|role| role.chosen(self.options).is_some()) {
            Some(role) => Err(Fault::overall(format!(
                "{format} has no columns; leave out --{}-column",
                role.name()
            ))),
            None => Ok(()),
        }
    }

    /// Refuses, before anything is allocated, a size whose pairs of nodes are too many.
    pub fn check_all_pairs(nodes: usize) -> Result<(), String> {
        if nodes.saturating_mul(nodes.saturating_sub(1)) / 2 > Network::MAX_LINKS {
            return Err(format!(
                "{nodes} nodes make more than the limit of {} links; take 2000 nodes at most",
                Network::MAX_LINKS
            ));
        }
        Ok(())
    }

    pub fn declare(&mut self, offset: usize, node: Node) -> Result<usize, Fault> {
        if self.nodes.len() == Network::MAX_NODES {
            return Err(Fault::at(
                offset,
                format!("there are more nodes than the limit of {}", Network::MAX_NODES),
            ));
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

    /// The number of a node, which its first mention declares.
    pub fn mention(&mut self, offset: usize, name: &str) -> Result<usize, Fault> {
        match self.numbers.get(name) {
            Some(&number) => Ok(number),
            None => self.declare(offset, Node { name: name.to_owned(), ..Node::default() }),
        }
    }

    pub fn add(&mut self, link: DraftLink) -> Result<(), Fault> {
        if self.links.len() == Network::MAX_LINKS {
            return Err(Fault::at(
                link.offset,
                format!("there are more links than the limit of {}", Network::MAX_LINKS),
            ));
        }
        self.links.push(link);
        Ok(())
    }

    pub fn finish(&mut self) -> Result<Network, Fault> {
        self.drop_self_loops();
        self.merge_directions()?;
        self.links.iter_mut().for_each(|link| link.built |= self.options.keep_existing);
        if self.options.all_pairs {
            self.offer_all_pairs()?;
        }
        if self.nodes.len() < 2 {
            return Err(Fault::overall(format!(
                "the file has {}; a network needs at least 2",
                counted(self.nodes.len(), "node")
            )));
        }
        let lacks_costs =
            !self.links.is_empty() && self.links.iter().all(|link| link.cost.is_none());
        if self.purpose == Purpose::Design && (lacks_costs || !self.reads(Role::Cost)) {
            self.cost_by_distance()?;
        }
        let links = self.links.iter().map(|link| self.complete(link)).collect::<Result<_, _>>()?;
        Network::new(self.nodes.len(), links).map_err(Fault::overall)
    }

    fn drop_self_loops(&mut self) {
        let loops: Vec<_> =
            self.links.extract_if(.., |link| link.ends[0] == link.ends[1]).collect();
        if let Some(first) = loops.first() {
            self.notes.push(Fault::at(
                first.offset,
                format!(
                    "left out {}, which cannot affect reliability",
                    counted(loops.len(), "self loop")
                ),
            ));
        }
    }

    fn offer_all_pairs(&mut self) -> Result<(), Fault> {
        let nodes = self.nodes.len();
        Self::check_all_pairs(nodes).map_err(Fault::overall)?;
        self.positions("--all-pairs needs coordinates", "")?;
        let mut joined = vec![false; nodes * nodes];
        self.links.iter().for_each(|link| {
            joined[link.ends[0].min(link.ends[1]) * nodes + link.ends[0].max(link.ends[1])] = true
        });
        let reliability = self.options.link_reliability.or(self.options.default_reliability);
        if reliability.is_none() {
            return Err(Fault::overall(
                "the links that --all-pairs adds need a reliability; give --link-reliability or \
                 --default-reliability",
            ));
        }
        for source in 0..nodes {
            for target in (source + 1..nodes).filter(|target| !joined[source * nodes + target]) {
                self.add(DraftLink::new(0, [source, target], None))?;
            }
        }
        Ok(())
    }

    fn cost_by_distance(&mut self) -> Result<(), Fault> {
        let or_choose = match &self.available[..] {
            [] => String::new(),
            names => format!(", or choose the costs with --cost-column from {}", some_of(names)),
        };
        let positions = if self.reads(Role::Cost) {
            self.positions(
                "the links have no costs, and their lengths need coordinates",
                &or_choose,
            )?
        } else {
            self.positions("the links' lengths need coordinates", "")?
        };
        for link in &mut self.links {
            link.cost =
                Some(self.geometry.distance(positions[link.ends[0]], positions[link.ends[1]]));
        }
        self.notes.push(Fault::overall(format!("costs are {}", self.geometry.distance_name())));
        Ok(())
    }

    fn positions(&self, need: &str, alternative: &str) -> Result<Vec<[f64; 2]>, Fault> {
        let mut placed = self.nodes.iter().filter_map(|node| Some((node, node.position?)));
        if let Some((node, [x, y])) = placed.find(|&(_, at)| !self.geometry.holds(at)) {
            return Err(Fault::overall(format!(
                "{} has longitude {x} and latitude {y}, which is not on the globe; give degrees, \
                 or call the coordinates x and y",
                quoted(&node.title())
            )));
        }
        let lacking: Vec<_> =
            self.nodes.iter().filter(|node| node.position.is_none()).map(Node::title).collect();
        match lacking.len() {
            0 => Ok(self.nodes.iter().filter_map(|node| node.position).collect()),
            all if all == self.nodes.len() => Err(Fault::overall(format!(
                "{need}, which no node has; give x and y, or latitude and longitude{alternative}"
            ))),
            _ => Err(Fault::overall(format!(
                "{need}, which these nodes lack: {}; add them to the file{alternative}",
                up_to(200, lacking)
            ))),
        }
    }

    fn complete(&self, link: &DraftLink) -> Result<Link, Fault> {
        let cost = match link.cost {
            None if self.purpose == Purpose::Design && !link.built => {
                return Err(Fault::at(
                    link.offset,
                    format!(
                        "the link {} has no cost; give it one, or mark it as built",
                        self.describe(link)
                    ),
                ));
            }
            cost => cost.unwrap_or(0.0),
        };
        let Some(reliability) =
            self.options.link_reliability.or(link.reliability).or(self.options.default_reliability)
        else {
            return Err(self.missing_reliability(link));
        };
        let mut complete = Link::new(link.ends[0], link.ends[1], cost, reliability);
        complete.built = link.built;
        Ok(complete)
    }

    fn missing_reliability(&self, link: &DraftLink) -> Fault {
        if self.links.iter().any(|other| other.reliability.is_some()) {
            return Fault::at(
                link.offset,
                format!(
                    "the link {} has no reliability; give it one, or use --default-reliability",
                    self.describe(link)
                ),
            );
        }
        // Choosing a column of unavailabilities would turn the meaning round.
        let is_opposite = |name: &str| {
            ["unavail", "unrel", "fail"].iter().any(|word| name.to_lowercase().contains(word))
        };
        let names: Vec<_> = self
            .available
            .iter()
            .filter(|name| !is_opposite(name) && !Role::Cost.is_spelled(name))
            .collect();
        let or_choose = if names.is_empty() {
            String::new()
        } else {
            format!(", or choose them with --reliability-column from {}", some_of(names))
        };
        Fault::overall(format!(
            "the links have no reliabilities; give one for all, such as --link-reliability \
             0.9{or_choose}"
        ))
    }

    pub fn describe(&self, link: &DraftLink) -> String {
        let [source, target] = link.ends.map(|end| quoted(&self.nodes[end].title()));
        format!("{source} to {target}")
    }
}
