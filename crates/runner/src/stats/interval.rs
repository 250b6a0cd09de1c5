//! A confidence interval for a mean, over clusters of values that are alike within a cluster.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::{SIGNIFICANCE, mean};

/// Student's 95% interval with a cluster-robust variance; `None` for fewer than two clusters.
pub fn of_mean(clusters: &[Vec<f64>]) -> Option<[f64; 2]> {
    let (count, values) = (clusters.len() as f64, clusters.iter().map(Vec::len).sum::<usize>());
    let student = StudentsT::new(0.0, 1.0, count - 1.0).ok()?;
    let centre = mean(clusters.iter().flatten().copied())?;
    let excess = |cluster: &Vec<f64>| cluster.iter().map(|value| value - centre).sum::<f64>();
    let squares: f64 = clusters.iter().map(|cluster| excess(cluster).powi(2)).sum();
    let error = (squares * count / (count - 1.0)).sqrt() / values as f64;
    let margin = student.inverse_cdf(1.0 - SIGNIFICANCE / 2.0) * error;
    Some([centre - margin, centre + margin])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::assert_close;

    #[test]
    fn it_is_students_interval_on_the_clusters_and_repeats_within_them_add_nothing() {
        for repeats in [1, 10] {
            let [low, high] = of_mean(&[1.0, 3.0, 5.0].map(|value| vec![value; repeats])).unwrap();
            // t is 4.302653 on two degrees of freedom, and the deviation 2.
            assert_close(high - 3.0, 4.302653 * 2.0 / 3f64.sqrt(), 1e-6);
            assert_close(low + high, 6.0, 1e-12);
        }
        assert_eq!([of_mean(&[vec![1.0, 2.0]]), of_mean(&[])], [None; 2]);
    }
}
