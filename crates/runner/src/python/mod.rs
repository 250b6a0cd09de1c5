//! The extension module beneath the Python package (docs/python.md). It turns Python's values into a
//! task's input and request, and words what the task says in Python's terms.

pub mod answer;
pub mod call;
pub mod callback;
pub mod evaluator;
pub mod functions;
pub mod keywords;
pub mod links;
pub mod names;
pub mod search;
pub mod studies;
pub mod values;
pub mod waiting;
