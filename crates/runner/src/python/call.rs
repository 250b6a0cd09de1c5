//! One call from Python: its keywords, its threads, and what its task tells it.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::keywords::{self, Keywords};
use super::values::{GivenNetwork, Unopened};
use super::waiting::{Signal, Waiter};
use crate::error::{Error, ErrorKind};
use crate::formats::input::Input;
use crate::message::Message;
use crate::option::Declared;
use crate::tasks::{Control, Event, Threads};

pub struct Call<'py> {
    py: Python<'py>,
    wording: Keywords<'py>,
    threads: Option<usize>,
    pub waiter: Waiter,
    pub control: Control,
    heard: Arc<Mutex<Heard>>,
}

#[derive(Default)]
struct Heard {
    notes: Vec<Message>,
    text: String,
}

impl<'py> Call<'py> {
    pub fn new(py: Python<'py>) -> Self {
        let (waiter, heard) = (Waiter::new(), Arc::<Mutex<Heard>>::default());
        let (listener, errands) = (heard.clone(), waiter.sender.clone());
        let observer = move |event: Event| {
            let mut heard = listener.lock().unwrap_or_else(PoisonError::into_inner);
            match event {
                Event::Note(note) | Event::Warning(note) => heard.notes.push(note.clone()),
                Event::Output(text) => heard.text += text,
                Event::Waiting(progress) => {
                    let line = format!("netrel: {}\n", progress.worded(&Keywords::default()));
                    _ = errands.send(Signal::Errand(Box::new(move |py| {
                        // A notebook shows `sys.stderr` alone, and a windowed program has none.
                        _ = py.import("sys")?.getattr("stderr")?.call_method1("write", (line,));
                        Ok(())
                    })));
                }
                _ => {}
            }
        };
        let control = Control {
            interrupt: waiter.interrupt.clone(),
            started: Some(Instant::now()),
            observer: Some(Arc::new(observer)),
            ..Control::default()
        };
        Self { py, wording: Keywords::default(), threads: None, waiter, control, heard }
    }

    /// Checks all the keywords of the function called `name`, and only then opens its networks.
    pub fn prepare<R: Declared>(
        &mut self,
        name: &str,
        networks: Vec<GivenNetwork<'py>>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<(Vec<Input>, R)> {
        let keywords = keywords.copy()?;
        let prepare = |network: GivenNetwork<'py>| network.prepare(&mut self.wording, &keywords);
        let unopened = networks.into_iter().map(prepare).collect::<PyResult<Vec<_>>>()?;
        self.threads = keywords::take::<Threads>(&keywords)?.threads;
        let request = keywords::take(&keywords)?;
        if let Some((unknown, _)) = keywords.iter().find(|(_, value)| !value.is_none()) {
            let message = format!("{name}() got an unexpected keyword argument '{unknown}'");
            return Err(PyTypeError::new_err(message));
        }
        let open = |Unopened { is_quick, open }| self.run(is_quick, move |_| Ok(open()?));
        Ok((unopened.into_iter().map(open).collect::<PyResult<_>>()?, request))
    }

    /// Quick work is done on this thread, so it must not use rayon. Other work gets threads of its own.
    pub fn run<T: Send + 'static>(
        &mut self,
        is_quick: bool,
        work: impl FnOnce(&Control) -> anyhow::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let control = self.control.clone();
        let work = move || work(&control);
        let ended = match is_quick {
            true => self.py.detach(work),
            false => self.waiter.wait_for(self.py, self.threads, work)?,
        };
        ended.map_err(|error| {
            let Error { kind, message } = Error::flatten(error);
            match kind {
                ErrorKind::Other => PyRuntimeError::new_err(message.worded(&self.wording)),
                _ => PyValueError::new_err(message.worded(&self.wording)),
            }
        })
    }

    /// The notes, which become warnings, and the text that the command would have printed.
    pub fn finish(self) -> (Vec<String>, String) {
        let mut heard = self.heard.lock().unwrap_or_else(PoisonError::into_inner);
        let notes = heard.notes.iter().map(|note| note.worded(&self.wording)).collect();
        (notes, std::mem::take(&mut heard.text))
    }
}
