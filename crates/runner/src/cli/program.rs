//! The program: from its words to its exit status.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::FromArgMatches;
use netrel_algorithms::Registry;

use super::command::{Cli, interface};
use super::console::{self, Console};
use crate::error::{Error, ErrorKind};
use crate::study::StudyOptions;

/// Runs the command that this process was started with.
pub fn main() -> ExitCode {
    main_with(Registry::default())
}

/// The same, with the algorithms of `registry` in every command that takes one.
pub fn main_with(registry: Registry) -> ExitCode {
    ExitCode::from(run(registry, std::env::args_os()))
}

/// Runs the command with these words, the program's name first. Returns its exit status.
pub fn run(registry: Registry, words: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::from_arg_matches(&interface(&registry).get_matches_from(words));
    let Cli { command, threads } = cli.unwrap_or_else(|error| error.exit());
    let run = || {
        if let Some(threads) = threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global()?;
        }
        command.run(&Console(StudyOptions { registry, ..StudyOptions::default() }))
    };
    let Err(error) = run() else { return 0 };
    let error = Error::flatten(error);
    console::tell("error", &error.to_string());
    match error.kind {
        ErrorKind::BadInput => 2,
        ErrorKind::Unreachable => 3,
        ErrorKind::Other => 1,
    }
}
