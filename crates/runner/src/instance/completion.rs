//! Completes a draft, by the rules that every format shares.

use std::collections::HashSet;
use std::sync::Arc;

use itertools::Itertools;
use netrel_algorithms::{Link, Model, Network};

use super::draft::{Draft, DraftLink, Listing, Need, Ruling};
use super::pairs::{CostRule, Pairs, ReliabilityRule};
use super::role::Role;
use super::{Geometry, Instance, Lacking, LengthUnit};
use crate::choice::Choice;
use crate::error::Fault;
use crate::message::{Message, Weight, message};
use crate::text::{counted, some_of};

impl Draft<'_> {
    /// Settles which links there are, which of them are built, and what they cost. If every pair is
    /// a candidate, the `named` pairs are listed however far apart they are.
    pub fn complete_candidates(&mut self, named: &[[usize; 2]]) -> Result<(), Fault> {
        for link in &mut self.links {
            link.built = self.options.keep_existing || (link.built && !self.options.ignore_built);
        }
        if self.options.place_missing {
            self.place_missing();
        }
        if self.options.all_pairs || self.distances.is_some() {
            self.offer_all_pairs(named)?;
        }
        if self.nodes.len() < 2 {
            return Err(Fault::overall(format!(
                "the file has {}; a network needs at least 2",
                counted(self.nodes.len(), "node")
            )));
        }
        if self.need == Need::Inspection {
            self.excuse_what_is_lacking();
        }
        let lacks_costs =
            !self.links.is_empty() && self.links.iter().all(|link| link.cost.is_none());
        if self.need != Need::Evaluation && (lacks_costs || !self.reads(Role::Cost)) {
            match self.options.cost_per_km {
                Some(price) => self.cost_by_kilometres(price)?,
                None => self.cost_by_distance()?,
            }
        } else if self.options.detour.is_some() && self.options.km_per_cut.is_none() {
            let note = message!("--detour has no effect, since nothing is worked out from lengths");
            self.notes.push(Fault::overall(note));
        }
        if self.options.length_column.is_some()
            && self.options.km_per_cut.or(self.options.cost_per_km).is_none()
        {
            let note = message!("--length-column counts only with --km-per-cut or --cost-per-km");
            self.notes.push(Fault::overall(note).warning());
        }
        Ok(())
    }

    /// Leaves out the forbidden links, and on request those that are neither built nor required.
    pub fn drop_unwanted_links(&mut self) -> Result<(), Fault> {
        let built_only = self.options.built_only;
        let is_kept = |link: &DraftLink| match link.ruling {
            Some(ruling) => ruling == Ruling::Required,
            None => link.built || !built_only,
        };
        if built_only {
            self.unlisted = None;
        }
        if self.links.iter().all(is_kept) {
            return Ok(());
        }
        let kept = self.links.iter().positions(is_kept).collect_vec();
        if kept.is_empty() && built_only {
            return Err(Fault::overall(message!(
                "no built link is left; name the column that marks them with --built-column, or leave out --built-only"
            )));
        }
        for (_, group) in &mut self.risk_groups {
            group.links = group.links.iter().filter_map(|it| kept.binary_search(it).ok()).collect();
        }
        let forbidden = self.links.iter().filter(|link| link.ruling == Some(Ruling::Forbidden));
        self.assumptions.forbidden = forbidden.map(|link| link.ends).collect();
        self.links.retain(is_kept);
        Ok(())
    }

    /// Gives each link its reliability, and joins the nodes.
    pub fn network(&mut self) -> Result<Network, Fault> {
        if let Some(rule) = self.by_length() {
            self.set_reliabilities_by_length(rule)?;
        }
        let links = self.links.iter().map(|link| self.complete(link)).collect::<Result<_, _>>()?;
        Network::new(self.nodes.len(), links).map_err(Fault::overall)
    }

    /// Adds the failure model to the draft's `network`.
    pub fn into_instance(
        mut self,
        name: String,
        network: Network,
    ) -> Result<Instance, netrel_algorithms::Error> {
        let records = self.links.iter().map(|link| link.record).collect_vec();
        if self.risk_groups.is_empty() {
            self.risk_groups = std::mem::take(&mut self.groups_of_records);
            // Links keep the order of their records, and those that were added come last.
            let listed = &records[..records.partition_point(Option::is_some)];
            let link_of = |&record: &usize| listed.binary_search(&Some(record as u32)).ok();
            for (_, group) in &mut self.risk_groups {
                group.links = group.links.iter().filter_map(link_of).collect();
            }
            for (&(group, circle), added) in
                self.circles.iter().cartesian_product(listed.len()..records.len())
            {
                if self.is_touched(&self.links[added], circle) {
                    self.risk_groups[group].1.links.push(added);
                }
            }
        }
        let (mut model, usual) = (Model::default(), self.options.node_reliability.unwrap_or(1.0));
        model.link_unreliabilities = self.unreliabilities(&network);
        let reliability = |node| self.node_reliabilities.get(&node).copied().unwrap_or(usual);
        model.node_reliabilities = (0..network.nodes()).map(reliability).collect();
        let sites = self.terminals.as_deref();
        model.service = self.service.map(|service| service.for_sites(sites, network.nodes()));
        model.terminals = self.terminals;
        let is_required = |link: &DraftLink| link.ruling == Some(Ruling::Required) && !link.built;
        let required = self.links.iter().positions(is_required).collect();
        let route = |(index, link): (_, &DraftLink)| {
            Some((index, self.routes[link.route? as usize].clone()))
        };
        let routes = self.links.iter().enumerate().filter_map(route).collect();
        let risk_groups;
        (risk_groups, model.risk_groups) = self.risk_groups.into_iter().unzip();
        Ok(Instance {
            name,
            network: network.with_model(model)?,
            nodes: self.nodes,
            geometry: self.geometry,
            units: self.units,
            risk_groups,
            notes: self.account.remarks.iter().map(Message::with_flags).collect(),
            inferred: self.account.inferred.clone(),
            account: self.account,
            assumptions: self.assumptions,
            coordinate_system: self.coordinate_system.filter(|it| it.geometry == self.geometry),
            circles: self.circles,
            routes,
            lacking: self.lacking,
            required,
            records,
            attributes: Arc::new(self.attributes),
            unlisted: self.unlisted.map(Arc::new),
        })
    }

    fn excuse_what_is_lacking(&mut self) {
        let has_lengths = self.nodes.iter().all(|node| node.position.is_some())
            || self.links.iter().all(|link| link.length.is_some());
        let lacking = Lacking {
            costs: self.reads(Role::Cost)
                && !has_lengths
                && self.links.iter().all(|link| link.cost.is_none()),
            reliabilities: self.reads(Role::Reliability)
                && self.options.default_reliability.or(self.options.km_per_cut).is_none()
                && self.links.iter().all(|link| link.reliability.is_none()),
        };
        for link in &mut self.links {
            link.cost = link.cost.or(lacking.costs.then_some(0.0));
            link.reliability = link.reliability.or(lacking.reliabilities.then_some(1.0));
        }
        self.lacking = lacking;
    }

    /// The list is empty unless the file gives some of them.
    fn unreliabilities(&self, network: &Network) -> Vec<f64> {
        let of_link =
            |(raw, link): (&DraftLink, &Link)| raw.unreliability.unwrap_or(1.0 - link.reliability);
        let is_given = self.links.iter().any(|link| link.unreliability.is_some());
        self.links.iter().zip(network.links()).filter(|_| is_given).map(of_link).collect()
    }

    /// Leaves out the links that are out of service, and makes a link of each circuit.
    pub fn count_circuits(&mut self) -> Result<(), Fault> {
        if self.links.iter().all(|link| link.circuits == 1) {
            return Ok(());
        }
        for link in std::mem::take(&mut self.links) {
            (0..link.circuits).try_for_each(|_| self.add(DraftLink { circuits: 1, ..link }))?;
        }
        Ok(())
    }

    pub fn note_parallel_links(&mut self) {
        let mut seen = HashSet::new();
        let repeats = self.links.iter().filter(|link| !seen.insert(link.pair())).collect_vec();
        if let Some(first) = repeats.first() {
            let note = message!(
                "the network has {}, such as {}; each fails on its own",
                counted(repeats.len(), "parallel link"),
                self.describe(first)
            );
            self.notes.push(Fault::at(first.offset, note.weighing(Weight::Aside)));
        }
    }

    pub fn drop_self_loops(&mut self) {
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

    fn offer_all_pairs(&mut self, named: &[[usize; 2]]) -> Result<(), Fault> {
        let (nodes, options) = (self.nodes.len(), self.options);
        let or_choose = message!(
            ", or name their columns with --longitude-column and --latitude-column, or --x-column and --y-column"
        );
        let positions = self.positions(message!("--all-pairs needs coordinates"), or_choose)?;
        let by_length = self.by_length().map(ReliabilityRule::ByLength);
        let given = |reliability: Option<f64>| reliability.map(ReliabilityRule::Given);
        let reliability =
            given(options.link_reliability).or(by_length).or(given(options.default_reliability));
        let reliability = reliability
            .or(given((self.need == Need::Inspection).then_some(1.0)))
            .ok_or_else(|| {
                Fault::overall(message!(
                    "the links between all the pairs need a reliability; give --link-reliability \
                     or --default-reliability"
                ))
            })?;
        let joined: HashSet<_> = self.links.iter().map(DraftLink::pair).collect();
        let distances = self.distances.take().filter(|_| self.reads(Role::Cost));
        let mut near = None;
        if let Some(target) = self.target().filter(|_| self.may_leave_pairs(nodes)) {
            let sites = (self.geometry, positions);
            let costs =
                distances.clone().map_or(CostRule::ByLength(self.cost_per_unit()), CostRule::Given);
            let mut pairs = Pairs::new(sites, costs, reliability, joined.clone());
            // These go first, so that each site still gets its full number of links to choose from.
            let named = named.iter().copied().filter(|&it| pairs.list(it).is_some()).collect_vec();
            let sources = self.service.iter().flat_map(|service| &service.sources);
            let terminals =
                self.terminals.as_ref().map(|it| it.iter().chain(sources).copied().collect_vec());
            near = pairs.list_near(target, terminals.as_deref()).map(|it| [it, named].concat());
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

    /// Makes a candidate of a pair of distant sites that was left unlisted, and returns its number.
    pub fn list_pair(&mut self, ends: [usize; 2]) -> Result<Option<usize>, Fault> {
        let Some(link) = self.unlisted.as_mut().and_then(|pairs| pairs.list(ends)) else {
            return Ok(None);
        };
        self.add(DraftLink {
            cost: Some(link.cost),
            ..DraftLink::new(0, link.ends, Listing::Edge)
        })?;
        Ok(Some(self.links.len() - 1))
    }

    fn cost_by_kilometres(&mut self, price: f64) -> Result<(), Fault> {
        self.find_kilometres(message!("--cost-per-km"), |_| true)?;
        self.links.iter_mut().for_each(|link| link.cost = link.kilometres.map(|it| it * price));
        (self.units.cost, self.assumptions.cost_per_km) = (None, Some(price));
        self.notes
            .push(Fault::overall(format!("each link costs {price} for each km of its length")));
        Ok(())
    }

    fn cost_by_distance(&mut self) -> Result<(), Fault> {
        let or_choose = match &self.cost_choices[..] {
            [] => Message::default(),
            names => message!(", or choose the costs with --cost-column from {}", some_of(names)),
        };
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
        let detour = self.cost_per_unit();
        for link in &mut self.links {
            let direct = || self.geometry.length(&link.ends.map(|end| positions[end])) * detour;
            link.cost = Some(link.length.unwrap_or_else(direct));
        }
        let unit = match self.geometry {
            Geometry::Globe => Some(LengthUnit::Kilometre),
            Geometry::Plane => self
                .units
                .true_kilometres(self.coordinate_system.as_ref())
                .and_then(LengthUnit::worth),
        };
        (self.units.cost, self.assumptions.are_costs_lengths) =
            (unit.map(|it| it.name().into()), true);
        self.notes.push(Fault::overall(format!("costs are {}", self.measure_name())));
        Ok(())
    }

    fn complete(&self, link: &DraftLink) -> Result<Link, Fault> {
        let cost = match link.cost {
            None if self.need != Need::Evaluation && !link.built => {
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
        let names = &self.reliability_choices;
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
