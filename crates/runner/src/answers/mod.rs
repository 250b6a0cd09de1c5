//! What `solve`, `frontier` and `reliability` answer, as text, JSON and pages.

pub mod assessment;
pub mod solution;
