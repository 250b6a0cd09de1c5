//! What a coordinate reference system says about x and y.

use crate::choice::Choice;
use crate::error::Fault;
use crate::instance::draft::Draft;
use crate::instance::{CoordinateSystem, Geometry, LengthUnit};
use crate::message::message;

/// Each line has a kind of system, and ranges of its codes.
const EPSG: &str = include_str!("epsg.txt");

/// Codes for Web Mercator that EPSG did not give.
const WEB_MERCATOR: [u32; 3] = [102_100, 102_113, 900_913];

#[derive(Clone, Copy, Debug, PartialEq)]
enum System {
    Geographic,
    Projected(LengthUnit),
    /// It is in metres, but they are true only at the equator.
    Stretched,
    Unknown,
}

/// Gives the draft the geometry and the unit that `crs` states, as far as the `positions` bear it out.
pub fn apply(crs: &str, positions: &[[f64; 2]], draft: &mut Draft) {
    let (system, options) = (System::of(crs), draft.options);
    let could_be_degrees = Geometry::fitting(positions.iter().copied()) == Geometry::Globe;
    let is_geographic = system == System::Geographic && could_be_degrees;
    draft.geometry = if is_geographic { Geometry::Globe } else { Geometry::Plane };
    draft.coordinate_system = (!crs.is_empty()).then(|| stated(crs, draft.geometry));
    let unit = match system {
        System::Projected(unit) => Some(unit),
        System::Stretched => Some(LengthUnit::Metre),
        System::Geographic | System::Unknown => None,
    };
    let known = &mut draft.units.kilometres_per_coordinate;
    *known = known.or(unit.map(LengthUnit::kilometres));
    let doubt = match system {
        _ if options.coordinates.is_some() || positions.is_empty() => return,
        System::Geographic if !could_be_degrees => message!(
            "the coordinate system is in degrees, but the coordinates do not fit on the globe, so they are \
             read as x and y; mend the system, or say --coordinates=plane"
        ),
        System::Projected(_) | System::Stretched if could_be_degrees => message!(
            "the coordinate system is a projection, but all the coordinates could be degrees; say \
             --coordinates=degrees if they are, or else --coordinates=plane"
        ),
        System::Stretched if draft.may_measure() => message!(
            "this projection stretches distances away from the equator, at 60 degrees to double; convert \
             the file to degrees, or say --coordinates=plane"
        ),
        _ => return,
    };
    draft.notes.push(Fault::overall(doubt).warning());
}

pub fn is_known(crs: &str) -> bool {
    System::of(crs) != System::Unknown
}

/// The system, as that of coordinates which are read as this `geometry`.
pub fn stated(crs: &str, geometry: Geometry) -> CoordinateSystem {
    CoordinateSystem {
        name: crs.to_owned(),
        geometry,
        is_stretched: System::of(crs) == System::Stretched,
    }
}

impl System {
    /// Reads well-known text, a PROJ string, or a name such as `epsg:4326`.
    fn of(crs: &str) -> Self {
        let crs = crs.to_lowercase();
        let has = |marks: &[&str]| marks.iter().any(|mark| crs.contains(mark));
        let in_unit = |unit: Option<LengthUnit>| unit.map_or(Self::Unknown, Self::Projected);
        // A projection's description names the geographic system that it starts from.
        if has(&["pseudo-mercator", "pseudo_mercator", "web_mercator", "proj=merc", "proj=webmerc"])
        {
            Self::Stretched
        } else if has(&["projcs[", "projcrs["]) {
            in_unit(unit_of_text(&crs))
        } else if has(&["geogcs[", "geogcrs[", "longlat", "latlong"]) {
            Self::Geographic
        } else if let Some((_, parameters)) = crs.split_once("proj=") {
            let named =
                parameters.split_once("units=").and_then(|it| it.1.split([' ', '"', ',']).next());
            let usual = (!has(&["to_meter"])).then_some("m");
            in_unit(named.or(usual).and_then(|name| unit_called(name.trim_start_matches("us-"))))
        } else {
            let words = || crs.split(|letter: char| !letter.is_ascii_alphanumeric());
            let is_wgs_84 =
                words().any(|word| ["crs84", "wgs84"].contains(&word)) && !has(&["utm"]);
            match words().filter_map(|word| word.parse().ok()).rfind(|&code| code > 999) {
                Some(code) => Self::of_code(code),
                None if has(&["utm"]) => Self::Projected(LengthUnit::Metre),
                None if is_wgs_84 => Self::Geographic,
                None => Self::Unknown,
            }
        }
    }

    fn of_code(code: u32) -> Self {
        let holds = |range: &str| {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            first
                .parse()
                .ok()
                .zip(last.parse().ok())
                .is_some_and(|(first, last)| (first..=last).contains(&code))
        };
        let mut lines = EPSG.lines().filter_map(|line| line.split_once(' '));
        match lines.find(|(kind, ranges)| *kind != "#" && ranges.split(' ').any(holds)) {
            Some(("degrees", _)) => Self::Geographic,
            Some(("stretched", _)) => Self::Stretched,
            Some((unit, _)) => unit_called(unit).map_or(Self::Unknown, Self::Projected),
            None if WEB_MERCATOR.contains(&code) => Self::Stretched,
            None => Self::Unknown,
        }
    }
}

fn unit_called(name: &str) -> Option<LengthUnit> {
    LengthUnit::named().into_iter().find_map(|(own, unit)| (own == name).then_some(unit))
}

/// In well-known text the axes' unit comes last, with the metres that it is worth.
fn unit_of_text(crs: &str) -> Option<LengthUnit> {
    let metres = crs.rsplit_once("unit[")?.1.split([',', ']']).nth(1)?;
    LengthUnit::worth(metres.trim().parse::<f64>().ok()? / 1e3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn systems_are_known_by_code_by_proj_string_and_by_well_known_text() {
        let [metres, feet] = [LengthUnit::Metre, LengthUnit::Foot].map(System::Projected);
        let cases = [
            ("urn:ogc:def:crs:EPSG::4548", metres),
            ("urn:ogc:def:crs:EPSG:6.18:6706", System::Geographic),
            ("urn:ogc:def:crs:OGC:1.3:CRS84", System::Geographic),
            ("EPSG:2263", feet),
            ("EPSG:3857", System::Stretched),
            ("EPSG:4978", System::Unknown),
            ("+proj=tmerc +lat_0=4326 +units=us-ft", feet),
            ("+proj=utm +zone=33 +datum=WGS84", metres),
            (r#"PROJCS["a",GEOGCS["b",UNIT["degree",0.0174]],UNIT["Foot_US",0.3048006096]]"#, feet),
            ("null", System::Unknown),
        ];
        cases.iter().for_each(|&(crs, system)| assert_eq!(System::of(crs), system, "{crs}"));
    }
}
