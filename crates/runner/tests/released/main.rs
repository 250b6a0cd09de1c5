//! What programs written against netrel 0.1.0 rely on. The files here are that release's own
//! output: later releases add to them, and never change them.

mod command;
mod library;
