//! Work on other threads, while the calling thread heeds Ctrl-C and does what needs Python.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often signals are looked for.
const POLL: Duration = Duration::from_millis(50);

/// After Ctrl-C the work has this long to end and unlock its folder. Then it is left to end alone.
const GRACE: Duration = Duration::from_millis(700);

/// What only the calling thread may do. An error ends the work.
pub type Errand = Box<dyn FnOnce(Python) -> PyResult<()> + Send>;

pub enum Signal {
    Errand(Errand),
    Done,
}

pub struct Waiter {
    pub interrupt: Arc<AtomicBool>,
    pub sender: Sender<Signal>,
    receiver: Receiver<Signal>,
}

impl Waiter {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { interrupt: Arc::default(), sender, receiver }
    }

    /// Each call has threads of its own, since a forked process would inherit a pool without any.
    pub fn wait_for<T: Send + 'static>(
        &mut self,
        py: Python,
        threads: Option<usize>,
        work: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
    ) -> PyResult<anyhow::Result<T>> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        let pool = pool.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let (done, (reply, result)) = (self.sender.clone(), mpsc::channel());
        pool.spawn(move || {
            // No one listens if the work has been left alone.
            _ = reply.send(catch_unwind(AssertUnwindSafe(work)));
            _ = done.send(Signal::Done);
        });
        if let Err(error) = self.serve(py) {
            self.stop(py);
            return Err(error);
        }
        match result.try_recv() {
            Ok(Ok(ended)) => Ok(ended),
            _ => Err(PyRuntimeError::new_err(
                "netrel broke down; please report this, with the input",
            )),
        }
    }

    fn serve(&mut self, py: Python) -> PyResult<()> {
        loop {
            let receiver = &mut self.receiver;
            match py.detach(move || receiver.recv_timeout(POLL)) {
                Ok(Signal::Done) => return Ok(()),
                Ok(Signal::Errand(errand)) => errand(py)?,
                Err(_) => {}
            }
            py.check_signals()?;
        }
    }

    /// An errand that is dropped tells its sender so.
    fn stop(&mut self, py: Python) {
        self.interrupt.store(true, Ordering::Relaxed);
        let end = Instant::now() + GRACE;
        let receiver = &mut self.receiver;
        let left = move || end.saturating_duration_since(Instant::now());
        py.detach(move || while let Ok(Signal::Errand(_)) = receiver.recv_timeout(left()) {});
    }
}
