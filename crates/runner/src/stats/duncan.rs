//! Duncan's multiple range test.

use super::{SIGNIFICANCE, studentized_range};

/// The significant studentized range for a span of this many means.
fn significant_range(span: usize, freedom: usize) -> f64 {
    studentized_range::quantile((1.0 - SIGNIFICANCE).powi(span as i32 - 1), span, freedom)
}

/// Letters for ascending `means` of `count` observations each: those that share a letter do not
/// differ significantly, and `a` is the lowest group.
pub fn groups(means: &[f64], count: usize, error_mean_square: f64, freedom: usize) -> Vec<String> {
    let standard_error = (error_mean_square / count as f64).sqrt();
    let least_ranges: Vec<_> =
        (2..=means.len()).map(|span| significant_range(span, freedom) * standard_error).collect();
    let alike = |first: usize, last: usize| {
        first == last || means[last] - means[first] <= least_ranges[last - first - 1] + 1e-12
    };
    let mut letters = vec![String::new(); means.len()];
    let (mut names, mut covered) = (('a'..='z').chain('A'..='Z'), 0);
    for first in 0..means.len() {
        // A span inside one that is alike is alike too, so only the widest counts.
        let last = (first..means.len()).rfind(|&last| alike(first, last)).unwrap_or(first);
        if last >= covered {
            let name = names.next().unwrap_or('+');
            letters[first..=last].iter_mut().for_each(|letters| letters.push(name));
            covered = last + 1;
        }
    }
    letters
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::assert_close;

    #[test]
    fn significant_ranges_match_scipy() {
        let cases = [
            (10, [3.15106, 3.29283, 3.42966]),
            (729, [2.77642, 2.92308, 3.09374]),
            (2, [6.08487, 5.81379, 5.32961]),
            (50_000, [2.77187, 2.91849, 3.08938]),
        ];
        for (freedom, expected) in cases {
            for (span, expected) in [2, 3, 5].into_iter().zip(expected) {
                assert_close(significant_range(span, freedom), expected, 3e-6);
            }
        }
    }

    #[test]
    fn groups_overlap_where_neighbours_are_alike_but_the_ends_differ() {
        // With a standard error of 1, the least significant ranges are 3.15, 3.29 and 3.38.
        assert_eq!(groups(&[0.0, 3.0, 6.0, 9.2], 4, 4.0, 10), ["a", "ab", "b", "c"]);
        assert_eq!(groups(&[0.0, 3.2, 3.25], 4, 4.0, 10), ["a", "a", "a"]);
        assert_eq!(groups(&[0.0, 0.0, 1.0], 4, 0.0, 10), ["a", "a", "b"]);
    }
}
