//! From what a file gives to a whole network, by the rules that every format shares.

use std::collections::HashSet;

use itertools::Itertools;
use netrel_algorithms::{Link, Network};

use super::Purpose;
use super::draft::{Draft, DraftLink, Lacking, Listing};
use super::pairs::{Pairs, Reliability};
use crate::error::Fault;
use crate::formats::guess::names::Role;
use crate::message::{Message, message};
use crate::text::{counted, some_of};

impl Draft<'_> {
    pub fn finish(&mut self) -> Result<Network, Fault> {
        self.drop_self_loops();
        self.merge_directions()?;
        for link in &mut self.links {
            link.built = self.options.keep_existing || (link.built && !self.options.ignore_built);
        }
        self.geometry = self.options.coordinates.unwrap_or(self.geometry);
        if self.options.place_missing {
            self.place_missing();
        }
        if self.options.all_pairs || self.distances.is_some() {
            self.offer_all_pairs()?;
        }
        if self.nodes.len() < 2 {
            return Err(Fault::overall(format!(
                "the file has {}; a network needs at least 2",
                counted(self.nodes.len(), "node")
            )));
        }
        self.lacking = self.lacking.map(|_| self.excuse_what_is_lacking());
        let lacks_costs =
            !self.links.is_empty() && self.links.iter().all(|link| link.cost.is_none());
        if self.purpose == Purpose::Design && (lacks_costs || !self.reads(Role::Cost)) {
            self.cost_by_distance()?;
        }
        if let Some(rule) = self.by_length() {
            self.set_reliabilities_by_length(rule)?;
        }
        let links = self.links.iter().map(|link| self.complete(link)).collect::<Result<_, _>>()?;
        Network::new(self.nodes.len(), links).map_err(Fault::overall)
    }

    fn excuse_what_is_lacking(&mut self) -> Lacking {
        let has_lengths = self.nodes.iter().all(|node| node.position.is_some())
            || self.links.iter().all(|link| link.length.is_some());
        let lacking = Lacking {
            costs: self.reads(Role::Cost)
                && !has_lengths
                && self.links.iter().all(|link| link.cost.is_none()),
            reliabilities: self.reads(Role::Reliability)
                && self.options.default_reliability.is_none()
                && self.links.iter().all(|link| link.reliability.is_none()),
        };
        for link in &mut self.links {
            link.cost = link.cost.or(lacking.costs.then_some(0.0));
            link.reliability = link.reliability.or(lacking.reliabilities.then_some(1.0));
        }
        lacking
    }

    /// Empty unless the file gives some of them.
    pub fn unreliabilities(&self, network: &Network) -> Vec<f64> {
        let of_link =
            |(raw, link): (&DraftLink, &Link)| raw.unreliability.unwrap_or(1.0 - link.reliability);
        let is_given = self.links.iter().any(|link| link.unreliability.is_some());
        self.links.iter().zip(network.links()).filter(|_| is_given).map(of_link).collect()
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
        let (nodes, options) = (self.nodes.len(), self.options);
        let positions =
            self.positions(message!("--all-pairs needs coordinates"), Message::default())?;
        let by_length = self.by_length().map(Reliability::ByLength);
        let given = |reliability: Option<f64>| reliability.map(Reliability::Given);
        let reliability =
            given(options.link_reliability).or(by_length).or(given(options.default_reliability));
        let reliability = reliability.or(given(self.lacking.map(|_| 1.0))).ok_or_else(|| {
            Fault::overall(message!(
                "the links between all the pairs need a reliability; give --link-reliability \
                     or --default-reliability"
            ))
        })?;
        let joined: HashSet<_> = self.links.iter().map(DraftLink::pair).collect();
        let distances = self.distances.take().filter(|_| self.reads(Role::Cost));
        let mut near = None;
        if let Some(target) = self.target.filter(|_| self.may_leave_pairs(nodes)) {
            let sites = (self.geometry, positions);
            let mut pairs = Pairs::new(sites, distances.clone(), reliability, joined.clone());
            near = pairs.list_near(target);
            self.unlisted = near.is_some().then_some(pairs);
        }
        let added = match near {
            Some(near) => {
                self.notes.push(Fault::overall(format!(
                    "designs draw on {} pairs of near sites; the lower bound holds for all the pairs",
                    near.len()
                )));
                near
            }
            None => {
                Self::check_all_pairs(nodes).map_err(Fault::overall)?;
                (0..nodes).array_combinations().filter(|pair| !joined.contains(pair)).collect()
            }
        };
        added.into_iter().try_for_each(|ends| {
            let cost = distances.as_ref().map(|distances| distances.of(ends));
            self.add(DraftLink { cost, ..DraftLink::new(0, ends, Listing::Edge) })
        })
    }

    fn cost_by_distance(&mut self) -> Result<(), Fault> {
        let or_choose = match &self.available[..] {
            [] => Message::default(),
            names => message!(", or choose the costs with --cost-column from {}", some_of(names)),
        };
        let has_routes = self.links.iter().any(|link| link.length.is_some());
        let positions = if self.links.iter().all(|link| link.length.is_some()) {
            Vec::new()
        } else if self.reads(Role::Cost) {
            self.positions(
                "the links have no costs, and their lengths need coordinates".into(),
                or_choose,
            )?
        } else {
            self.positions("the links' lengths need coordinates".into(), Message::default())?
        };
        for link in &mut self.links {
            let direct = || self.geometry.length(&link.ends.map(|end| positions[end]));
            link.cost = Some(link.length.unwrap_or_else(direct));
        }
        let route = if has_routes { ", along the lines that are drawn" } else { "" };
        self.notes
            .push(Fault::overall(format!("costs are {}{route}", self.geometry.distance_name())));
        Ok(())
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
                message!(
                    "the link {} has no reliability; give it one, or use --default-reliability",
                    self.describe(link)
                ),
            );
        }
        let names: Vec<_> =
            self.available.iter().filter(|name| !Role::Cost.is_spelled(name)).collect();
        let or_choose = if names.is_empty() {
            Message::default()
        } else {
            let names = some_of(names);
            message!(", or choose with --reliability-column or --failure-column from {}", names)
        };
        Fault::overall(message!(
            "the links have no reliabilities; give one for all, such as --link-reliability=0.9{}",
            or_choose
        ))
    }
}
