//! A design's standing: the one number that is held against the target, whatever the measure.
//!
//! For reliability and for a mean, it is just that value. Where each site has a target, it is the availability of the
//! worst site, scaled as if that site's target were the problem's. So it reaches the problem's target exactly when all
//! the sites reach theirs.

use crate::Problem;
use crate::network::Measure;
use crate::reliability::{
    Availabilities, Detail, Evidence, Exact, OutOfReach, Reliability, ServiceModel,
};

/// The exact standing of the design with these links.
#[inline]
pub(crate) fn exact_standing(
    problem: &Problem,
    exact: &mut Exact,
    links: &[usize],
) -> Result<Reliability, OutOfReach> {
    match ServiceModel::new(problem.network(), links) {
        None => exact.of_links(problem.network(), links),
        Some(model) => Ok(standing(problem, &model.exactly(exact, Detail::Sites)?).reliability()),
    }
}

/// If the sites were sampled, their confidence bounds decide the standing that is assured.
pub(super) fn standing(problem: &Problem, found: &Availabilities) -> Evidence {
    if problem.measure() != Measure::EachSite {
        return found.mean;
    }
    let worst =
        |value: fn(&Evidence) -> Reliability| of_worst(problem, found.sites.iter().map(value));
    let likeliest = worst(Evidence::reliability);
    match found.mean.estimate() {
        None => Evidence::Exact(likeliest),
        Some(mean) => Evidence::Sampled {
            estimate: mean.centred_on(likeliest.unreliability()),
            lower_bound: worst(|site| Reliability::of(site.assured())).value(),
        },
    }
}

fn of_worst(problem: &Problem, availabilities: impl Iterator<Item = Reliability>) -> Reliability {
    let (mut worst, mut are_all_met) = (0.0f64, true);
    for (site, availability) in problem.sites().iter().zip(availabilities) {
        let own = -libm::log(problem.network().model().reliability_of_site(site.node));
        worst = worst.max((availability.risk() - own) / problem.risk_limit_of(site));
        are_all_met &= availability.value() >= problem.least_availability(site);
    }
    let (scaled, least) =
        (Reliability::of_risk(worst * problem.risk_limit()), problem.least_reliability());
    // Rounding must not change the verdict.
    match (are_all_met, problem.is_met_by(scaled.value())) {
        (true, false) => Reliability::of(least),
        (false, true) => Reliability::of(least * (1.0 - f64::EPSILON)),
        _ => scaled,
    }
}
