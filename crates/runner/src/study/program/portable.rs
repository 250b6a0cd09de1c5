//! A program on other systems than Linux, where what it starts is its own to stop.

use std::io;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

pub(super) struct ProcessTree {
    pub root: Child,
    started: Instant,
}

impl ProcessTree {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        Ok(Self { started: Instant::now(), root: command.spawn()? })
    }

    pub fn has_exited(&mut self) -> bool {
        !matches!(self.root.try_wait(), Ok(None))
    }

    /// The standard library cannot read another process's clock, so the wall clock stands in.
    pub fn cpu_time(&mut self) -> Duration {
        self.started.elapsed()
    }

    pub fn kill(&mut self) {
        // A process that is gone already needs no killing.
        _ = self.root.kill();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_program_runs_until_it_is_killed() {
        let mut tree = ProcessTree::spawn(Command::new("sleep").arg("600")).unwrap();
        assert!(!tree.has_exited() && tree.cpu_time() > Duration::ZERO);
        tree.kill();
        assert!(!tree.root.wait().unwrap().success() && tree.has_exited());
    }
}
