//! The program: from its words to its exit status.

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use netrel_algorithms::Registry;

use super::console::{self, Console};
use super::{command, flags};
use crate::error::{Error, ErrorKind};
use crate::tasks::{Control, Threads};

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
    let matches = command::interface(&registry).get_matches_from(words);
    let (name, matches) = matches.subcommand().expect("a command is required");
    let prints_json = matches.try_get_one("json").is_ok_and(|flag| flag == Some(&true));
    let console = Arc::new(Console { prints_json, ..Console::default() });
    let shown = console.clone();
    let control = Control {
        registry,
        interrupt: console.interrupt.clone(),
        started: Some(Instant::now()),
        observer: Some(Arc::new(move |event| shown.show(event))),
    };
    let run = || {
        if let Some(threads) = flags::given::<Threads>(matches)?.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
        }
        let ended = command::run(name, matches, &control);
        console.finish().and(ended)
    };
    let Err(error) = run().map_err(Error::flatten) else { return 0 };
    console::tell("error", &error.message);
    match error.kind {
        ErrorKind::BadInput => 2,
        ErrorKind::Unreachable => 3,
        ErrorKind::Other => 1,
    }
}
