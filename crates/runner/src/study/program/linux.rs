//! A program and all that it starts, on Linux.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use nix::libc;
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid};
use nix::time::{clock_getcpuclockid, clock_gettime};
use nix::unistd::Pid;

/// All that a program starts inherits this variable, so that it is found even as an orphan in a
/// session of its own.
const MARK: &str = "NETREL_RUN";

/// The unit of the times in /proc.
const TICK: Duration = Duration::from_millis(10);

/// Fields of /proc/ID/stat, counted from the one after the name.
const PARENT_AND_GROUP: [usize; 2] = [1, 2];
const REAPED_TIMES: [usize; 2] = [13, 14];

/// This value is from linux/fcntl.h, since the libc crate lacks it.
const F_SETSIG: libc::c_int = 10;

pub(super) struct ProcessTree {
    pub root: Child,
    /// When this pipe closes, the kernel kills the program's process group. It closes when netrel
    /// ends, however it ends, so no signal handler is needed and `kill -9` is covered too.
    lifeline: (PipeReader, PipeWriter),
    mark: String,
    /// The program and its descendants, each with its own time when it was last seen.
    members: BTreeMap<Pid, Duration>,
    /// The time of the members that have gone.
    gone: Duration,
    strangers: BTreeSet<Pid>,
}

impl ProcessTree {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        static STARTED: AtomicU64 = AtomicU64::new(0);
        let mark = format!("{}-{}", std::process::id(), STARTED.fetch_add(1, Ordering::Relaxed));
        let mut tree = Self {
            strangers: processes(),
            lifeline: io::pipe()?,
            root: command.process_group(0).env(MARK, &mark).spawn()?,
            mark: format!("{MARK}={mark}"),
            members: BTreeMap::new(),
            gone: Duration::ZERO,
        };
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

    /// Members that have gone count as last seen, or as their parents have booked them, whichever
    /// is more: the first misses short lives, and the second orphans.
    pub fn cpu_time(&mut self) -> Duration {
        self.find_members();
        self.members.iter_mut().for_each(|(&id, time)| *time = own_time(id).max(*time));
        let reaped = self.members.keys().flat_map(|&id| fields(id, REAPED_TIMES));
        let reaped = TICK * reaped.sum::<i32>().unsigned_abs();
        self.members.values().sum::<Duration>() + self.gone.max(reaped)
    }

    /// Again and again, since a member may start another as it dies.
    pub fn kill(&mut self) {
        let mut killed = BTreeSet::new();
        loop {
            self.find_members();
            // A process that is gone already needs no killing.
            _ = killpg(self.id(), Signal::SIGKILL);
            let fresh: Vec<_> = self.members.keys().filter(|&&id| killed.insert(id)).collect();
            if fresh.is_empty() {
                return;
            }
            fresh.into_iter().for_each(|&id| _ = kill(id, Signal::SIGKILL));
        }
    }

    /// Looks only at the processes that are new since the last time.
    fn find_members(&mut self) {
        let alive = processes();
        self.strangers.retain(|id| alive.contains(id));
        self.members.retain(|id, time| {
            self.gone += if alive.contains(id) { Duration::ZERO } else { *time };
            alive.contains(id)
        });
        for id in alive {
            if self.members.contains_key(&id) || self.strangers.contains(&id) {
                continue;
            }
            let [parent, group] = fields(id, PARENT_AND_GROUP).map(Pid::from_raw);
            let variables = fs::read(format!("/proc/{id}/environ"));
            let is_marked =
                |all: &Vec<u8>| all.split(|&byte| byte == 0).any(|it| it == self.mark.as_bytes());
            if group == self.id()
                || self.members.contains_key(&parent)
                || variables.as_ref().is_ok_and(is_marked)
            {
                self.members.insert(id, Duration::ZERO);
            } else if !variables.is_ok_and(|all| all.is_empty()) {
                // A process shows no variables while it loads a program, so it gets another look.
                self.strangers.insert(id);
            }
        }
    }
}

fn processes() -> BTreeSet<Pid> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
        .map(Pid::from_raw)
        .collect()
}

/// The CPU time of all the process's threads.
fn own_time(id: Pid) -> Duration {
    clock_getcpuclockid(id).and_then(clock_gettime).map_or(Duration::ZERO, Duration::from)
}

/// Zeros for a process that is gone.
fn fields(id: Pid, places: [usize; 2]) -> [i32; 2] {
    let status = fs::read_to_string(format!("/proc/{id}/stat")).unwrap_or_default();
    let after_name = status.rsplit(") ").next().unwrap_or_default();
    places.map(|place| after_name.split(' ').nth(place).and_then(|it| it.parse().ok()).unwrap_or(0))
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
