//! A running program and its three pipes.
//!
//! Each pipe has a thread, so that nothing the program does or fails to do can block a run.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender, TrySendError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

#[cfg(target_os = "linux")]
use super::linux::ProcessTree;
#[cfg(not(target_os = "linux"))]
use super::portable::ProcessTree;

/// A program may send many designs before it reads their answers, but not without end.
pub(super) const MOST_UNREAD: usize = 100_000;

/// How much of the end of standard error is kept.
const ERROR_BYTES: usize = 2000;
const ERROR_LINES: usize = 10;

/// How long a program gets to end once its input is closed, and its pipes once it has ended.
pub(super) const GRACE: Duration = Duration::from_secs(2);

/// How often a silent program is checked for having exited.
const POLL: Duration = Duration::from_millis(2);

/// How often its time is read, so that little is lost of a descendant that ends as an orphan.
const SAMPLING_INTERVAL: Duration = Duration::from_millis(100);

pub(super) enum Event {
    /// It is cut off if it is longer than the limit.
    Line(Vec<u8>),
    /// The program has exited, and all its lines have been received.
    Exited,
    TimedOut,
}

/// How a program ended.
pub(super) struct Exit {
    pub status: io::Result<ExitStatus>,
    /// The last lines of its standard error.
    pub error_tail: String,
}

pub(super) struct Process {
    tree: ProcessTree,
    input: Option<SyncSender<String>>,
    output: Receiver<Vec<u8>>,
    errors: Arc<Mutex<VecDeque<u8>>>,
    errors_ended: Receiver<()>,
    cpu_time: Duration,
    sampled: Instant,
    sampling_interval: Duration,
    has_exited: bool,
}

impl Process {
    pub fn start(mut command: Command, longest_line: u64) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut tree = ProcessTree::spawn(&mut command)?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (tree.root.stdin.take(), tree.root.stdout.take(), tree.root.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        let (input, unread) = mpsc::sync_channel::<String>(MOST_UNREAD);
        let (lines, output) = mpsc::sync_channel(1);
        let (ended, errors_ended) = mpsc::channel();
        let errors = Arc::<Mutex<_>>::default();
        let tail = errors.clone();
        thread::spawn(move || unread.iter().try_for_each(|line| stdin.write_all(line.as_bytes())));
        thread::spawn(move || forward_lines(stdout, longest_line, &lines));
        thread::spawn(move || {
            keep_tail(stderr, &tail);
            ended.send(())
        });
        let (input, cpu_time) = (Some(input), Duration::ZERO);
        Ok(Self {
            tree,
            input,
            output,
            errors,
            errors_ended,
            cpu_time,
            sampled: Instant::now(),
            sampling_interval: SAMPLING_INTERVAL,
            has_exited: false,
        })
    }

    /// Returns false if too many lines wait to be read. Lines that are sent to a closed input are
    /// dropped.
    pub fn send(&self, line: String) -> bool {
        !matches!(
            self.input.as_ref().map(|input| input.try_send(line)),
            Some(Err(TrySendError::Full(_)))
        )
    }

    /// The next line that is not blank. Waiting for a program that is still running uses up `patience`. The
    /// wait ends at once if the line `is_wanted` no more, given the program's CPU time.
    pub fn receive(
        &mut self,
        patience: &mut Duration,
        mut is_wanted: impl FnMut(Duration) -> bool,
    ) -> Event {
        let mut waited_after_exit = Duration::ZERO;
        loop {
            if self.sampled.elapsed() > self.sampling_interval {
                self.cpu_time();
                if !(self.has_exited || is_wanted(self.cpu_time)) {
                    return Event::TimedOut;
                }
            }
            if patience.is_zero() && !self.has_exited {
                return Event::TimedOut;
            }
            let started = Instant::now();
            let received = self.output.recv_timeout(POLL);
            // A far longer pause means that netrel itself was suspended.
            let pause = || started.elapsed().min(GRACE / 2);
            match received {
                Ok(line) if !line.trim_ascii().is_empty() => {
                    *patience = patience.saturating_sub(pause());
                    return Event::Line(line);
                }
                Err(RecvTimeoutError::Disconnected) if self.check_exit() => return Event::Exited,
                Err(RecvTimeoutError::Disconnected) => thread::sleep(POLL),
                _ => _ = self.check_exit(),
            }
            *patience = patience.saturating_sub(pause());
            waited_after_exit += if self.has_exited { pause() } else { Duration::ZERO };
            // A process that could not be killed may hold the pipe open for good.
            if waited_after_exit > GRACE {
                return Event::Exited;
            }
        }
    }

    /// Reads the program's time this often, within reason.
    pub fn read_time_every(&mut self, interval: Duration) {
        self.sampling_interval = interval.clamp(POLL / 2, SAMPLING_INTERVAL);
    }

    /// What [`Self::cpu_time`] last gave.
    pub fn last_cpu_time(&self) -> Duration {
        self.cpu_time
    }

    /// Once the program has exited, whatever it started is killed, which closes the pipes.
    fn check_exit(&mut self) -> bool {
        if !self.has_exited && self.tree.has_exited() {
            self.cpu_time();
            self.tree.kill();
            self.has_exited = true;
        }
        self.has_exited
    }

    /// The time that the program and its descendants have taken. It never falls, though a
    /// descendant's time is rounded down when it ends.
    pub fn cpu_time(&mut self) -> Duration {
        self.sampled = Instant::now();
        self.cpu_time = self.cpu_time.max(self.tree.cpu_time());
        self.cpu_time
    }

    /// Closes the program's input, and gives it a moment to end by itself.
    pub fn close(&mut self, grace: Duration) {
        self.input = None;
        let closed = Instant::now();
        while closed.elapsed() < grace
            && !matches!(self.receive(&mut { POLL }, |_| true), Event::Exited)
        {}
    }

    pub fn kill(mut self) -> Exit {
        self.tree.kill();
        let status = self.tree.root.wait();
        _ = self.errors_ended.recv_timeout(GRACE);
        let mut errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(errors.make_contiguous());
        let lines: Vec<_> = text.trim_end().lines().collect();
        Exit { status, error_tail: lines[lines.len().saturating_sub(ERROR_LINES)..].join("\n") }
    }
}

/// Forwards lines until the pipe closes or the run ends.
fn forward_lines(pipe: impl Read, longest: u64, lines: &SyncSender<Vec<u8>>) {
    let mut reader = BufReader::new(pipe);
    loop {
        let mut line = Vec::new();
        let read = reader.by_ref().take(longest).read_until(b'\n', &mut line);
        if !matches!(read, Ok(1..)) || lines.send(line).is_err() {
            return;
        }
    }
}

fn keep_tail(mut pipe: impl Read, tail: &Mutex<VecDeque<u8>>) {
    let mut buffer = [0; 8192];
    while let Ok(count @ 1..) = pipe.read(&mut buffer) {
        let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
        tail.extend(&buffer[..count]);
        let excess = tail.len().saturating_sub(ERROR_BYTES);
        tail.drain(..excess);
    }
}
