//! The commands, and what each one runs.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use itertools::Itertools;
use netrel_algorithms::Registry;

use super::front::Front;
use super::studies::StudyFlags;
use super::values::threads_argument;
use super::{compare, frontier, generate, reliability, replay, solve, stored};
use crate::study::built_in;
use crate::study::spelling::EXACT;

/// Choose the cheapest links that keep a network connected with a given probability
#[derive(Parser)]
#[command(
    name = "netrel",
    version,
    after_help = "Exit status: 0 success, 2 bad input or usage, 3 no design meets the target or the budget, 1 \
                  anything else."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(
        long,
        global = true,
        value_name = "N",
        value_parser = threads_argument,
        help_heading = "Options"
    )]
    pub threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the cheapest design that reaches a target reliability, or the most reliable for a budget
    Solve(solve::Arguments),
    /// Find the designs that no other beats on both cost and reliability
    Frontier(frontier::Arguments),
    /// Compute the probability that a network stays connected
    Reliability(reliability::Arguments),
    /// Write a random instance as CSV
    Generate(generate::Arguments),
    /// Run the paper's 3^4 experiment on NCE's parameters
    Factorial(StudyFlags),
    /// Compare NCE with a tuned NGA and LS/NGA on the 79 small instances
    Small(StudyFlags),
    /// Compare NCE with its variants, Kroese's CE and SDA
    Ablation(StudyFlags),
    /// Compare NCE with a tuned NGA and LS/NGA on the 18 moderate instances
    Moderate(StudyFlags),
    /// Run the comparisons under the paper's own protocol, with untuned baselines
    Published(StudyFlags),
    /// Run all of the above studies, and judge each of the paper's claims under both protocols
    Reproduce(StudyFlags),
    /// Repeat the factorial and the small comparisons on fresh instances, and count the verdicts
    Draws {
        /// How many sets of instances to draw
        #[arg(default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=100))]
        count: u32,
        #[command(flatten)]
        flags: StudyFlags,
    },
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
    Report(stored::Rebuild),
    /// Run one row of a study's runs.csv again, alone
    Replay(replay::Arguments),
    /// Write a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

/// The commands and their flags, with help that lists the registry's algorithms.
pub fn interface(registry: &Registry) -> clap::Command {
    let names =
        format!("{}; parameters follow as in nce:c=10:rho=0.1", registry.names().join(", "));
    let (one, several) =
        (format!("One of {EXACT}, {names} [default: annealing]"), format!("From {names}"));
    Cli::command().mut_subcommands(|command| {
        command.mut_args(|flag| match flag.get_id().as_str() {
            "algorithm" => flag.help(&one),
            "algorithms" => flag.help(&several),
            _ => flag,
        })
    })
}

impl Command {
    pub fn run(self, front: &dyn Front) -> Result<()> {
        match self {
            Self::Solve(arguments) => arguments.run(front),
            Self::Frontier(arguments) => arguments.run(front),
            Self::Reliability(arguments) => arguments.run(front),
            Self::Generate(arguments) => arguments.run(front),
            Self::Factorial(flags) => flags.run_built_in(built_in::FACTORIAL, front),
            Self::Small(flags) => flags.run_built_in(built_in::SMALL, front),
            Self::Ablation(flags) => flags.run_built_in(built_in::ABLATION, front),
            Self::Moderate(flags) => flags.run_built_in(built_in::MODERATE, front),
            Self::Published(flags) => flags.published(front),
            Self::Draws { count, flags } => flags.draws(count, front),
            Self::Reproduce(flags) => flags.reproduce(front),
            Self::Run { study, flags } => flags.run_file(&study, front),
            Self::Compare(arguments) => arguments.run(front),
            Self::Merge(arguments) => arguments.run(front),
            Self::Report(arguments) => arguments.run(front),
            Self::Replay(arguments) => arguments.run(front),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut interface(&front.study_options().registry),
                    "netrel",
                    &mut script,
                );
                front.print(&String::from_utf8_lossy(&script))
            }
        }
    }
}
