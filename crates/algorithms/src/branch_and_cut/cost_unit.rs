//! The problem's own unit of cost, so that a proof does not depend on the user's.

use crate::{Link, Network};

/// How far rounding can have moved a cost from a whole number of units, relative to its size.
const ROUNDING: f64 = 1e-15;

/// Twice the share by which the search tells costs apart at worst.
const CLEARLY_MORE: f64 = 2e-11;

/// The cheapest link is tried as 1, 2, ... units, up to this many.
const MOST_UNITS_IN_CHEAPEST: u32 = 1000;

/// Failing that, costs are tried as decimals, with up to this many digits in the dearest.
const MOST_DIGITS: i32 = 14;

/// Costs with no common divisor are scaled so that the dearest is about 2 to this power, the size
/// that the simplex's tolerances suit.
const DEAREST_EXPONENT: i32 = 7;

#[derive(Clone, Copy, Debug)]
pub(super) struct CostUnit {
    size: f64,
    /// Whether every cost is a whole number of units.
    pub divides_costs: bool,
}

impl CostUnit {
    /// The greatest common divisor of the costs if they have one, and else a power of two.
    pub fn of(network: &Network) -> Self {
        let costs = || network.links().iter().map(|link| link.cost).filter(|&cost| cost > 0.0);
        let (Some(cheapest), Some(dearest)) = (costs().reduce(f64::min), costs().reduce(f64::max))
        else {
            return Self { size: 1.0, divides_costs: true };
        };
        let fractions = (1..=MOST_UNITS_IN_CHEAPEST).map(|units| cheapest / f64::from(units));
        let first_digit = libm::floor(libm::log10(dearest));
        let decimals = (0..MOST_DIGITS).map(|digit| libm::exp10(first_digit - f64::from(digit)));
        let divides = |size: &f64| {
            dearest / size < libm::exp10(MOST_DIGITS.into())
                && costs().all(|cost| is_near(cost / size, (cost / size).round()))
        };
        match fractions.chain(decimals).find(divides) {
            Some(size) => {
                let units =
                    costs().map(|cost| (cost / size).round() as u64).fold(0, common_divisor);
                Self { size: size * units as f64, divides_costs: true }
            }
            None => {
                let size = libm::scalbn(1.0, libm::ilogb(dearest) - DEAREST_EXPONENT);
                Self { size: size.max(f64::MIN_POSITIVE), divides_costs: false }
            }
        }
    }

    #[inline]
    pub fn measure(self, link: &Link) -> f64 {
        if self.divides_costs { (link.cost / self.size).round() } else { link.cost / self.size }
    }

    pub fn in_users(self, units: f64) -> f64 {
        units * self.size
    }

    /// In these units, the least that the search can tell from `cost`, and that is more.
    pub fn beyond(self, cost: f64) -> f64 {
        let units = cost / self.size * (1.0 + CLEARLY_MORE) + 2.0 * f64::MIN_POSITIVE;
        if self.divides_costs { units.floor() + 1.0 } else { units }
    }

    /// A lower bound in these units, as one in the user's.
    pub fn lower_bound(self, units: f64) -> f64 {
        if !self.divides_costs {
            return self.in_users(units);
        }
        let bound = (units * (1.0 - ROUNDING) - 1e-6).ceil().max(0.0) * self.size;
        // 7105 units of 0.1 are 710.5, not the product's 710.5000000000001.
        let decimal = format!("{bound:.12e}").parse().unwrap_or(bound);
        if is_near(bound, decimal) { decimal } else { bound * (1.0 - 2.0 * ROUNDING) }
    }
}

fn is_near(value: f64, other: f64) -> bool {
    (value - other).abs() <= ROUNDING * value
}

fn common_divisor(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { common_divisor(other, one % other) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_own_unit<const N: usize>(costs: [f64; N]) -> Option<[f64; N]> {
        let links = costs.map(|cost| Link::new(0, 1, cost, 0.9));
        let unit = CostUnit::of(&Network::new(2, links.into()).unwrap());
        unit.divides_costs.then(|| links.map(|link| unit.measure(&link)))
    }

    #[test]
    fn the_unit_is_the_greatest_common_divisor_of_the_costs() {
        for scale in [1.0, 1000.0, 0.001, 1e-16, 1.609344, 1.0 / 3.0, 1e-200] {
            let costs = [6.0, 0.0, 15.0, 100.0];
            assert_eq!(in_own_unit(costs.map(|cost| cost * scale)), Some(costs), "{scale}");
        }
        assert_eq!(in_own_unit([1234.567, 5000.0]), Some([1_234_567.0, 5e6]));
        assert_eq!(in_own_unit([1e12, 1e12 - 0.5]), Some([2e12, 2e12 - 1.0]));
        assert_eq!(in_own_unit([2.0, 3.0, 5.0, 7.0, 11.0, 1013.0].map(f64::sqrt)), None);
    }
}
