//! Gives a draft's links reliabilities from their lengths.

use super::Geometry;
use super::by_length::ByLength;
use super::draft::{Draft, DraftLink};
use crate::error::Fault;
use crate::message::message;

const EQUATOR_KM: f64 = 40_075.0;

impl Draft<'_> {
    pub fn by_length(&self) -> Option<ByLength> {
        let (km_per_cut, repair_hours) = self.options.km_per_cut.zip(self.options.repair_hours)?;
        let scale =
            self.units.kilometres_per_coordinate.filter(|_| self.geometry == Geometry::Plane);
        Some(ByLength { km_per_cut, repair_hours, scale: scale.unwrap_or(1.0) })
    }

    /// The length along the link's route, or else between its ends, in the unit of the coordinates.
    pub fn measured_length(&self, link: &DraftLink) -> Option<f64> {
        let [source, target] = link.ends.map(|end| self.nodes[end].position);
        let between = |ends| self.geometry.length(&<[_; 2]>::from(ends));
        link.length.or_else(|| source.zip(target).map(between))
    }

    /// A link's length is in its column, or else along its route, or else direct.
    pub fn set_reliabilities_by_length(&mut self, rule: ByLength) -> Result<(), Fault> {
        let measured = self.links.iter().filter(|link| link.kilometres.is_none()).count();
        if let Some(link) = self.links.iter().find(|it| it.kilometres.or(it.length).is_none()) {
            let need = message!(
                "--km-per-cut needs a length for the link {}, or coordinates",
                self.describe(link)
            );
            let is_exception = measured < self.links.len();
            self.positions(need, message!(", or name a column of lengths with --length-column"))
                .map_err(|fault| {
                    if is_exception { Fault::at(link.offset, fault.message) } else { fault }
                })?;
        }
        let with_reliability = |link: &DraftLink| {
            let direct = || self.measured_length(link).map(|length| length * rule.scale);
            link.with_unreliability(
                rule.unreliability(link.kilometres.or_else(direct).unwrap_or(0.0)),
            )
        };
        self.links = self.links.iter().map(with_reliability).collect();
        if measured == 0 {
            return Ok(());
        }
        let note = message!("links with no length have {}", self.geometry.distance_name());
        if self.geometry == Geometry::Plane && self.units.kilometres_per_coordinate.is_none() {
            let direct = self.links.iter().filter(|link| link.kilometres.is_none());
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
