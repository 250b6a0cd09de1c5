//! A program's command, and whether it can start.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize, Serializer};

use super::revision;
use crate::text::{for_terminal, quoted};

/// The endings of files that an interpreter is given to run.
const SCRIPT_ENDINGS: [&str; 10] = ["py", "r", "jl", "js", "mjs", "sh", "rb", "pl", "jar", "java"];

/// Interpreters' options that take no value of their own.
const BEFORE_SCRIPTS: [&str; 4] = ["-u", "-O", "-jar", "--vanilla"];

/// The system reads no more of a file than this to see how to start it.
const HEAD_BYTES: u64 = 256;

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Program {
    /// The program and its arguments. No shell sees them.
    pub command: Vec<String>,
    /// The program runs in this folder, which is the study file's.
    #[serde(serialize_with = "write_path")]
    pub folder: PathBuf,
    /// The seconds that it may take to send its next design.
    pub timeout: f64,
}

impl Program {
    pub const DEFAULT_TIMEOUT: f64 = 60.0;

    pub fn allows_timeout(seconds: f64) -> bool {
        seconds > 0.0 && seconds <= 1e9
    }

    /// The command, ready to start, or why it cannot. Nothing is started to find out.
    pub fn prepare(&self) -> Result<Command, String> {
        let Some((name, arguments)) = self.command.split_first() else {
            return Err("the command is empty; write it as [\"python3\", \"mine.py\"]".into());
        };
        if let Some(word) = self.command.iter().find(|word| word.contains('\0')) {
            return Err(format!("{} holds a NUL, which no command can; remove it", quoted(word)));
        }
        if !self.folder.is_dir() {
            return Err(format!("the command's folder, {}, does not exist", self.folder.display()));
        }
        let executable = self.executable().ok_or_else(|| self.why_not_found(name))?;
        if cfg!(unix) {
            check_interpreter(name, &executable, &self.folder)?;
        }
        if let Some(gone) = self.script().filter(|it| !self.folder.join(it).exists()) {
            let (gone, folder) = (quoted(gone), self.folder.display());
            return Err(format!(
                "there is no {gone} in {folder}, where the command runs; mend the path"
            ));
        }
        let mut command = Command::new(executable);
        command.args(arguments).current_dir(&self.folder);
        Ok(command)
    }

    /// A digest of the script, or else of the executable. It does not cover what those load.
    pub fn revision(&self) -> String {
        let scripts = self.command.iter().skip(1).filter(|word| is_script(word));
        // Python runs `-m a.b` from one of these two files.
        let module = self.command.iter().skip_while(|word| *word != "-m").nth(1);
        let stem = module.map(|name| name.replace('.', "/"));
        let of_module =
            stem.iter().flat_map(|stem| [format!("{stem}.py"), format!("{stem}/__main__.py")]);
        let mut files = scripts.cloned().chain(of_module).map(|script| self.folder.join(script));
        let script = files.find(|path| path.is_file());
        let file = script.or_else(|| self.executable());
        file.and_then(|file| revision::of_file(&file)).unwrap_or_else(|| "unknown".into())
    }

    fn executable(&self) -> Option<PathBuf> {
        which::which_in(self.command.first()?, std::env::var_os("PATH"), &self.folder).ok()
    }

    /// The argument that must be a script if it looks like one. Others could be options' values.
    fn script(&self) -> Option<&String> {
        let mut arguments = self.command.iter().skip(1);
        arguments.find(|word| !BEFORE_SCRIPTS.contains(&word.as_str())).filter(|it| is_script(it))
    }

    fn why_not_found(&self, name: &str) -> String {
        let (shown, is_path) = (quoted(name), name.contains(std::path::is_separator));
        if self.folder.join(name).is_file() {
            let remedy = if is_path { "make it executable" } else { "write ./ before it" };
            format!("{shown} cannot be run; {remedy}, or put its interpreter first in the command")
        } else if name.contains(' ') {
            format!("there is no program {shown}; no shell splits it, so list each word on its own")
        } else if is_path {
            format!("there is no program {shown} from {}; mend the path", self.folder.display())
        } else {
            format!("there is no program {shown} on the PATH; install it, or give its path")
        }
    }
}

/// Shows the command as a study file writes it.
impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&for_terminal(&format!("{:?}", self.command)))
    }
}

/// A word with spaces is code, as after `-c`, whatever it ends in.
fn is_script(word: &str) -> bool {
    let ending = Path::new(word).extension().unwrap_or_default();
    !word.contains(char::is_whitespace)
        && SCRIPT_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// An executable text file starts only if its first line names an interpreter that exists.
fn check_interpreter(name: &str, executable: &Path, folder: &Path) -> Result<(), String> {
    let mut head = Vec::new();
    let read =
        std::fs::File::open(executable).and_then(|it| it.take(HEAD_BYTES).read_to_end(&mut head));
    if read.is_err() || head.contains(&0) {
        return Ok(());
    }
    let head = String::from_utf8_lossy(&head);
    let words = head.strip_prefix("#!").and_then(|rest| rest.split('\n').next()).unwrap_or("");
    let lacks = |word: &str| which::which_in(word, std::env::var_os("PATH"), folder).is_err();
    let gone = |word: &str| {
        format!("asks for {}, which does not exist; mend its first line", quoted(word))
    };
    let fault = match words.split_whitespace().collect::<Vec<_>>()[..] {
        [] => "does not start with a line such as #!/usr/bin/env python3; add one".into(),
        _ if words.ends_with('\r') => "has Windows line ends; save it with LF".into(),
        [interpreter, ..] if lacks(interpreter) => gone(interpreter),
        ["/usr/bin/env", interpreter] if lacks(interpreter) => gone(interpreter),
        _ => return Ok(()),
    };
    Err(format!("{} {fault}, or put its interpreter first in the command", quoted(name)))
}

/// serde would refuse a path that is not UTF-8, and with it the whole manifest.
fn write_path<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&path.to_string_lossy())
}
