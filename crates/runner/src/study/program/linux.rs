//! A program and all that it starts, on Linux.

use std::fs;
use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

use nix::libc;
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid};
use nix::time::{clock_getcpuclockid, clock_gettime};
use nix::unistd::Pid;

/// The unit of the times in /proc.
const TICK: Duration = Duration::from_millis(10);

/// From linux/fcntl.h; the libc crate lacks it.
const F_SETSIG: libc::c_int = 10;

pub(super) struct ProcessTree {
    pub root: Child,
    /// When this pipe closes, the kernel kills the program's process group. It closes when netrel
    /// ends, however it ends, so no signal handler is needed and `kill -9` is covered too.
    lifeline: (PipeReader, PipeWriter),
}

impl ProcessTree {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let mut tree = Self { lifeline: io::pipe()?, root: command.process_group(0).spawn()? };
        // The end that closes first signals the other, and either may be first.
        let ends = [tree.lifeline.0.as_fd(), tree.lifeline.1.as_fd()];
        if let Err(error) = ends.iter().try_for_each(|&end| kill_on_close(end, tree.id())) {
            tree.kill();
            tree.root.wait()?;
            return Err(error);
        }
        Ok(tree)
    }

    fn id(&self) -> Pid {
        Pid::from_raw(self.root.id() as libc::pid_t)
    }

    /// Leaves the program unreaped, so that its time can still be read and its id stays its own.
    pub fn has_exited(&mut self) -> bool {
        let flags = WaitPidFlag::WEXITED | WaitPidFlag::WNOHANG | WaitPidFlag::WNOWAIT;
        waitid(Id::Pid(self.id()), flags) != Ok(WaitStatus::StillAlive)
    }

    pub fn cpu_time(&self) -> Duration {
        self.members().into_iter().map(|id| own_time(id) + reaped_time(id)).sum()
    }

    /// The group holds the orphans, and the tree those that have left the group.
    pub fn kill(&mut self) {
        // A process that is gone already needs no killing.
        self.members().into_iter().for_each(|id| _ = kill(id, Signal::SIGKILL));
        _ = killpg(self.id(), Signal::SIGKILL);
    }

    /// The program and its descendants, parents first.
    fn members(&self) -> Vec<Pid> {
        let (mut members, mut next) = (vec![self.id()], 0);
        while let Some(parent) = members.get(next) {
            for thread in
                fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten()
            {
                let children =
                    fs::read_to_string(thread.path().join("children")).unwrap_or_default();
                members.extend(
                    children.split(' ').filter_map(|id| id.parse().ok()).map(Pid::from_raw),
                );
            }
            next += 1;
        }
        members
    }
}

/// Of all its threads.
fn own_time(id: Pid) -> Duration {
    clock_getcpuclockid(id).and_then(clock_gettime).map_or(Duration::ZERO, Duration::from)
}

/// Of the children that it has waited for: fields 16 and 17, which follow a name in brackets.
fn reaped_time(id: Pid) -> Duration {
    let status = fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
    let from_field_3 = status.rsplit(") ").next().unwrap_or_default().split(' ');
    from_field_3.skip(13).take(2).filter_map(|ticks| Some(TICK * ticks.parse().ok()?)).sum()
}

/// Has the kernel send SIGKILL to `group` when the other end of this pipe closes.
#[allow(unsafe_code, reason = "no crate wraps these three uses of fcntl")]
fn kill_on_close(end: BorrowedFd, group: Pid) -> io::Result<()> {
    let settings = [
        (libc::F_SETOWN, -group.as_raw()),
        (F_SETSIG, libc::SIGKILL),
        (libc::F_SETFL, libc::O_ASYNC),
    ];
    settings.into_iter().try_for_each(|(setting, value)| {
        // SAFETY: the descriptor is open, and each setting takes an integer and touches no memory.
        let result = unsafe { libc::fcntl(end.as_raw_fd(), setting, value) };
        if result == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
    })
}
