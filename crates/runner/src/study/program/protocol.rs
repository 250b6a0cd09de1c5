//! The lines of JSON that netrel and a program exchange.

use netrel_algorithms::reliability::{Component, Cut};
use netrel_algorithms::{Evaluation, Problem, RiskGroup, Search, Stop};
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use crate::explain::method_name;
use crate::instance::StoredService;
use crate::study::{Question, Terms};
use crate::text::quoted;

const FORM: &str = r#"{"links": [0, 3, 4]}"#;

/// A run that only its time limits is told of this many evaluations, so that the field stays a number.
const COUNTLESS_EVALUATIONS: u64 = 1_000_000_000_000_000;

const DEFAULT_CUTS: usize = 5;

pub(super) enum Request {
    Evaluation(Vec<usize>),
    Connected(Vec<usize>),
    Bound(Vec<usize>),
    Cuts(Vec<usize>, usize),
    Exact(Vec<usize>),
    Batch(Vec<Self>),
}

/// The other keys are left unparsed, since a line with `links` may have any keys beside it.
#[derive(Deserialize)]
struct Keys<'a> {
    /// Languages without an integer type write 3 as 3.0.
    links: Option<Vec<f64>>,
    #[serde(borrow)]
    connected: Option<&'a RawValue>,
    bound: Option<&'a RawValue>,
    cuts: Option<&'a RawValue>,
    count: Option<&'a RawValue>,
    exact: Option<&'a RawValue>,
    batch: Option<&'a RawValue>,
}

/// The problem, as one line.
pub fn opening(problem: &Problem, terms: &Terms, parameters: &Map<String, Value>) -> String {
    let links = problem.network().links().iter().map(|link| {
        json!({
            "source": link.ends[0],
            "target": link.ends[1],
            "cost": link.cost,
            "reliability": link.reliability,
            "built": link.built,
        })
    });
    let mut opening = json!({
        "nodes": problem.network().nodes(),
        "links": links.collect::<Vec<_>>(),
        "target": Question::of(problem).target(),
        "seed": terms.seed,
        "evaluations": terms.budget.evaluations.unwrap_or(COUNTLESS_EVALUATIONS),
        "parameters": parameters,
    });
    if let Some(budget) = problem.budget() {
        opening["budget"] = budget.into();
    }
    let (network, model) = (problem.network(), problem.network().model());
    if !model.is_all_terminal() {
        let of_node = |node| model.node_reliabilities.get(node).copied().unwrap_or(1.0);
        let group = |it: &RiskGroup| json!({ "reliability": it.reliability, "links": it.links });
        opening["terminals"] = network.terminals().into();
        opening["node_reliabilities"] = (0..network.nodes()).map(of_node).collect();
        opening["risk_groups"] = model.risk_groups.iter().map(group).collect();
    }
    if let Some(service) = &model.service {
        let stored = json!(StoredService::from(service));
        ["sources", "sites"].into_iter().for_each(|key| opening[key] = stored[key].clone());
        opening["for_mean"] = problem.is_for_mean().into();
    }
    if let Some(seconds) = terms.budget.seconds {
        opening["seconds"] = seconds.into();
    }
    format!("{opening}\n")
}

impl Request {
    /// The error says what the program did wrong. The problem has so many `links`.
    pub fn read(line: &[u8], links: usize) -> Result<Self, String> {
        // Some runtimes on Windows start their output with a byte-order mark.
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
        let shown = || quoted(&String::from_utf8_lossy(line));
        if !line.starts_with(b"{") {
            return Err(format!(
                "printed {}, which is not a design such as {FORM}; print anything else to standard \
                 error",
                shown()
            ));
        }
        let malformed = |error: &dyn std::fmt::Display| {
            format!(
                "sent {}: {error}; a design is one line of JSON with link numbers, such as {FORM}",
                shown()
            )
        };
        let keys: Keys = serde_json::from_slice(line).map_err(|error| malformed(&error))?;
        let design = |list: &RawValue| {
            indices(serde_json::from_str(list.get()).map_err(|error| malformed(&error))?, links)
        };
        match keys {
            Keys { links: Some(list), .. } => indices(list, links).map(Self::Evaluation),
            Keys { connected: Some(list), .. } => design(list).map(Self::Connected),
            Keys { bound: Some(list), .. } => design(list).map(Self::Bound),
            Keys { exact: Some(list), .. } => design(list).map(Self::Exact),
            Keys { cuts: Some(list), count, .. } => {
                let count =
                    count.map(|count| count.get().parse::<f64>().ok().filter(|it| *it >= 0.0));
                let count = count.map_or(Some(DEFAULT_CUTS), |count| count.map(|it| it as usize));
                let count =
                    count.ok_or_else(|| malformed(&"the count must be a number from 0 up"))?;
                Ok(Self::Cuts(design(list)?, count))
            }
            Keys { batch: Some(list), .. } => {
                // A `Value` cannot be nested without end, so neither can batches.
                let requests: Vec<Value> =
                    serde_json::from_str(list.get()).map_err(|error| malformed(&error))?;
                let read = |request: &Value| match request {
                    Value::Object(_) => Self::read(request.to_string().as_bytes(), links),
                    _ => Err(format!("sent {}; a batch lists requests such as {FORM}", shown())),
                };
                requests.iter().map(read).collect::<Result<_, _>>().map(Self::Batch)
            }
            _ => Err(malformed(&"it has no key links, connected, bound, cuts, exact or batch")),
        }
    }

    /// The answer, without a line end. `after_each` is called when a design has been evaluated.
    pub fn answer(
        &self,
        search: &mut Search,
        after_each: &mut dyn FnMut(&mut Search),
    ) -> Result<String, Stop> {
        Ok(match self {
            Self::Evaluation(links) => {
                let evaluation = search.evaluate(links)?;
                after_each(search);
                evaluation_answer(evaluation, search)
            }
            Self::Exact(links) => evaluation_answer(search.check_exactly(links)?, search),
            Self::Connected(links) => {
                json!({ "connected": search.is_connected(links)? }).to_string()
            }
            Self::Bound(links) => json!({ "bound": search.upper_bound(links)? }).to_string(),
            Self::Cuts(links, count) => {
                let cuts = search.likeliest_cuts(links, *count)?;
                json!({ "cuts": cuts.iter().map(cut_json).collect::<Value>() }).to_string()
            }
            Self::Batch(requests) => {
                let answers = requests.iter().map(|request| request.answer(search, after_each));
                format!("{{\"batch\":[{}]}}", answers.collect::<Result<Vec<_>, _>>()?.join(","))
            }
        })
    }
}

fn indices(list: Vec<f64>, links: usize) -> Result<Vec<usize>, String> {
    let index = |link: f64| {
        let exists = link.fract() == 0.0 && (0.0..links as f64).contains(&link);
        exists.then_some(link as usize).ok_or_else(|| {
            format!("named link {link}, but the links are numbered 0 to {}", links - 1)
        })
    };
    list.into_iter().map(index).collect()
}

/// Written out, since it is sent once an evaluation.
fn evaluation_answer(evaluation: Evaluation, search: &Search) -> String {
    let Evaluation { cost, reliability, is_exact, feasible, refused_on_estimate, .. } = evaluation;
    let method = method_name(is_exact);
    // JSON has no infinity, so no best cost becomes null.
    let [cost, reliability, best] = [cost, reliability, search.best_cost()].map(Value::from);
    let of_budget = search.problem().budget().map_or(String::new(), |_| {
        let [own, best] = [evaluation.unreliability, search.best_unreliability()].map(Value::from);
        format!(",\"unreliability\":{own},\"best_unreliability\":{best}")
    });
    format!(
        "{{\"cost\":{cost},\"reliability\":{reliability},\"feasible\":{feasible},\
         \"best_cost\":{best},\"reliability_method\":\"{method}\",\
         \"refused_on_estimate\":{refused_on_estimate}{of_budget}}}"
    )
}

pub fn cut_json(cut: &Cut) -> Value {
    let (mut links, mut nodes, mut risk_groups) = (Vec::new(), Vec::new(), Vec::new());
    for component in &cut.components {
        match *component {
            Component::Link(link) => links.push(link),
            Component::Node(node) => nodes.push(node),
            Component::RiskGroup(group) => risk_groups.push(group),
            _ => {}
        }
    }
    json!({ "links": links, "nodes": nodes, "risk_groups": risk_groups, "probability": cut.probability })
}
