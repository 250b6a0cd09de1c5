//! Draws tables, plots, maps and pages. It knows nothing of tasks or studies.

mod latex;
mod map;
pub mod page;
pub mod plot;
pub mod table;
mod tabular;

pub use latex::{latex, latex_document};
pub use map::{Map, MapMarks};
pub use table::{Cell, Table, three_digits};
pub use tabular::{csv, html, markdown, terminal};
