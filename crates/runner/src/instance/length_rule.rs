//! The lengths of a draft's links, and the reliabilities that follow from them.

use itertools::Itertools;

use super::Geometry;
use super::by_length::ByLength;
use super::draft::{Draft, DraftLink};
use crate::error::Fault;
use crate::message::{Message, message};

const EQUATOR_KM: f64 = 40_075.0;

impl Draft<'_> {
    pub fn by_length(&self) -> Option<ByLength> {
        let (km_per_cut, repair_hours) = self.options.km_per_cut.zip(self.options.repair_hours)?;
        Some(ByLength {
            km_per_cut,
            repair_hours,
            scale: self.kilometres_per_unit() * self.detour(),
        })
    }

    /// The kilometres in a unit of the coordinates.
    fn kilometres_per_unit(&self) -> f64 {
        let stated = self.units.kilometres_per_coordinate;
        stated.filter(|_| self.geometry == Geometry::Plane).unwrap_or(1.0)
    }

    fn detour(&self) -> f64 {
        self.options.detour.unwrap_or(1.0)
    }

    /// What a link costs for each unit of the straight line between its ends, if that is all that is known of it.
    pub fn cost_per_unit(&self) -> f64 {
        let price = self.options.cost_per_km.map(|price| price * self.kilometres_per_unit());
        price.unwrap_or(1.0) * self.detour()
    }

    /// How the links are measured on the map, in words.
    pub fn measure_name(&self) -> String {
        let has_routes = self.links.iter().any(|link| link.length.is_some());
        let route = if has_routes { ", along the lines that are drawn" } else { "" };
        let is_direct = self.links.iter().any(|link| link.length.is_none());
        let detour = self.options.detour.filter(|_| is_direct);
        let detour =
            detour.map(|factor| format!(", times {factor} where a link has no length of its own"));
        format!("{}{route}{}", self.geometry.distance_name(), detour.unwrap_or_default())
    }

    /// The length along the link's route, or else between its ends, in the unit of the coordinates.
    pub fn measured_length(&self, link: &DraftLink) -> Option<f64> {
        let [source, target] = link.ends.map(|end| self.nodes[end].position);
        let between = |ends| self.geometry.length(&<[_; 2]>::from(ends));
        link.length.or_else(|| source.zip(target).map(between))
    }

    pub fn set_reliabilities_by_length(&mut self, rule: ByLength) -> Result<(), Fault> {
        let keeps = self.options.keep_reliabilities;
        (self.assumptions.reliabilities_by_length, self.assumptions.keeps_reliabilities) =
            (Some(rule), keeps);
        let is_open = |link: &DraftLink| !keeps || link.reliability.is_none();
        self.find_kilometres(message!("--km-per-cut"), is_open)?;
        for link in self.links.iter_mut().filter(|link| is_open(link)) {
            *link = link.with_unreliability(rule.unreliability(link.kilometres.unwrap_or(0.0)));
        }
        Ok(())
    }

    /// Gives the wanted links their `kilometres`, which `option` needs. A length is in its column, or else
    /// along its route, or else direct.
    pub fn find_kilometres(
        &mut self,
        option: Message,
        is_wanted: impl Fn(&DraftLink) -> bool,
    ) -> Result<(), Fault> {
        let is_open = |link: &DraftLink| link.kilometres.is_none() && is_wanted(link);
        let measured = self.links.iter().positions(is_open).collect_vec();
        if let Some(link) = self.links.iter().find(|it| is_open(it) && it.length.is_none()) {
            let need = message!(
                "{} needs a length for the link {}, or coordinates",
                option,
                self.describe(link)
            );
            let is_exception = measured.len() < self.links.len();
            self.positions(need, message!(", or name a column of lengths with --length-column"))
                .map_err(|fault| {
                    if is_exception { Fault::at(link.offset, fault.message) } else { fault }
                })?;
        }
        for &index in &measured {
            let link = &self.links[index];
            let detour = if link.length.is_some() { 1.0 } else { self.detour() };
            let scale = self.kilometres_per_unit() * detour;
            self.links[index].kilometres = self.measured_length(link).map(|length| length * scale);
        }
        if measured.is_empty() {
            return Ok(());
        }
        let note = message!("links with no length have {}", self.measure_name());
        if self.geometry == Geometry::Plane && self.units.kilometres_per_coordinate.is_none() {
            let direct = measured.iter().map(|&index| &self.links[index]);
            self.refuse_beyond_equator(
                direct.filter_map(|link| Some((link, self.measured_length(link)?))),
            )?;
            let note = message!("{}, taken as km; --length-unit gives the coordinates' unit", note);
            self.notes.push(Fault::overall(note).warning());
        } else {
            self.notes.push(Fault::overall(message!(
                "{}; --length-column names a column of lengths",
                note
            )));
        }
        Ok(())
    }

    /// Refuses lengths that were only taken to be in km, if one of them cannot be.
    pub fn refuse_beyond_equator<'link>(
        &self,
        mut lengths: impl Iterator<Item = (&'link DraftLink, f64)>,
    ) -> Result<(), Fault> {
        let Some((link, length)) = lengths.find(|&(_, length)| length > EQUATOR_KM) else {
            return Ok(());
        };
        Err(Fault::at(
            link.offset,
            message!(
                "the link {} has the length {}, which in km is more than the equator; give the unit, such \
                 as --length-unit=m for metres",
                self.describe(link),
                length
            ),
        ))
    }
}
