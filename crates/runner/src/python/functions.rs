//! The functions about one network. Each returns its answer and its notes.

use std::sync::Arc;

use netrel_algorithms::reliability::Technique;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::answer::Answer;
use super::call::Call;
use super::values::{GivenNetwork, ParsedInput};
use crate::formats::input::{Input, Reading};
use crate::instance::Instance;
use crate::instance::draft::Need;
use crate::option::Declared;
use crate::tasks::answers::description::Described;
use crate::tasks::generate::GenerateRequest;
use crate::tasks::{self, Control, EvaluateRequest, Threads};

/// Exact evaluation uses no threads on a network with this few nodes, or this few links.
const MOST_QUICK_NODES: usize = 8;
const MOST_QUICK_LINKS: usize = 20;

type Answered = PyResult<(Answer, Vec<String>)>;

#[pyfunction]
pub fn read<'py>(network: GivenNetwork<'py>, keywords: &Bound<'py, PyDict>) -> Answered {
    let (mut call, input, _) = begin::<Threads>("read", network, keywords)?;
    let (input, instance) = keep(&mut call, input, Need::Inspection)?;
    let answer = Answer { input: Some(ParsedInput(input)), ..Answer::new(Described(instance)) };
    Ok((answer, call.finish().0))
}

#[pyfunction]
pub fn reliability<'py>(network: GivenNetwork<'py>, keywords: &Bound<'py, PyDict>) -> Answered {
    let (mut call, input, request) = begin::<EvaluateRequest>("reliability", network, keywords)?;
    let (input, instance) = keep(&mut call, input, Need::Evaluation)?;
    let is_quick = is_quick(&request, &instance);
    let found =
        call.run(is_quick, move |control| Ok(tasks::evaluate(input, &request, control)?))?;
    end(call, Answer::new(found))
}

#[pyfunction]
pub fn solve<'py>(network: GivenNetwork<'py>, keywords: &Bound<'py, PyDict>) -> Answered {
    let (mut call, input, request) = begin("solve", network, keywords)?;
    let found = call.run(false, move |control| Ok(tasks::solve(input, &request, control)?))?;
    end(call, Answer::new(found))
}

#[pyfunction]
pub fn frontier<'py>(network: GivenNetwork<'py>, keywords: &Bound<'py, PyDict>) -> Answered {
    let (mut call, input, request) = begin("frontier", network, keywords)?;
    let found = call.run(false, move |control| Ok(tasks::frontier(input, &request, control)?))?;
    let parts = found.points().map(|(point, _)| Answer::new(point)).collect();
    end(call, Answer { parts, ..Answer::new(found) })
}

#[pyfunction]
pub fn generate(keywords: &Bound<PyDict>) -> PyResult<Answer> {
    let mut call = Call::new(keywords.py());
    let (_, request) = call.prepare::<GenerateRequest>("generate", Vec::new(), keywords)?;
    let instance = call.run(true, move |_| Ok(tasks::generate::generate(&request)?))?;
    Ok(Answer::new(Described(Arc::new(instance))))
}

fn begin<'py, R: Declared>(
    name: &str,
    network: GivenNetwork<'py>,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<(Call<'py>, Input, R)> {
    let mut call = Call::new(keywords.py());
    let (mut inputs, request) = call.prepare(name, vec![network], keywords)?;
    Ok((call, inputs.remove(0), request))
}

fn keep(call: &mut Call, mut input: Input, need: Need) -> PyResult<(Input, Arc<Instance>)> {
    call.run(true, move |control: &Control| {
        let Reading { instance, notes } = input.keep(need)?;
        control.notes(&notes);
        Ok((input, instance))
    })
}

/// A missing design is no exception, since the answer's status says so.
fn end(call: Call, answer: Answer) -> Answered {
    call.control.notes(&answer.found.shortfall());
    Ok((answer, call.finish().0))
}

/// Starting threads would take longer than such an evaluation does.
fn is_quick(request: &EvaluateRequest, Instance { network, .. }: &Instance) -> bool {
    let model = network.model();
    (network.nodes() <= MOST_QUICK_NODES || network.links().len() <= MOST_QUICK_LINKS)
        && (model.node_reliabilities.is_empty() && model.risk_groups.is_empty())
        && matches!(request.method, None | Some(Technique::Exact))
        && ["critical", "out", "time_limit", "memory_limit"].iter().all(|name| !request.has(name))
}
