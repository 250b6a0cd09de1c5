//! The choice between exact evaluation and sampling.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::cuts::LikelyCuts;
use super::sampled::batches::{self, Aim};
use super::sampled::sites::SiteSampling;
use super::{
    Availabilities, Burden, Cut, Detail, Estimate, Evidence, Exact, LinkLoss, Monitor, OutOfReach,
    Progress, ServiceModel, System, criticality,
};
use crate::deadline::Deadline;
use crate::{Network, Stop};

/// Left to choose, `evaluate` is exact if it expects no more work than this, in states visited.
const MOST_EXACT_WORK: f64 = 1e10;

/// The share of a time limit after which an exact attempt gives way to sampling.
const EXACT_TIME: f64 = 0.75;

/// With no time limit given, sampling to a precision has this one.
const SAMPLING_TIME: Duration = Duration::from_secs(60);

const CRUDE_SAMPLES: u64 = 1_000_000;

/// The share of the time left that a search for cuts may take.
const CUT_TIME: f64 = 0.25;

/// A shortlist of critical links draws on this many cuts for each link that was asked for.
const CUTS_PER_CRITICAL_LINK: usize = 8;

/// Where each link's loss takes an evaluation of its own, they all get one only if they are this
/// few. Otherwise this many more than were asked for do, this many times less precisely.
const FEW_LINKS: usize = 32;
const SPARE_LINKS: usize = 2;
const COARSER: f64 = 4.0;

/// How a reliability is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// Reductions and a dynamic programme.
    Exact,
    /// A fixed number of crude samples.
    MonteCarlo,
    /// Samples until the estimate is precise enough, by the estimator that suits the network.
    Estimate,
}

/// What [`evaluate`] is asked for, and what it may spend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// With `None`, the value is exact if that is in reach, and sampled otherwise.
    pub technique: Option<Technique>,
    /// The bytes that exact evaluation may take.
    pub memory_limit: usize,
    /// How many crude samples to draw, if it samples. [`Technique::MonteCarlo`] has a million
    /// unless this says otherwise.
    pub samples: Option<u64>,
    /// Otherwise, the half-width that the 95% interval of the unreliability should reach, as a
    /// share of it.
    pub precision: f64,
    /// The seed of the samples.
    pub seed: u64,
    /// How many of the links whose loss hurts most to list.
    pub critical_links: usize,
    /// How many of the likeliest cuts to list. With a service, how many of the heaviest burdens.
    pub cuts: usize,
    /// The time for the whole evaluation. With `None`, only sampling to a precision has a limit, of
    /// a minute.
    pub time_limit: Option<Duration>,
    /// Ends the evaluation, with the estimate so far, once set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Keep a clone, to watch it from another thread.
    pub progress: Progress,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            technique: None,
            memory_limit: Exact::DEFAULT_MEMORY_LIMIT,
            samples: None,
            precision: 0.01,
            seed: 1,
            critical_links: 0,
            cuts: 0,
            time_limit: None,
            interrupt: None,
            progress: Progress::default(),
        }
    }
}

/// What [`evaluate`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assessment {
    /// The network's reliability. With a service, it is the sites' mean availability.
    pub evidence: Evidence,
    /// Whether an exact reliability or unreliability shows as 0 only because it is too small for an `f64`.
    pub underflows: bool,
    /// The wall-clock time that `evidence` took.
    pub seconds: f64,
    /// What cut the estimate or the list of links short, if anything did.
    pub stop: Option<Stop>,
    /// The links whose loss hurts most, worst first.
    pub critical_links: Vec<LinkLoss>,
    /// The losses of all the links that were tried for that list, worst first.
    pub losses: Vec<LinkLoss>,
    /// Whether only the links that seemed to matter most were tried for that list.
    pub is_shortlisted: bool,
    /// The likeliest cuts, the likeliest first.
    pub cuts: Vec<Cut>,
    /// Whether it is proven that no other cut is likelier. If not, the search was cut short.
    pub are_cuts_proven: bool,
    /// With a service, the availability of each of its sites, in their order.
    pub sites: Vec<Evidence>,
    /// With a service, these take the place of the cuts. The heaviest comes first.
    pub burdens: Vec<Burden>,
}

/// The reliability of `network`. It fails only if [`Technique::Exact`] is asked for.
pub fn evaluate(network: &Network, request: &Request) -> Result<Assessment, OutOfReach> {
    let deadline = Deadline::new(request.time_limit, request.interrupt.clone());
    let links: Vec<_> = (0..network.links().len()).collect();
    if let Some(model) = ServiceModel::new(network, &links) {
        return evaluate_service(&model, request, deadline);
    }
    let system = System::of_links(network, &links);
    let cuts_for = |wanted| match wanted {
        0 => LikelyCuts::NONE,
        _ => LikelyCuts::listed(network, &system, wanted, deadline.share(CUT_TIME)),
    };
    // The cuts come first, since sampling may take all the time there is.
    let (listed, started) = (cuts_for(request.cuts), Instant::now());
    let mut evaluation =
        Evaluation { request, system: &system, deadline: deadline.clone(), stop: None };
    let evidence = evaluation.evidence(listed.floor)?;
    let seconds = started.elapsed().as_secs_f64();
    let (losses, is_shortlisted) = match evaluation.losses_at_once(evidence) {
        Some(all) => (all, false),
        None => {
            let likely = cuts_for(request.critical_links.saturating_mul(CUTS_PER_CRITICAL_LINK));
            evaluation.losses_one_by_one(network, evidence, &likely.cuts)
        }
    };
    Ok(Assessment {
        evidence,
        underflows: evidence.estimate().is_none() && system.underflows(evidence.reliability()),
        seconds,
        stop: evaluation.stop,
        critical_links: losses.iter().take(request.critical_links).copied().collect(),
        losses,
        is_shortlisted,
        cuts: listed.cuts,
        are_cuts_proven: listed.is_complete,
        sites: Vec::new(),
        burdens: Vec::new(),
    })
}

fn evaluate_service(
    model: &ServiceModel,
    request: &Request,
    deadline: Deadline,
) -> Result<Assessment, OutOfReach> {
    let started = Instant::now();
    let mut evaluation = Evaluation { request, system: &model.system, deadline, stop: None };
    let found = evaluation.availabilities(model)?;
    let losses = criticality::worst_first(&model.system, model.losses(&found));
    Ok(Assessment {
        evidence: found.mean,
        underflows: false,
        seconds: started.elapsed().as_secs_f64(),
        stop: evaluation.stop,
        critical_links: losses.iter().take(request.critical_links).copied().collect(),
        losses,
        is_shortlisted: false,
        cuts: Vec::new(),
        are_cuts_proven: true,
        burdens: model.burdens(&found).into_iter().take(request.cuts).collect(),
        sites: found.sites,
    })
}

struct Evaluation<'a> {
    request: &'a Request,
    system: &'a System,
    deadline: Deadline,
    stop: Option<Stop>,
}

impl Evaluation<'_> {
    fn evidence(&mut self, floor: f64) -> Result<Evidence, OutOfReach> {
        if let Some(exact) = self.if_exact(|mut exact| exact.of_system(self.system)) {
            return exact.map(Evidence::Exact);
        }
        let monitor = self.sampling_monitor();
        let estimate = self.sample(self.system, self.request.precision, &monitor).with_floor(floor);
        self.note_stop(estimate, &monitor);
        let lower_bound = 1.0 - estimate.unreliability_at_most(Evidence::ERROR_RATE);
        Ok(Evidence::Sampled { estimate, lower_bound })
    }

    fn availabilities(&mut self, model: &ServiceModel) -> Result<Availabilities, OutOfReach> {
        let Request { precision, seed, critical_links, .. } = *self.request;
        let detail = if critical_links > 0 { Detail::Losses } else { Detail::Burdens };
        if let Some(exact) = self.if_exact(|exact| model.exactly(&exact, detail)) {
            return exact;
        }
        let monitor = self.sampling_monitor();
        let aim = Aim { precision, most_draws: f64::INFINITY, seed, parallel: true };
        let sums = match self.samples() {
            Some(all) => {
                SiteSampling::crude(self.system).sample_until(|_| all, seed, true, &monitor)
            }
            None => SiteSampling::new(self.system).estimate(&aim, &monitor),
        };
        let found = model.estimated(&sums, Evidence::ERROR_RATE);
        found.mean.estimate().into_iter().for_each(|mean| self.note_stop(mean, &monitor));
        Ok(found)
    }

    /// What `attempt` gives. Returns `None` if the request asks for samples, or lets them stand in for a value that
    /// is out of reach.
    fn if_exact<T>(
        &self,
        attempt: impl FnOnce(Exact) -> Result<T, OutOfReach>,
    ) -> Option<Result<T, OutOfReach>> {
        match self.request.technique {
            None => attempt(self.exact()).ok().map(Ok),
            Some(Technique::Exact) => Some(attempt(self.exact())),
            Some(_) => None,
        }
    }

    /// Notes what has ended the sampling, if it ended early.
    fn note_stop(&mut self, estimate: Estimate, monitor: &Monitor) {
        let is_complete = match self.samples() {
            Some(all) => estimate.samples() >= all,
            None => estimate.precision() <= self.request.precision,
        };
        self.stop = monitor.deadline.check().err().filter(|_| !is_complete);
    }

    /// The losses, worst first, if none is wanted or one pass back gives them all.
    fn losses_at_once(&self, evidence: Evidence) -> Option<Vec<LinkLoss>> {
        match evidence {
            _ if self.request.critical_links == 0 => Some(Vec::new()),
            Evidence::Exact(_) => criticality::all_at_once(self.system, self.exact()),
            Evidence::Sampled { .. } => None,
        }
    }

    /// The losses, worst first, and whether they are those of a shortlist.
    fn losses_one_by_one(
        &mut self,
        network: &Network,
        evidence: Evidence,
        cuts: &[Cut],
    ) -> (Vec<LinkLoss>, bool) {
        let (wanted, links) = (self.request.critical_links, network.links().len());
        let is_exact = evidence.estimate().is_none();
        let count = if links <= FEW_LINKS { links } else { wanted.saturating_add(SPARE_LINKS) };
        let (monitor, mut losses) = (self.sampling_monitor(), Vec::new());
        for link in criticality::shortlist(network, self.system, cuts, count) {
            let sample =
                |without: &System| self.sample(without, COARSER * self.request.precision, &monitor);
            let loss =
                criticality::loss_of(link, self.system, is_exact.then(|| self.exact()), sample);
            // An estimate that was cut short could be far off.
            if let Some(stop) = monitor.deadline.check().err().filter(|_| !loss.exact) {
                self.stop = Some(stop);
                break;
            }
            losses.push(loss);
        }
        (criticality::worst_first(self.system, losses), count < links)
    }

    fn exact(&self) -> Exact {
        let in_time =
            self.request.time_limit.map(|limit| limit.as_secs_f64() * Exact::WORK_PER_SECOND);
        let (work, share) = match self.request.technique {
            None => (MOST_EXACT_WORK.min(in_time.unwrap_or(f64::INFINITY)), EXACT_TIME),
            Some(_) => (f64::INFINITY, 1.0),
        };
        Exact::patient(self.request.memory_limit, work, self.monitor(self.deadline.share(share)))
    }

    fn monitor(&self, deadline: Deadline) -> Monitor {
        Monitor { deadline, progress: Some(self.request.progress.clone()) }
    }

    fn sampling_monitor(&self) -> Monitor {
        let has_own_limit = self.request.time_limit.is_none() && self.samples().is_none();
        let own = || Deadline::new(Some(SAMPLING_TIME), self.request.interrupt.clone());
        self.monitor(if has_own_limit { own() } else { self.deadline.clone() })
    }

    /// The number of samples, or `None` if the precision decides it.
    fn samples(&self) -> Option<u64> {
        match self.request.technique {
            Some(Technique::MonteCarlo) => self.request.samples.or(Some(CRUDE_SAMPLES)),
            Some(Technique::Estimate) => None,
            _ => self.request.samples,
        }
    }

    fn sample(&self, system: &System, precision: f64, monitor: &Monitor) -> Estimate {
        let seed = self.request.seed;
        let aim = Aim { precision, most_draws: f64::INFINITY, seed, parallel: true };
        match self.samples() {
            Some(samples) => batches::crude(system, samples, seed, monitor),
            None => batches::estimate(system, &aim, monitor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reliability::Estimator;
    use crate::testing::{complete, grid};

    #[test]
    fn sampling_stands_in_for_an_exact_value_only_where_the_request_leaves_the_choice_open() {
        let method = |nodes, technique| {
            let request = Request { technique, samples: Some(100), ..Request::default() };
            evaluate(&complete(nodes, 0.9, 1), &request).map(|found| found.evidence.method())
        };
        assert_eq!([method(5, None), method(40, None)], [Ok("exact"), Ok("monte-carlo")]);
        assert_eq!(method(5, Some(Technique::MonteCarlo)), Ok("monte-carlo"));
        assert_eq!(method(40, Some(Technique::Exact)), Err(OutOfReach));
    }

    fn estimating(network: &Network, request: Request) -> Assessment {
        evaluate(network, &Request { technique: Some(Technique::Estimate), ..request }).unwrap()
    }

    #[test]
    fn an_estimate_reaches_its_precision_however_rare_failure_is() {
        for (reliability, estimator) in [(0.5, Estimator::Crude), (0.999, Estimator::Contraction)] {
            let network = complete(8, reliability, 1);
            let exact = Exact::default().reliability(&network).unwrap().unreliability();
            let estimate = estimating(&network, Request::default()).evidence.estimate().unwrap();
            assert!(estimate.precision() <= 0.01 && estimate.estimator() == estimator);
            assert!((estimate.reliability().unreliability() / exact - 1.0).abs() < 0.02);
        }
    }

    #[test]
    fn an_interrupted_evaluation_says_so_and_is_not_zero() {
        let interrupt = Some(Arc::new(AtomicBool::new(true)));
        let found = evaluate(
            &Network::new(400, grid(20, 0.9999)).unwrap(),
            &Request { interrupt, ..Request::default() },
        )
        .unwrap();
        assert_eq!(found.stop, Some(Stop::Interrupted));
        assert!((4e-8..5e-8).contains(&found.evidence.reliability().unreliability()));
    }

    #[test]
    fn a_shortlist_finds_the_critical_links_and_threads_change_nothing() {
        let mut links = grid(6, 0.999);
        links[0].reliability = 0.9;
        let (network, request) =
            (Network::new(36, links).unwrap(), Request { critical_links: 2, ..Request::default() });
        let on_threads = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                [estimating(&network, request.clone()), evaluate(&network, &request).unwrap()]
            })
        };
        let losses = |it: &Assessment| {
            it.critical_links.iter().map(|it| (it.link, it.remaining)).collect::<Vec<_>>()
        };
        let ([sampled, exact], others) = (on_threads(1), on_threads(3));
        assert!(sampled.is_shortlisted && !exact.is_shortlisted);
        assert_eq!([sampled.critical_links[0].link, exact.critical_links[0].link], [30; 2]);
        for (one, other) in [sampled, exact].iter().zip(&others) {
            assert_eq!((one.evidence, losses(one)), (other.evidence, losses(other)));
        }
    }
}
