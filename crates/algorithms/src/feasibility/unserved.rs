//! Why no design can give a service its target.

use super::obstacle::{Ceiling, Culprit, MOST_LINKS_TO_EVALUATE, Obstacle};
use crate::deadline::Deadline;
use crate::network::Measure;
use crate::reliability::sampled::sites::{FEWEST_SAMPLES, SiteSampling};
use crate::reliability::{
    Availabilities, Component, Detail, Evidence, Exact, Monitor, ServiceModel,
};
use crate::sort::sort_by_number;
use crate::{Problem, Site};

/// The exact evaluation of all the candidate links may take this much work.
const EXACT_WORK: f64 = 1e8;

/// An estimate shows a shortfall only at this error rate.
const ERROR_RATE: f64 = 1e-4;

/// A product of reliabilities may come out this share too low.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A sum over many sites may be off by more.
const ROUNDING_OF_MEAN: f64 = 1e-13;

/// So many of the sites that seem worst get a closer look.
const SUSPECTS: usize = 3;

/// An obstacle that no link could remove: a site or all the sources fail too often. It takes no search.
pub(crate) fn beyond_any_link(problem: &Problem) -> Option<Obstacle> {
    let model = problem.network().model();
    let at_most = |most: f64, site, culprit| Obstacle {
        ceiling: Ceiling::AtMost(most.min(1.0)),
        culprit: Some(culprit),
        site,
    };
    let all_down: f64 =
        model.sources().iter().map(|&source| 1.0 - model.reliability_of(source)).product();
    let sources = || match model.sources() {
        &[only] => Culprit::Indispensable(Component::Node(only)),
        several => Culprit::Cut(several.iter().copied().map(Component::Node).collect()),
    };
    if problem.is_for_mean() {
        let shares = problem.sites().iter().zip(problem.shares_of_sites());
        let dependent: f64 = shares.filter(|it| !model.is_source(it.0.node)).map(|it| it.1).sum();
        let own = libm::exp(-problem.terminal_risk()) * (1.0 + ROUNDING_OF_MEAN);
        let with_sources = own * (1.0 - dependent * all_down) + ROUNDING_OF_MEAN;
        let blamed = [(own, Culprit::Terminals), (with_sources, sources())];
        let (most, culprit) = blamed.into_iter().find(|it| !problem.is_met_by(it.0))?;
        return Some(at_most(most, None, culprit));
    }
    problem.sites().iter().find_map(|site| {
        let (own, least) = (model.reliability_of_site(site.node), problem.least_availability(site));
        let with_sources = own * (1.0 - all_down) * (1.0 + ROUNDING);
        if own < least {
            return Some(at_most(own, Some(site.node), Culprit::Terminals));
        }
        (!model.is_source(site.node) && with_sources < least)
            .then(|| at_most(with_sources, Some(site.node), sources()))
    })
}

pub(super) fn find(problem: &Problem, deadline: &Deadline) -> Option<Obstacle> {
    if let found @ Some(_) = beyond_any_link(problem) {
        return found;
    }
    let unreachable = problem.network().unreachable_nodes();
    if let Some(&site) = unreachable.first().filter(|_| problem.measure() == Measure::EachSite) {
        let culprit = Some(Culprit::Unreachable(unreachable));
        return Some(Obstacle { ceiling: Ceiling::Exact(0.0), culprit, site: Some(site) });
    }
    let whole = with_all_links(problem, deadline)?;
    if problem.measure() == Measure::Mean {
        let culprit = (!unreachable.is_empty()).then_some(Culprit::Unreachable(unreachable));
        return Some(Obstacle {
            ceiling: ceiling_of_mean(problem, whole.mean)?,
            culprit,
            site: None,
        });
    }
    let mut suspects: Vec<_> = problem.sites().iter().zip(whole.sites).collect();
    sort_by_number(&mut suspects, |(site, found)| {
        -found.reliability().unreliability() / (1.0 - problem.least_availability(site))
    });
    let obstacle = |&(site, found): &(&Site, Evidence)| {
        let falls_short = found.value() < problem.least_availability(site);
        let ceiling = Ceiling::Exact(found.value());
        let unexplained =
            falls_short.then_some(Obstacle { ceiling, culprit: None, site: Some(site.node) });
        match found.estimate() {
            None => unexplained.map(|it| Obstacle {
                culprit: of_site(problem, site, deadline).and_then(|it| it.culprit),
                ..it
            }),
            Some(_) => of_site(problem, site, deadline),
        }
    };
    suspects.iter().take(SUSPECTS).find_map(obstacle)
}

fn with_all_links(problem: &Problem, deadline: &Deadline) -> Option<Availabilities> {
    let links: Vec<_> = (0..problem.network().links().len()).collect();
    let model = ServiceModel::new(problem.network(), &links)?;
    let exact = Exact::with_work_limit_until(EXACT_WORK, deadline.share(0.5));
    let exactly =
        (links.len() <= MOST_LINKS_TO_EVALUATE).then(|| model.exactly(&exact, Detail::Sites).ok());
    exactly.flatten().or_else(|| {
        let monitor = Monitor { deadline: deadline.share(0.5), progress: None };
        let sums =
            SiteSampling::new(&model.system).sample_until(|_| FEWEST_SAMPLES, 0, false, &monitor);
        Some(model.estimated(&sums, ERROR_RATE))
    })
}

/// The ceiling, if it is below the target.
fn ceiling_of_mean(problem: &Problem, mean: Evidence) -> Option<Ceiling> {
    let (ceiling, at_most) = match mean.estimate() {
        None => (Ceiling::Exact(mean.value()), mean.value()),
        Some(estimate) => {
            (Ceiling::Estimated(mean.value()), 1.0 - estimate.unreliability_at_least(ERROR_RATE))
        }
    };
    (!problem.is_met_by(at_most)).then_some(ceiling)
}

/// One site's service is a problem with two terminals: the site, and a root behind the sources.
fn of_site(problem: &Problem, site: &Site, deadline: &Deadline) -> Option<Obstacle> {
    let alone = Problem::untargeted(problem.network().rooted(vec![site.node], |_| true));
    let found = Obstacle::between_terminals(
        &alone.reaching(problem.least_availability(site)),
        deadline.clone(),
    )?;
    Some(Obstacle { site: Some(site.node), ..found })
}
