//! One run of a program: lines of JSON over its standard input and output.

use std::time::Duration;

use netrel_algorithms::{Evaluation, Outcome, Problem, Search, Settings, Stop};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::command::Program;
use super::process::{Event, Exit, MOST_UNREAD, Process};
use crate::error::Error;
use crate::explain::method_name;
use crate::text::quoted;

/// A line may be this long, plus so much for each candidate link.
const LINE_BYTES: usize = 1 << 20;
const BYTES_PER_LINK: usize = 32;

const FORM: &str = r#"{"links": [0, 3, 4]}"#;

/// A scheduler that ends a job signals all its processes. netrel waits this long for its own signal
/// before it records a program's death by one, so that the run is made again instead.
const SHUTDOWN_DELAY: Duration = Duration::from_secs(1);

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

/// A run's time is the program's and its evaluations', without netrel's part in the exchange.
#[derive(Default)]
struct Times {
    evaluating: Duration,
    at_improvements: Vec<Duration>,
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
        Process::start(program.prepare().map_err(Error::bad_input)?, longest_line as u64).map_err(
            |error| {
                Error::bad_input(format!(
                    "cannot start {program}: {error}; mend that, and the study goes on from here"
                ))
            },
        )?;
    process.send(opening(problem, settings, parameters));
    let timeout = Duration::from_secs_f64(program.timeout);
    let (mut ending, mut times) = (Ending::RunOver, Times::default());
    let mut outcome = Search::run(problem, settings, |search, _| {
        ending = converse(&mut process, timeout, search, &mut times);
        Ok(())
    });
    outcome.seconds = (times.evaluating + process.cpu_time()).as_secs_f64();
    for (step, time) in outcome.trace.iter_mut().zip(times.at_improvements) {
        step.seconds = time.as_secs_f64();
    }
    if matches!(ending, Ending::RunOver) && outcome.stop != Stop::Interrupted {
        process.close();
    }
    let exit = process.kill();
    let was_signalled =
        exit.status.as_ref().is_ok_and(|it| it.code().is_none_or(|code| code > 128));
    if matches!(ending, Ending::Exited) && was_signalled {
        std::thread::sleep(SHUTDOWN_DELAY);
    }
    let failure = failure(ending, exit, outcome.evaluations);
    Ok((outcome, failure))
}

/// Answers designs until the run ends.
fn converse(
    process: &mut Process,
    timeout: Duration,
    search: &mut Search,
    times: &mut Times,
) -> Ending {
    while search.may_go_on().is_ok() {
        let design = match process.receive(timeout, || search.may_go_on().is_ok()) {
            Event::Line(line) => read_design(&line, search.problem().network().links().len()),
            Event::Exited => return Ending::Exited,
            Event::TimedOut if search.may_go_on().is_err() => break,
            Event::TimedOut => Err(format!(
                "sent no design for {} s; unless it has stalled, have it read one line at a time \
                 and flush each line that it writes, or raise its timeout",
                timeout.as_secs_f64()
            )),
        };
        let links = match design {
            Ok(links) => links,
            Err(fault) => return Ending::Fault(fault),
        };
        let (best_before, started) = (search.best_cost(), search.elapsed());
        let Ok(evaluation) = search.evaluate(&links) else { break };
        times.evaluating += search.elapsed() - started;
        if search.best_cost() < best_before {
            times.at_improvements.push(times.evaluating + process.cpu_time());
        }
        if !process.send(answer(evaluation, search.best_cost())) {
            return Ending::Fault(format!(
                "left {MOST_UNREAD} answers unread; read one for each design"
            ));
        }
    }
    Ending::RunOver
}

/// The problem, as one line.
pub fn opening(problem: &Problem, settings: &Settings, parameters: &Map<String, Value>) -> String {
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
    let shown = || quoted(&String::from_utf8_lossy(line));
    if !line.starts_with(b"{") {
        return Err(format!(
            "printed {}, which is not a design such as {FORM}; print anything else to standard \
             error",
            shown()
        ));
    }
    let request: Request = serde_json::from_slice(line).map_err(|error| {
        format!(
            "sent {}: {error}; a design is one line of JSON with link numbers, such as {FORM}",
            shown()
        )
    })?;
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
    let method = method_name(is_exact);
    // JSON has no infinity, so no best cost becomes null.
    let [cost, reliability, best] = [cost, reliability, best].map(Value::from);
    format!(
        "{{\"cost\":{cost},\"reliability\":{reliability},\"feasible\":{feasible},\
         \"best_cost\":{best},\"reliability_method\":\"{method}\"}}\n"
    )
}

/// How a program ends after its input has closed is no failure: many end there with an exception.
fn failure(ending: Ending, Exit { status, error_tail }: Exit, evaluations: u64) -> Option<String> {
    let cause = match (ending, status) {
        (Ending::RunOver, _) => return None,
        (Ending::Fault(fault), _) => fault,
        (Ending::Exited, Err(error)) => format!("could not be waited for: {error}"),
        (Ending::Exited, Ok(status)) if !status.success() => format!("ended with {status}"),
        (Ending::Exited, Ok(_)) if evaluations == 0 => "ended before it sent any design".into(),
        (Ending::Exited, Ok(_)) => return None,
    };
    let error_tail = if error_tail.is_empty() {
        error_tail
    } else {
        format!(" Its standard error ends:\n{error_tail}")
    };
    Some(format!("The program {cause}.{error_tail}"))
}
