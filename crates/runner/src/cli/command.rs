//! The commands, and the task that each one runs.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use itertools::Itertools;
use netrel_algorithms::Registry;

use super::flags::{self, given};
use crate::error::Error;
use crate::formats::input::Input;
use crate::formats::write::edge_list;
use crate::instance::Options;
use crate::message::Flags;
use crate::option::Declared;
use crate::study::built_in::{self, BuiltIn};
use crate::study::spelling::EXACT;
use crate::tasks::generate::{GenerateRequest, generate};
use crate::tasks::replay::ReplayRequest;
use crate::tasks::stored::{MergeRequest, ReportRequest};
use crate::tasks::studies::{CompareRequest, StudyRequest};
use crate::tasks::{
    self, Answer, Control, EvaluateRequest, Event, FrontierRequest, SolveRequest, Threads,
};

const BUILT_IN: [(BuiltIn, &str); 4] = [
    (built_in::FACTORIAL, "Run the paper's 3^4 experiment on NCE's parameters"),
    (built_in::SMALL, "Compare NCE with a tuned NGA and LS/NGA on the 79 small instances"),
    (built_in::ABLATION, "Compare NCE with its variants, Kroese's CE and SDA"),
    (built_in::MODERATE, "Compare NCE with a tuned NGA and LS/NGA on the 18 moderate instances"),
];

/// The commands and their flags, with help that lists the registry's algorithms.
pub fn interface(registry: &Registry) -> Command {
    let names = registry.names().join(", ");
    let names = format!("{names}; parameters follow as in nce:c=10:rho=0.1");
    let list_algorithms = |flag: Arg| match flag.get_id().as_str() {
        "algorithm" => flag.help(format!("One of {EXACT}, {names} [default: annealing]")),
        "algorithms" => flag.help(format!("From {names}")),
        _ => flag,
    };
    let commands = network_commands().into_iter().chain(study_commands());
    let shell = Arg::new("shell").value_name("SHELL").help("The shell to complete for");
    let completions = Command::new("completions").about("Write a completion script for a shell");
    Command::new("netrel")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Choose the cheapest links that keep a network connected with a given probability")
        .after_help(
            "Exit status: 0 success, 2 bad input or usage, 3 no design meets the target or the \
             budget, 1 anything else.",
        )
        .args(flags::of::<Threads>().map(|flag| flag.global(true)))
        .subcommands(commands.map(|command| command.mut_args(list_algorithms)))
        .subcommand(completions.arg(shell.required(true).value_parser(value_parser!(Shell))))
        .subcommand_required(true)
        .arg_required_else_help(true)
}

fn network_commands() -> [Command; 5] {
    let on_a_file = |command: Command| {
        let formats = "An edge list, a cost matrix, a list of sites, a workbook, or a GML, GraphML, \
                       JSON, GeoJSON, SNDlib or TSPLIB file";
        let json = Arg::new("json").long("json").help("Write the result as JSON");
        reading(command.arg(paths("FILE", formats)).arg(json.action(ArgAction::SetTrue)))
    };
    [
        on_a_file(command::<SolveRequest>(
            "solve",
            "Find the cheapest design that reaches a target reliability, or the most reliable for a \
             budget",
        )),
        on_a_file(command::<FrontierRequest>(
            "frontier",
            "Find the designs that no other beats on both cost and reliability",
        )),
        on_a_file(command::<EvaluateRequest>(
            "reliability",
            "Compute the probability that a network stays connected",
        )),
        on_a_file(
            Command::new("inspect")
                .about("Show how a file is read, and the flags that change that"),
        ),
        command::<GenerateRequest>("generate", "Write a random instance as CSV"),
    ]
}

fn study_commands() -> Vec<Command> {
    let (study, folder) = (command::<StudyRequest>, paths("DIR", "The study's folder"));
    let draws = Arg::new("count").value_name("COUNT").help("How many sets of instances to draw");
    let files = paths("FILES", "Network files, in any format that `solve` reads").num_args(1..);
    let others = [
        study("published", "Run the comparisons under the paper's own protocol, with untuned baselines"),
        study(
            "reproduce",
            "Run all of the above studies, and judge each of the paper's claims under both protocols",
        ),
        study(
            "draws",
            "Repeat the factorial and the small comparisons on fresh instances, and count the verdicts",
        )
        .arg(draws.default_value("10").value_parser(value_parser!(u32).range(1..=100))),
        study("run", "Run a study of your own").arg(paths("STUDY.toml", "The study file")),
        reading(
            command::<CompareRequest>("compare", "Compare heuristics across seeds on your own networks")
                .arg(files.action(ArgAction::Append)),
        ),
        command::<MergeRequest>("merge", "Join the shards of a study, and write its report")
            .arg(paths("DIR", "The folders of all the shards").num_args(1..).action(ArgAction::Append)),
        command::<ReportRequest>("report", "Rebuild a study's tables, plots and report from its stored runs")
            .arg(&folder),
        command::<ReplayRequest>("replay", "Run one row of a study's runs.csv again, alone").arg(&folder),
    ];
    let built_in = BUILT_IN.map(|(built_in, about)| study(&built_in.name(), about));
    built_in.into_iter().chain(others).collect()
}

fn command<R: Declared>(name: &str, about: &'static str) -> Command {
    Command::new(name.to_owned()).about(about).args(flags::of::<R>())
}

fn reading(command: Command) -> Command {
    command.args(flags::of::<Options>().map(|flag| flag.help_heading("Reading the file")))
}

/// The files or folders that a command works on.
fn paths(placeholder: &'static str, help: &'static str) -> Arg {
    let paths = Arg::new("paths").value_name(placeholder).help(help);
    paths.required(true).value_parser(value_parser!(PathBuf))
}

pub fn run(name: &str, matches: &ArgMatches, control: &Control) -> Result<()> {
    let paths = matches.try_get_many::<PathBuf>("paths").into_iter().flatten().flatten();
    let paths = paths.cloned().collect_vec();
    let open = |path| Input::open(path, &given(matches)?);
    let study = || given::<StudyRequest>(matches);
    match name {
        "solve" => settle(tasks::solve(open(&paths[0])?, &given(matches)?, control)?),
        "frontier" => settle(tasks::frontier(open(&paths[0])?, &given(matches)?, control)?),
        "reliability" => settle(tasks::evaluate(open(&paths[0])?, &given(matches)?, control)?),
        "inspect" => {
            let found = tasks::inspect(open(&paths[0])?);
            let text = if matches.get_flag("json") {
                format!("{:#}\n", found.json())
            } else {
                found.text(&Flags)
            };
            control.tell(Event::Output(&text));
            found.refusal().map_or(Ok(()), |error| bail!(error.clone()))
        }
        "generate" => {
            let instance = generate(&given(matches)?)?;
            control.tell(Event::Output(&edge_list(&instance)?));
            Ok(())
        }
        "published" => study()?.published(control),
        "reproduce" => study()?.reproduce(control),
        "draws" => study()?.draws(matches.get_one("count").copied().unwrap_or_default(), control),
        "run" => study()?.run_file(&paths[0], control).map(drop),
        "compare" => {
            let inputs = paths.iter().map(open).try_collect()?;
            let request = given::<CompareRequest>(matches)?;
            let open = |path| Input::open(path, &given(matches)?);
            request.run(inputs, request.train.iter().map(open).try_collect()?, control).map(drop)
        }
        "merge" => given::<MergeRequest>(matches)?.run(&paths, control).map(drop),
        "report" => given::<ReportRequest>(matches)?.run(&paths[0], control),
        "replay" => given::<ReplayRequest>(matches)?.run(&paths[0], control),
        "completions" => {
            let (mut script, mut command) = (Vec::new(), interface(&control.registry));
            let shell: Shell = *matches.get_one("shell").expect("the shell is required");
            clap_complete::generate(shell, &mut command, "netrel", &mut script);
            control.tell(Event::Output(&String::from_utf8_lossy(&script)));
            Ok(())
        }
        _ => {
            let found = BUILT_IN.into_iter().find(|(built_in, _)| built_in.name() == name);
            study()?.run_built_in(found.expect("every other command is a study").0, control)
        }
    }
}

/// An answer without a design has been shown, and now decides the exit status.
fn settle(answer: impl Answer) -> Result<()> {
    match answer.shortfall() {
        Some(reason) => bail!(Error::unreachable(reason)),
        None => Ok(()),
    }
}
