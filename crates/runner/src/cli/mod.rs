//! The command line. It turns flags into a task's request, and shows what the task tells it.

mod command;
mod console;
mod flags;
pub mod program;
