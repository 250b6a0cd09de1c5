//! The nodes on a map, and which of them matter most.

use std::cmp::Reverse;

use itertools::Itertools;

use super::downtime::Classes;
use super::frame::{Drawing, Map, MapMarks};
use super::pen::{Pen, Shape};
use crate::explain::time_a_year;

const SOURCE: Pen = Pen::new(Shape::Dot, "white", 16.0).with_rim("#009e73", 3.0);

/// So many of the sites with the most downtime are named first.
const WORST_SITES: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Terminal,
    Junction,
    Unused,
}

impl Role {
    fn pen_and_name(self) -> (Pen, &'static str) {
        match self {
            Self::Terminal => (Pen::new(Shape::Dot, "#222222", 9.0), "terminal"),
            Self::Junction => {
                (Pen::new(Shape::Dot, "white", 6.0).with_rim("#222222", 1.5), "junction")
            }
            Self::Unused => (Pen::new(Shape::Dot, "#bbbbbb", 5.0), "not used"),
        }
    }
}

impl Map<'_> {
    /// A source has a ring around it, and a site the colour of its downtime.
    pub(super) fn draw_nodes(&self, links: &[usize], marks: &MapMarks, drawing: &mut Drawing) {
        let mut draw = |pen: Pen, name: String, nodes: &[usize], boldness| {
            let mark = |&node: &usize| {
                let tooltip = || {
                    let downtime =
                        marks.downtime(node).map(|it| format!(": downtime {}", time_a_year(it)));
                    self.instance.nodes[node].title() + &downtime.unwrap_or_default()
                };
                (pen.mark_at(self.points[node]), self.tooltip(tooltip))
            };
            drawing.svg += &pen.draw("node", &nodes.iter().map(mark).collect_vec(), boldness);
            drawing.key.push((pen, name));
        };
        if !self.sources().is_empty() {
            draw(SOURCE, "source".into(), self.sources(), self.boldness.sqrt());
        }
        let roles = self.roles(links);
        for role in [Role::Unused, Role::Junction, Role::Terminal] {
            let nodes =
                roles.iter().positions(|&it| it == role).filter(|&it| marks.downtime(it).is_none());
            let (nodes, (pen, name)) = (nodes.collect_vec(), role.pen_and_name());
            if !nodes.is_empty() {
                draw(pen, name.into(), &nodes, self.boldness);
            }
        }
        let Some(sites) = &marks.sites else { return };
        let classes = Classes::of(sites);
        for (class, (pen, name)) in classes.key().enumerate() {
            let nodes =
                sites.iter().positions(|it| it.is_some_and(|it| classes.class_of(it) == class));
            // A rim is a second path, and on a crowded map too thin to see.
            let pen = Pen { rim: pen.rim.filter(|_| self.has_tooltips), ..pen };
            draw(pen, name, &nodes.collect_vec(), self.boldness);
        }
    }

    fn sources(&self) -> &[usize] {
        self.instance.service().map_or(&[], |service| &service.sources)
    }

    fn roles(&self, links: &[usize]) -> Vec<Role> {
        let mut roles = vec![Role::Unused; self.points.len()];
        let network = &self.instance.network;
        links
            .iter()
            .flat_map(|&link| network.links()[link].ends)
            .for_each(|end| roles[end] = Role::Junction);
        network.terminals().into_iter().for_each(|terminal| roles[terminal] = Role::Terminal);
        roles
    }

    /// The sources come first, then the worst sites, the ends of the critical links, and the ends of
    /// links that extend a built network. The others go by their customers, and then by their links.
    pub(super) fn by_importance(&self, links: &[usize], marks: &MapMarks) -> Vec<usize> {
        let (all, nodes, roles) =
            (self.instance.network.links(), 0..self.points.len(), self.roles(links));
        let sites =
            nodes.clone().filter_map(|node| Some((marks.downtime(node)?.to_bits(), Reverse(node))));
        let worst = sites.k_largest(WORST_SITES).map(|it| it.1.0);
        let extends = self.instance.has_built_links();
        let new =
            self.instance.new_first(links).into_iter().filter(|&link| extends && !all[link].built);
        let ends = marks.critical.iter().copied().chain(new).flat_map(|link| all[link].ends);
        let (mut weights, mut degrees) = (vec![0; nodes.len()], vec![0; nodes.len()]);
        self.instance
            .service()
            .into_iter()
            .flat_map(|it| &it.sites)
            .for_each(|it| weights[it.node] = it.weight.to_bits());
        links.iter().flat_map(|&link| all[link].ends).for_each(|end| degrees[end] += 1);
        let others =
            nodes.sorted_by_key(|&node| (roles[node], Reverse((weights[node], degrees[node]))));
        self.sources().iter().copied().chain(worst).chain(ends).chain(others).unique().collect()
    }
}
