//! What a design answers.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    Target(f64),
    MeanTarget(f64),
    Budget(f64),
    /// It is a point on a frontier, so its target is its own reliability.
    Point,
}
