//! A script's keywords, read as the flags of the same names, so that the two cannot drift apart.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use clap::{Args, FromArgMatches};

use super::command::{Cli, Command, interface};
use super::front::Front;
use super::reading::ReadFlags;
use crate::error::Error;
use crate::formats;

/// What scripts have besides the program's commands.
const READ: &str = "read";

#[derive(clap::Args)]
struct Read {
    file: PathBuf,
    #[command(flatten)]
    reading: ReadFlags,
}

/// A keyword's value.
#[derive(pyo3::FromPyObject)]
pub enum Given {
    Switch(bool),
    /// The flag is given once for each.
    Words(Vec<OsString>),
}

pub enum Refusal {
    /// A keyword that the command lacks, or a value of the wrong type.
    Type(String),
    Value(Error),
}

/// A command whose keywords have been checked.
pub struct Call {
    task: Task,
    pub threads: Option<NonZeroUsize>,
}

enum Task {
    Read(Box<Read>),
    Command(Box<Command>),
}

impl Call {
    pub fn new(
        name: &str,
        files: Vec<OsString>,
        keywords: Vec<(String, Given)>,
        front: &dyn Front,
    ) -> Result<Self, Refusal> {
        let read = Read::augment_args(clap::Command::new(READ));
        let mut program = interface(&front.study_options().registry).subcommand(read);
        program.build();
        let command = program.find_subcommand(name).expect("scripts name only commands");
        let mut words = vec!["netrel".into(), name.into()];
        for (keyword, given) in keywords {
            words.extend(flags(command, &keyword, given).map_err(Refusal::Type)?);
        }
        let words = words.into_iter().chain(["--".into()]).chain(files);
        let call = program.try_get_matches_from(words).and_then(|matches| {
            if let Some(read) = matches.subcommand_matches(READ) {
                let task = Task::Read(Read::from_arg_matches(read)?.into());
                return Ok(Self { task, threads: None });
            }
            let Cli { command, threads } = Cli::from_arg_matches(&matches)?;
            Ok(Self { task: Task::Command(command.into()), threads })
        });
        call.map_err(|error| Refusal::Value(Error::bad_input(without_usage(&error))))
    }

    pub fn run(self, front: &dyn Front) -> Result<()> {
        match self.task {
            Task::Command(command) => command.run(front),
            Task::Read(read) => {
                let instance = formats::inspect(&read.file, &read.reading.options(front))?;
                front.notes(&instance.notes);
                front.show(Arc::new(instance), false)
            }
        }
    }
}

fn flags(command: &clap::Command, keyword: &str, given: Given) -> Result<Vec<OsString>, String> {
    let name = keyword.trim_end_matches('_').replace('_', "-");
    let is_named = |flag: &&clap::Arg| {
        flag.get_long_and_visible_aliases().is_some_and(|names| names.contains(&name.as_str()))
    };
    let flag =
        command.get_arguments().find(is_named).filter(|_| !["help", "json"].contains(&keyword));
    let flag = flag.ok_or_else(|| {
        format!("{}() got an unexpected keyword argument '{keyword}'", command.get_name())
    })?;
    let values = flag.get_num_args().unwrap_or_default();
    let with_value = |value: OsString| OsString::from_iter([format!("--{name}=").into(), value]);
    Ok(match given {
        Given::Switch(is_on) if values.min_values() == 0 => {
            is_on.then(|| format!("--{name}").into()).into_iter().collect()
        }
        Given::Switch(is_on) => vec![with_value(is_on.to_string().into())],
        Given::Words(words) if values.takes_values() => words.into_iter().map(with_value).collect(),
        Given::Words(_) => return Err(format!("{keyword} must be True or False")),
    })
}

/// What the program says before it shows its usage.
fn without_usage(error: &clap::Error) -> String {
    let message = error.to_string();
    let first = message.split("\n\n").next().unwrap_or_default();
    first.trim_start_matches("error: ").lines().map(str::trim).collect::<Vec<_>>().join(" ")
}
