//! Lines that know where they stand.

/// Each line without the space around it, and its offset.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines().map(|line| (line.as_ptr().addr() - text.as_ptr().addr(), line.trim()))
}
