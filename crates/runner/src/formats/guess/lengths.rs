//! Settles the unit of lengths that do not state one.

use itertools::Itertools;

use crate::choice::Choice;
use crate::error::Fault;
use crate::instance::draft::{Draft, DraftLink};
use crate::instance::{Geometry, LengthUnit};
use crate::message::{Mention, message};

/// No route is this many times as long as the direct way, or as short.
const MOST_DETOUR: f64 = 100.0;

/// Routes are usually this many times as long as the direct way. Lengths in miles or feet would not be.
const USUAL_DETOURS: std::ops::Range<f64> = 0.95..2.5;

/// Turns the links' lengths into kilometres, and gives the coordinates the unit that the option states.
pub fn settle_units(draft: &mut Draft) -> Result<(), Fault> {
    let has_column = draft.links.iter().any(|link| link.kilometres.is_some());
    let chosen = draft.options.length_unit.map(LengthUnit::kilometres);
    let stated = &mut draft.units.kilometres_per_coordinate;
    *stated = if has_column { stated.or(chosen) } else { chosen.or(*stated) };
    if !has_column || draft.has_length_unit {
        return Ok(());
    }
    let (of_system, detour) = (stated.and_then(LengthUnit::worth), usual_detour(draft));
    let detour_in = |unit: LengthUnit| detour.map(|detour| detour * unit.kilometres());
    let is_possible = |&unit: &LengthUnit| {
        detour_in(unit).is_none_or(|it| (1.0 / MOST_DETOUR..MOST_DETOUR).contains(&it))
    };
    let mut units = of_system.into_iter().chain([LengthUnit::Kilometre, LengthUnit::Metre]);
    let unit = units.find(is_possible).unwrap_or(LengthUnit::Kilometre);
    for link in &mut draft.links {
        link.kilometres = link.kilometres.map(|length| length * unit.kilometres());
    }
    draft.infer(Mention::of("length_unit", unit.name()));
    if !detour_in(unit).is_some_and(|detour| USUAL_DETOURS.contains(&detour)) {
        draft.refuse_beyond_equator(
            draft.links.iter().filter_map(|link| Some((link, link.kilometres?))),
        )?;
        let note = message!(
            "the lengths have no unit, and are taken to be in {}; --length-unit gives it",
            unit.name()
        );
        draft.notes.push(Fault::overall(note).warning());
    } else if unit != LengthUnit::Kilometre {
        draft.notes.push(Fault::overall(format!(
            "the lengths are in {}, as the coordinates show",
            unit.name()
        )));
    }
    Ok(())
}

/// The median of the links' lengths as given, over their lengths on the map in km.
fn usual_detour(draft: &Draft) -> Option<f64> {
    let is_globe = draft.geometry == Geometry::Globe;
    let scale = if is_globe { 1.0 } else { draft.units.kilometres_per_coordinate? };
    let detour = |link: &DraftLink| Some(link.kilometres? / (scale * draft.measured_length(link)?));
    let mut detours =
        draft.links.iter().filter_map(detour).filter(|it| it.is_finite()).collect_vec();
    detours.sort_by(f64::total_cmp);
    detours.get(detours.len() / 2).copied()
}
