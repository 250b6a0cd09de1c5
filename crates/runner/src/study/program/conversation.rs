//! One run of a program: its requests, its time, and how it ends.

use std::time::Duration;

use netrel_algorithms::{Outcome, Problem, Search, Settings, Stop};
use serde_json::{Map, Value};

use super::command::Program;
use super::process::{Event, Exit, GRACE, MOST_UNREAD, Process};
use super::protocol::{Request, opening};
use crate::error::Error;
use crate::study::Terms;

/// A line may be this long, plus so much for each candidate link.
const LINE_BYTES: usize = 16 << 20;
const BYTES_PER_LINK: usize = 32;

/// A scheduler that ends a job signals all its processes. netrel waits this long for its own signal
/// before it records a program's death by one, so that the run is made again instead.
const SHUTDOWN_DELAY: Duration = Duration::from_secs(1);

/// A program whose time is up may be deep in a computation, so it gets less time to tidy up.
const GRACE_AFTER_TIME_LIMIT: Duration = Duration::from_millis(200);

/// Under a budget of time, the program's clock is read at least this many times.
const READINGS_IN_A_BUDGET: u32 = 250;

enum Ending {
    /// The budget is spent, or the optimum reached.
    RunOver,
    Exited,
    /// What the program did wrong.
    Fault(String),
}

/// A run's time is the program's and that of the answers to it, without netrel's part in the exchange.
#[derive(Default)]
struct Times {
    answering: Duration,
    at_improvements: Vec<Duration>,
}

/// The outcome, and the cause if the program failed. Only a program that cannot start is an error.
pub fn run(
    program: &Program,
    parameters: &Map<String, Value>,
    problem: &Problem,
    terms: &Terms,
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
    if let Some(limit) = settings.cpu_time_limit {
        process.read_time_every(limit / READINGS_IN_A_BUDGET);
    }
    process.send(opening(problem, terms, parameters));
    let timeout = Duration::from_secs_f64(program.timeout);
    let (mut ending, mut times, mut time) = (Ending::RunOver, Times::default(), Duration::ZERO);
    let mut outcome = Search::run(problem, settings, |search, _| {
        ending = converse(&mut process, timeout, search, &mut times);
        time = times.answering + process.cpu_time();
        Ok(())
    });
    outcome.seconds = time.as_secs_f64();
    for (step, time) in outcome.trace.iter_mut().zip(times.at_improvements) {
        step.seconds = time.as_secs_f64();
    }
    match (&ending, outcome.stop) {
        (Ending::RunOver, Stop::TimeLimit) => process.close(GRACE_AFTER_TIME_LIMIT),
        (Ending::RunOver, stop) if stop != Stop::Interrupted => process.close(GRACE),
        _ => {}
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

/// Answers requests until the run ends.
fn converse(
    process: &mut Process,
    timeout: Duration,
    search: &mut Search,
    times: &mut Times,
) -> Ending {
    // Only an evaluation renews this, or a program that asks for nothing else would never end.
    let mut patience = timeout;
    loop {
        let mut goes_on = |of_program| {
            search.set_elapsed(times.answering + of_program);
            search.may_go_on().is_ok()
        };
        let event = process.receive(&mut patience, &mut goes_on);
        let request = match (event, goes_on(process.last_cpu_time())) {
            (_, false) => return Ending::RunOver,
            (Event::Line(line), _) => {
                Request::read(&line, search.problem().network().links().len())
            }
            (Event::Exited, _) => return Ending::Exited,
            (Event::TimedOut, _) => Err(format!(
                "sent no design for {} s, the free tools aside; raise its timeout if it needs that long, and \
                 otherwise have it read one line at a time and flush each line that it writes",
                timeout.as_secs_f64()
            )),
        };
        let request = match request {
            Ok(request) => request,
            Err(fault) => return Ending::Fault(fault),
        };
        let best_of = |search: &Search| (search.best_cost(), search.best_unreliability());
        let (of_program, mut best) = (process.last_cpu_time(), best_of(search));
        let answer = request.answer(search, &mut |search| {
            patience = timeout;
            if best_of(search) != std::mem::replace(&mut best, best_of(search)) {
                let elapsed = search.elapsed();
                times.at_improvements.push(elapsed - of_program + process.cpu_time());
                // Reading the program's clock is netrel's own work.
                search.set_elapsed(elapsed);
            }
        });
        times.answering = search.elapsed() - of_program;
        let Ok(answer) = answer else { return Ending::RunOver };
        if !process.send(answer + "\n") {
            return Ending::Fault(format!(
                "left {MOST_UNREAD} answers unread; read one for each design"
            ));
        }
        search.set_elapsed(times.answering + of_program);
        if search.may_go_on().is_err() {
            return Ending::RunOver;
        }
    }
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
