//! The command line: flags in, results to standard output, notes to standard error.

mod compare;
mod console;
mod generate;
mod reliability;
mod replay;
mod solution;
mod solve;
mod stored;
mod studies;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};
use netrel_algorithms::Acceptance;

use crate::error::{BadInput, Unreachable};
use studies::StudyFlags;

/// Choose the cheapest links that keep a network connected with a given probability
#[derive(Parser)]
#[command(
    name = "netrel",
    version,
    after_help = "Exit status: 0 success, 2 bad input or usage, 3 no design meets the target, 1 \
                  anything else."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(
        long,
        global = true,
        value_name = "N",
        value_parser = threads_argument,
        help_heading = "Options"
    )]
    threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
enum Command {
    /// Find the cheapest design that reaches a target reliability
    Solve(solve::Arguments),
    /// Compute the probability that a network stays connected
    Reliability(reliability::Arguments),
    /// Write a random instance as CSV
    Generate(generate::Arguments),
    /// Run the paper's 3^4 experiment on NCE's parameters
    Factorial(StudyFlags),
    /// Compare NCE, NGA and LS/NGA on the 79 small instances
    Small(StudyFlags),
    /// Compare NCE with its variants, Kroese's CE and SDA
    Ablation(StudyFlags),
    /// Compare NCE, NGA and LS/NGA on the 18 moderate instances
    Moderate(StudyFlags),
    /// Run all four of the paper's studies, and judge each of its claims
    Reproduce(StudyFlags),
    /// Run a study of your own
    Run {
        /// The study file
        #[arg(value_name = "STUDY.toml")]
        study: PathBuf,
        #[command(flatten)]
        flags: StudyFlags,
    },
    /// Compare heuristics across seeds on your own networks
    Compare(Box<compare::Arguments>),
    /// Join the shards of a study, and write its report
    Merge(stored::Merge),
    /// Rebuild a study's tables, plots and report from its stored runs
    Report(stored::Report),
    /// Run one row of a study's runs.csv again, alone
    Replay(replay::Arguments),
    /// Write a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

/// Runs the command that this process was started with.
pub fn main() -> ExitCode {
    let Err(error) = Cli::parse().run() else { return ExitCode::SUCCESS };
    console::error(&error);
    ExitCode::from(if error.is::<Unreachable>() {
        3
    } else if error.is::<BadInput>() {
        2
    } else {
        1
    })
}

impl Cli {
    fn run(self) -> Result<()> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, NonZeroUsize::get))
            .build_global()?;
        match self.command {
            Command::Solve(arguments) => arguments.run(),
            Command::Reliability(arguments) => arguments.run(),
            Command::Generate(arguments) => arguments.run(),
            Command::Factorial(flags) => flags.run_built_in("factorial"),
            Command::Small(flags) => flags.run_built_in("small"),
            Command::Ablation(flags) => flags.run_built_in("ablation"),
            Command::Moderate(flags) => flags.run_built_in("moderate"),
            Command::Reproduce(flags) => flags.reproduce(),
            Command::Run { study, flags } => flags.run_file(&study),
            Command::Compare(arguments) => arguments.run(),
            Command::Merge(arguments) => arguments.run(),
            Command::Report(arguments) => arguments.run(),
            Command::Replay(arguments) => arguments.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "netrel", &mut script);
                console::print(&String::from_utf8_lossy(&script))
            }
        }
    }
}

fn threads_argument(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse()
        .ok()
        .filter(|threads: &NonZeroUsize| threads.get() <= 1024)
        .ok_or("it must be a whole number from 1 to 1024")
}

fn target_argument(text: &str) -> Result<f64, String> {
    match crate::formats::number::probability_argument(text)? {
        0.0 => Err("it must be above 0, such as 0.95".into()),
        target => Ok(target),
    }
}

/// A count from 1 up, which may be written as `1e6` or `1_000_000`.
fn count_argument(text: &str) -> Result<u64, &'static str> {
    let count = text
        .replace('_', "")
        .parse::<f64>()
        .ok()
        .filter(|count| (1.0..=1e15).contains(count) && count.fract() == 0.0);
    count.map(|count| count as u64).ok_or("it must be a whole number from 1 to 1e15")
}

fn acceptance_argument() -> impl TypedValueParser<Value = Acceptance> {
    choice(Acceptance::ALL.iter().map(|&mode| (mode.name(), mode)))
}

/// One of these values, by its name.
fn choice<T: Copy + Send + Sync + 'static>(
    named: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let named: Vec<_> = named.into_iter().collect();
    PossibleValuesParser::new(named.iter().map(|(name, _)| name)).try_map(move |given| {
        named.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or("unknown")
    })
}
