//! What `solve`, `frontier` and `reliability` answer, as text, JSON and pages.

pub mod assessment;
pub mod frontier;
pub mod page;
pub mod solution;
