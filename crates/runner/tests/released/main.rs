//! What programs written against netrel's releases rely on. The files here are a release's own
//! output: later releases add to them, and never change them.

mod command;
mod extending;
mod library;
mod planning;
mod tasks;
