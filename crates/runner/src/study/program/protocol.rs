//! One run of a program: lines of JSON over its standard input and output.

use std::time::Duration;

use netrel_algorithms::{Evaluation, Outcome, Problem, Search, Settings};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::command::Program;
use super::process::{Event, MOST_UNREAD, Process, Remains};
use crate::error::Error;
use crate::text::quoted;

/// A line may be this long, plus so much for each candidate link.
const LINE_BYTES: usize = 1 << 20;
const BYTES_PER_LINK: usize = 32;

/// Languages without an integer type write 3 as 3.0.
#[derive(Deserialize)]
struct Request {
    links: Vec<f64>,
}

enum Ending {
    /// The budget is spent, or the optimum reached.
    RunOver,
    Exited,
    /// What the program did wrong.
    Fault(String),
}

/// The outcome, and the cause if the program failed. Only a program that cannot start is an error.
pub fn run(
    program: &Program,
    parameters: &Map<String, Value>,
    problem: &Problem,
    settings: &Settings,
) -> Result<(Outcome, Option<String>), Error> {
    let longest_line = LINE_BYTES + BYTES_PER_LINK * problem.network().links().len();
    let mut process =
        Process::start(program.prepare().map_err(Error::BadInput)?, longest_line as u64).map_err(
            |error| {
                Error::BadInput(format!(
                    "cannot start {program}: {error}; mend that, and the study goes on from here"
                ))
            },
        )?;
    process.send(opening(problem, settings, parameters));
    let timeout = Duration::from_secs_f64(program.timeout);
    let (mut ending, mut times) = (Ending::RunOver, Vec::new());
    let mut outcome = Search::run(problem, settings, |search, _| {
        ending = converse(&mut process, timeout, search, &mut times);
        Ok(())
    });
    outcome.seconds += process.cpu_time().as_secs_f64();
    outcome.trace.iter_mut().zip(times).for_each(|(step, time)| step.seconds += time.as_secs_f64());
    if matches!(ending, Ending::RunOver) {
        process.close();
    }
    let failure = failure(ending, process.kill(), outcome.evaluations);
    Ok((outcome, failure))
}

/// Answers designs until the run ends, and notes the program's CPU time at each improvement.
fn converse(
    process: &mut Process,
    timeout: Duration,
    search: &mut Search,
    times: &mut Vec<Duration>,
) -> Ending {
    while search.may_go_on().is_ok() {
        let design = match process.receive(timeout) {
            Event::Line(line) => read_design(&line, search.problem().network().links().len()),
            Event::Exited => return Ending::Exited,
            Event::TimedOut => Err(format!(
                "sent no design for {} s; flush its output after each line, or raise its timeout",
                timeout.as_secs_f64()
            )),
        };
        let best_before = search.best_cost();
        let evaluation = match design.map(|links| search.evaluate(&links)) {
            Ok(Ok(evaluation)) => evaluation,
            Ok(Err(_)) => break,
            Err(fault) => return Ending::Fault(fault),
        };
        if search.best_cost() < best_before {
            times.push(process.cpu_time());
        }
        if !process.send(answer(evaluation, search.best_cost())) {
            return Ending::Fault(format!(
                "left {MOST_UNREAD} answers unread; read one for each design"
            ));
        }
    }
    Ending::RunOver
}

fn opening(problem: &Problem, settings: &Settings, parameters: &Map<String, Value>) -> String {
    let links = problem.network().links().iter().map(|link| {
        json!({
            "source": link.ends[0],
            "target": link.ends[1],
            "cost": link.cost,
            "reliability": link.reliability,
            "built": link.built,
        })
    });
    let opening = json!({
        "nodes": problem.network().nodes(),
        "links": links.collect::<Vec<_>>(),
        "target": problem.target(),
        "seed": settings.seed,
        "evaluations": settings.evaluations,
        "parameters": parameters,
    });
    format!("{opening}\n")
}

fn read_design(line: &[u8], links: usize) -> Result<Vec<usize>, String> {
    // Some runtimes on Windows start their output with a byte-order mark.
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
    let request = serde_json::from_slice::<Request>(line).ok().filter(|_| line.starts_with(b"{"));
    let Some(request) = request else {
        return Err(format!(
            "printed {}, which is not a design such as {{\"links\": [0, 3, 4]}}; print anything \
             else to standard error",
            quoted(&String::from_utf8_lossy(line))
        ));
    };
    let index = |link: f64| {
        let exists = link.fract() == 0.0 && (0.0..links as f64).contains(&link);
        exists.then_some(link as usize).ok_or_else(|| {
            format!("named link {link}, but the links are numbered 0 to {}", links - 1)
        })
    };
    request.links.into_iter().map(index).collect()
}

/// Written out, since it is sent once an evaluation.
fn answer(
    Evaluation { cost, reliability, is_exact, feasible, .. }: Evaluation,
    best: f64,
) -> String {
    let method = if is_exact { "exact" } else { "monte-carlo" };
    // JSON has no infinity, so no best cost becomes null.
    let [cost, reliability, best] = [cost, reliability, best].map(Value::from);
    format!(
        "{{\"cost\":{cost},\"reliability\":{reliability},\"feasible\":{feasible},\
         \"best_cost\":{best},\"reliability_method\":\"{method}\"}}\n"
    )
}

/// How a program ends after its input has closed is no failure: many end there with an exception.
fn failure(
    ending: Ending,
    Remains { status, last_words }: Remains,
    evaluations: u64,
) -> Option<String> {
    let cause = match (ending, status) {
        (Ending::RunOver, _) => return None,
        (Ending::Fault(fault), _) => fault,
        (Ending::Exited, Err(error)) => format!("could not be waited for: {error}"),
        (Ending::Exited, Ok(status)) if !status.success() => format!("ended with {status}"),
        (Ending::Exited, Ok(_)) if evaluations == 0 => "ended before it sent any design".into(),
        (Ending::Exited, Ok(_)) => return None,
    };
    let last_words = if last_words.is_empty() {
        last_words
    } else {
        format!(" Its standard error ends:\n{last_words}")
    };
    Some(format!("The program {cause}.{last_words}"))
}
